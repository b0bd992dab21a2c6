//===- Check.h - Runs the leased binary under Valgrind ----------*- C++ -*-===//

#ifndef CARL_DRIVER_CHECK_H
#define CARL_DRIVER_CHECK_H

#include "carl/Analysis/Query.h"
#include "carl/Lease/Policies.h"

namespace carl {

/// The second run of `carl run --check`, in the order of its steps.
class RealRun {
public:
  /// Finds before the first build what would otherwise fail after the last.
  static llvm::Expected<RealRun> create(const Settings &Values);

  /// Arranges, before the first run, for both to read the same input. That may
  /// change \p Values to name a copy in \p Folder.
  llvm::Error keepInput(Settings &Values, llvm::StringRef Folder);

  /// Runs \p Leased as the recorder's program was run, and answers \p Asked
  /// of all that it touches.
  llvm::Expected<RunResult> study(llvm::StringRef Leased,
                                  const Settings &Values,
                                  const AssignOptions &Options,
                                  const Query &Asked) const;

private:
  std::string Valgrind;
  /// Where standard input stood, if it is a file that both runs inherit.
  std::optional<int64_t> InputOffset;
};

} // namespace carl

#endif // CARL_DRIVER_CHECK_H
