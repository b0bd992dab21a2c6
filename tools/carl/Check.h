//===- Check.h - Tracing the leased binary with Valgrind --------*- C++ -*-===//

#ifndef CARL_TOOLS_CHECK_H
#define CARL_TOOLS_CHECK_H

#include "Recording.h"
#include "carl/Analysis/Comparison.h"
#include <nlohmann/json_fwd.hpp>

namespace carl {

/// The second run of `carl run --check`, in the order of its steps.
class RealRun {
public:
  /// Finds before the first build what would otherwise fail after the last.
  static llvm::Expected<RealRun> create(const RecordingOptions &Options,
                                        llvm::StringRef Target);

  /// Arranges, before the first run, for both to read the same input. That may
  /// change \p Options to name a copy in \p Folder.
  llvm::Error keepInput(RecordingOptions &Options, llvm::StringRef Folder);

  /// Runs \p Leased as \p First ran its program, and simulates all that it
  /// touches behind \p Upper.
  llvm::Expected<Comparison> simulate(const Recording &First,
                                      llvm::StringRef Leased,
                                      const Hierarchy &Upper,
                                      const ComparisonOptions &Options) const;

private:
  std::string Valgrind;
  /// Where standard input stood, if it is a file that both runs inherit.
  std::optional<int64_t> InputOffset;
};

/// \p Report is the JSON of the report on sites, which has the predictions.
nlohmann::ordered_json checkToJSON(const Comparison &Real,
                                   const nlohmann::ordered_json &Report);
void printCheck(const Comparison &Real, const nlohmann::ordered_json &Report,
                llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_TOOLS_CHECK_H
