//===- Check.h - Runs the leased binary under Valgrind ----------*- C++ -*-===//

#ifndef CARL_DRIVER_CHECK_H
#define CARL_DRIVER_CHECK_H

#include "carl/Analysis/Query.h"
#include "carl/Driver/Lackey.h"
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

  /// The first run ended so, and the second must too.
  void expect(llvm::StringRef Ending) { Second.Ending = Ending; }

  /// Runs \p Leased as the recorder's program was run, and answers \p Asked
  /// of all that it touches.
  llvm::Expected<RunResult> study(llvm::StringRef Leased,
                                  const Settings &Values,
                                  const AssignOptions &Options,
                                  const Query &Asked);

private:
  LackeyRun Second;
  /// Where standard input stood, if it is a file that both runs inherit.
  std::optional<int64_t> InputOffset;
};

/// The functions that did much of the work in the \p First run, and little or
/// none of it in the \p Second, which was of the binary that has \p Table.
std::vector<std::string> findUnrepeated(const Profile &First,
                                        const LeaseTable &Table,
                                        const RunResult &Second);

} // namespace carl

#endif // CARL_DRIVER_CHECK_H
