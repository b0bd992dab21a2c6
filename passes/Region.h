//===- Region.h - The functions that -carl-region selects -------*- C++ -*-===//

#ifndef CARL_PASSES_REGION_H
#define CARL_PASSES_REGION_H

#include "llvm/IR/PassManager.h"

namespace carl {

/// Marks the functions that match \p Pattern, and keeps them from being
/// inlined.
llvm::Error markRegion(llvm::Module &M, llvm::StringRef Pattern);

/// Whether markRegion selected \p F, or the function that \p F is a clone of.
bool isRegion(const llvm::Function &F);

/// Runs markRegion before the optimizer can inline anything.
class RegionPass : public llvm::PassInfoMixin<RegionPass> {
public:
  llvm::PreservedAnalyses run(llvm::Module &M, llvm::ModuleAnalysisManager &);
  static bool isRequired() { return true; }
};

} // namespace carl

#endif // CARL_PASSES_REGION_H
