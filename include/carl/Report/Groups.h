//===- Groups.h - Sites by line, loop, function or variable -----*- C++ -*-===//

#ifndef CARL_REPORT_GROUPS_H
#define CARL_REPORT_GROUPS_H

#include "carl/Profile/Catalog.h"
#include "llvm/ADT/ArrayRef.h"

namespace carl {

enum class Grouping : uint8_t { Line, Loop, Function, Variable, Site };

constexpr Grouping AllGroupings[] = {Grouping::Line, Grouping::Loop,
                                     Grouping::Function, Grouping::Variable,
                                     Grouping::Site};

llvm::StringRef toString(Grouping By);

/// By line, or by site if no line is known.
Grouping defaultGrouping(const Catalog &Program);

/// Where \p S is in the user's own code: its location or, if that is in a
/// system header, the innermost call that is not.
const SourceLocation &ownLocation(const Site &S);

/// Each list is distinct, and in the order of the sites.
struct SiteGroup {
  /// As in "gemm.c:12", "gemm.c:10 (k)", "gemm" or "C".
  std::string Name;
  /// Empty for a variable. A function has only a file.
  std::string File;
  uint32_t Line = 0;
  /// Indices into the catalog.
  std::vector<size_t> Sites;
  /// Those whose source holds the sites, or the loop.
  std::vector<std::string> Functions;
  /// Those that they were inlined into.
  std::vector<std::string> Callers;
  std::vector<std::string> Expressions;
  /// What tells it from a function or loop that is otherwise shown alike, such
  /// as " in net/util.c".
  std::string Suffix = {};
};

/// Puts each of \p Sites in one group. The groups, and the sites of each, are
/// in descending order of \p Weights, which is parallel to the catalog's sites.
std::vector<SiteGroup> groupSites(const Catalog &Program,
                                  llvm::ArrayRef<size_t> Sites,
                                  llvm::ArrayRef<uint64_t> Weights,
                                  Grouping By);

/// The sum over \p Group of \p BySite.
uint64_t sumOver(const SiteGroup &Group, llvm::ArrayRef<uint64_t> BySite);

/// A clause on what \p Program lacks for this grouping; empty if nothing.
llvm::StringRef describeMissingNames(const Catalog &Program, Grouping By);

} // namespace carl

#endif // CARL_REPORT_GROUPS_H
