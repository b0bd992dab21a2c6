//===- Sites.h - Finding and naming a module's sites ------------*- C++ -*-===//
//
// The instrumenting and the leasing build must agree on every site's name, so
// both start here, before they change anything.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PASSES_SITES_SITES_H
#define CARL_PASSES_SITES_SITES_H

#include "Sites/MemoryAccess.h"

namespace llvm {
class DILocation;
class DIScope;
class Function;
class Module;
} // namespace llvm

namespace carl {

struct FunctionSites {
  llvm::Function *F = nullptr;
  /// The index in the catalog of the first of the function's sites.
  uint32_t FirstSite = 0;
  /// In the order of the function's instructions.
  llvm::SmallVector<MemoryAccess, 0> Accesses;
};

struct ModuleSites {
  Catalog Names;
  /// The functions that have sites, parallel to Names.Functions.
  std::vector<FunctionSites> Functions;
  /// Instructions that access memory, but in a way that cannot be described.
  llvm::SmallVector<llvm::Instruction *, 0> Undescribed;
};

ModuleSites findSites(llvm::Module &M);

/// What tells the static functions of \p M from those of other files.
std::string nameUnit(const llvm::Module &M);

/// The file that holds \p Scope.
std::string pathOf(const llvm::DIScope &Scope);
/// \p Location may be null.
SourceLocation locate(const llvm::DILocation *Location);

/// The location that stands for \p Access, or null.
const llvm::DILocation *findLocation(const MemoryAccess &Access);

/// Whether code may be added to \p F, and it will be emitted by this module.
bool isEligible(const llvm::Function &F);

/// Notes in \p M that it is processed. Returns false if it already was, as when
/// the plugin is given twice or bitcode is compiled again.
bool claimModule(llvm::Module &M);
bool isClaimed(const llvm::Module &M);

} // namespace carl

#endif // CARL_PASSES_SITES_SITES_H
