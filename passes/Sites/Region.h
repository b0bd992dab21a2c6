//===- Region.h - The functions that -carl-region selects -------*- C++ -*-===//

#ifndef CARL_PASSES_SITES_REGION_H
#define CARL_PASSES_SITES_REGION_H

#include "llvm/Support/Error.h"

namespace llvm {
class Function;
class Module;
} // namespace llvm

namespace carl {

/// Makes the functions that match \p Pattern the region, and keeps them from
/// being inlined.
llvm::Error selectRegion(llvm::Module &M, llvm::StringRef Pattern);

/// Whether selectRegion selected \p F, or the function that \p F is a clone of.
bool isRegion(const llvm::Function &F);
/// Whether that function was a coroutine.
bool isRegionCoroutine(const llvm::Function &F);

} // namespace carl

#endif // CARL_PASSES_SITES_REGION_H
