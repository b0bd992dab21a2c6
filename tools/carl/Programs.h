//===- Programs.h - The traces and tables of a simulation -------*- C++ -*-===//

#ifndef CARL_TOOLS_PROGRAMS_H
#define CARL_TOOLS_PROGRAMS_H

#include "Input.h"
#include <deque>

namespace carl {

/// The programs that are to share the cache, of which there may be only one.
class Programs {
public:
  Programs(llvm::ArrayRef<std::string> Paths, Settings &Values)
      : Values(Values) {
    for (const std::string &Path : Paths)
      Members.emplace_back(Path, Values);
  }

  /// Those of the first program, with the others' in its book.
  llvm::Expected<GivenLeases> leases();
  llvm::Expected<SiteAddressMap> siteAddresses();
  llvm::Expected<std::unique_ptr<TraceFile>> open(bool ManyPasses,
                                                  bool Explains);
  llvm::StringRef leaseOption() const {
    return Members.front().In.leaseOption();
  }

private:
  struct Member {
    Member(llvm::StringRef Path, const Settings &Common)
        : Path(Path), Own(Common) {}

    llvm::StringRef Path;
    Settings Own;
    Input In{Own};
  };

  Settings &Values;
  std::deque<Member> Members;
};

} // namespace carl

#endif // CARL_TOOLS_PROGRAMS_H
