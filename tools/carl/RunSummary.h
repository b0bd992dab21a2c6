//===- RunSummary.h - What carl run prints ----------------------*- C++ -*-===//

#ifndef CARL_TOOLS_RUNSUMMARY_H
#define CARL_TOOLS_RUNSUMMARY_H

#include "Options.h"
#include "carl/Analysis/Comparison.h"
#include "carl/Report/SiteReport.h"
#include "carl/Table/UnseenShare.h"

namespace carl {

struct RunSummary {
  const SiteReport &Sites;
  /// On the recorder's trace, and on Valgrind's of the leased binary.
  std::optional<Comparison> Simulated;
  std::optional<Comparison> Checked;
  std::optional<UnseenShare> Unseen;

  void print(const ReportOptions &Report) const;
};

} // namespace carl

#endif // CARL_TOOLS_RUNSUMMARY_H
