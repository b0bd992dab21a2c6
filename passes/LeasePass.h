//===- LeasePass.h - Giving each site its lease -----------------*- C++ -*-===//

#ifndef CARL_PASSES_LEASEPASS_H
#define CARL_PASSES_LEASEPASS_H

#include "llvm/IR/PassManager.h"

namespace carl {

/// Attaches a lease to each site of a module, for the code generator to put in
/// the table. It adds no instruction but to change scopes.
class LeasePass : public llvm::PassInfoMixin<LeasePass> {
public:
  llvm::PreservedAnalyses run(llvm::Module &M, llvm::ModuleAnalysisManager &);
  static bool isRequired() { return true; }
};

} // namespace carl

#endif // CARL_PASSES_LEASEPASS_H
