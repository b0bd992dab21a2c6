//===- TestFolder.h - A folder that lasts for one test ----------*- C++ -*-===//

#ifndef CARL_UNITTESTS_TESTFOLDER_H
#define CARL_UNITTESTS_TESTFOLDER_H

#include "carl/Support/Cleanup.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <fstream>
#include <iterator>
#include <map>

namespace carl {

class TestFolder : public TemporaryPath {
public:
  using Files = std::map<std::string, std::string>;

  TestFolder() : TemporaryPath(create()) {}

  std::string operator/(const std::string &Name) const {
    return path() + "/" + Name;
  }

  /// Returns the path of the new file, which can be run.
  std::string add(const std::string &Name, const std::string &Bytes) const {
    std::ofstream(*this / Name) << Bytes;
    if (llvm::sys::fs::setPermissions(*this / Name, llvm::sys::fs::owner_all))
      llvm::report_fatal_error("cannot make a file");
    return *this / Name;
  }

  Files contents() const {
    Files Found;
    std::error_code Failure;
    for (llvm::sys::fs::directory_iterator It(path(), Failure), End;
         !Failure && It != End; It.increment(Failure)) {
      std::ifstream In(It->path());
      Found[llvm::sys::path::filename(It->path()).str()].assign(
          std::istreambuf_iterator<char>(In), {});
    }
    return Found;
  }

private:
  static std::string create() {
    llvm::SmallString<128> Path;
    if (llvm::sys::fs::createUniqueDirectory("carl", Path))
      llvm::report_fatal_error("cannot make a folder");
    return Path.str().str();
  }
};

} // namespace carl

#endif // CARL_UNITTESTS_TESTFOLDER_H
