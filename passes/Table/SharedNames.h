//===- SharedNames.h - Storing the start of a name once ---------*- C++ -*-===//

#ifndef CARL_PASSES_TABLE_SHAREDNAMES_H
#define CARL_PASSES_TABLE_SHAREDNAMES_H

#include "carl/Table/FunctionTable.h"
#include "llvm/ADT/StringMap.h"

namespace llvm {
class Constant;
class Function;
class Module;
} // namespace llvm

namespace carl {

/// Notes on \p F the name of the function of \p Site in \p Names. With no name,
/// or a wrong one, the table is only larger.
void attachName(llvm::Function &F, const Catalog &Names, size_t Site);

/// Chooses the prefixes that the names of a module's functions share.
class SharedNames {
public:
  explicit SharedNames(const llvm::Module &M);
  /// The result has no keys yet.
  SiteNames lookup(const llvm::Function &F) const;

private:
  llvm::StringMap<size_t> SharedBytes;
};

/// The variable that holds \p Prefix. The linker keeps one copy of it, and can
/// discard that with the last function that needs it.
llvm::Constant *emitSharedName(llvm::Module &M, llvm::StringRef Prefix);

} // namespace carl

#endif // CARL_PASSES_TABLE_SHAREDNAMES_H
