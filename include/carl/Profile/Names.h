//===- Names.h - Sites and functions, named for people ----------*- C++ -*-===//

#ifndef CARL_PROFILE_NAMES_H
#define CARL_PROFILE_NAMES_H

#include "carl/Profile/Catalog.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

namespace carl {

bool isSystemHeader(llvm::StringRef Path);

/// Names each of a program's files by its base name, with as many of its
/// folders as tell it from the others.
class FileNames {
public:
  explicit FileNames(const Catalog &Program);

  /// The result is the end of \p Path.
  llvm::StringRef file(llvm::StringRef Path) const;
  /// "FILE:LINE".
  std::string line(const SourceLocation &At) const;
  /// "FILE:LINE:COLUMN", or else the site's address or its ordinal.
  std::string site(const Site &S) const;
  /// Those of all the program's files.
  const llvm::DenseSet<llvm::StringRef> &paths() const { return Paths; }

private:
  llvm::DenseSet<llvm::StringRef> Paths;
  /// How many files have each ending.
  llvm::StringMap<size_t> Endings;
};

/// \p Name, cut to fit a column.
std::string fitColumn(llvm::StringRef Name);
/// The name of the site's function, cut to fit a column.
std::string describeFunction(const Catalog &Program, size_t Index);

} // namespace carl

#endif // CARL_PROFILE_NAMES_H
