//===- Names.h - Sites and functions, named for people ----------*- C++ -*-===//

#ifndef CARL_PROFILE_NAMES_H
#define CARL_PROFILE_NAMES_H

#include "carl/Profile/Catalog.h"

namespace carl {

/// "FILE:LINE:COLUMN" with the file's base name, or else the site's address or
/// its ordinal.
std::string describeSource(const Site &S);

/// \p Name, cut to fit a column.
std::string fitColumn(llvm::StringRef Name);
/// The name of the site's function, cut to fit a column.
std::string describeFunction(const Catalog &Program, size_t Index);

} // namespace carl

#endif // CARL_PROFILE_NAMES_H
