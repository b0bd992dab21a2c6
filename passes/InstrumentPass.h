//===- InstrumentPass.h - Recording reuse intervals -------------*- C++ -*-===//

#ifndef CARL_PASSES_INSTRUMENTPASS_H
#define CARL_PASSES_INSTRUMENTPASS_H

#include "llvm/IR/PassManager.h"

namespace carl {

/// Makes a module record the reuse intervals of its sites when it runs.
class InstrumentPass : public llvm::PassInfoMixin<InstrumentPass> {
public:
  llvm::PreservedAnalyses run(llvm::Module &M, llvm::ModuleAnalysisManager &);
  static bool isRequired() { return true; }
};

} // namespace carl

#endif // CARL_PASSES_INSTRUMENTPASS_H
