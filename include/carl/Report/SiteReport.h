//===- SiteReport.h - The per-reference report ------------------*- C++ -*-===//

#ifndef CARL_REPORT_SITEREPORT_H
#define CARL_REPORT_SITEREPORT_H

#include "carl/Lease/Assignment.h"
#include "llvm/ADT/DenseSet.h"

namespace carl {

/// What an assignment is predicted to do, site by site, worst site first.
class SiteReport {
public:
  /// \p Leases is parallel to the sites of \p P. Both must outlive the report.
  SiteReport(const Profile &P, const Assignment &Leases);

  /// Marks the sites, by Catalog::siteKey, that got no machine instruction.
  void markUnplaced(const llvm::DenseSet<uint64_t> &Keys);

  /// Prints the worst \p MaxSites sites, or all of them for zero.
  void printText(llvm::raw_ostream &OS, size_t MaxSites = 0) const;
  /// Prints a lease file that also holds the report's figures.
  void printJSON(llvm::raw_ostream &OS) const;
};

} // namespace carl

#endif // CARL_REPORT_SITEREPORT_H
