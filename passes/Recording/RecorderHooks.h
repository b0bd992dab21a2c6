//===- RecorderHooks.h - Telling the recorder of control flow ---*- C++ -*-===//

#ifndef CARL_PASSES_RECORDING_RECORDERHOOKS_H
#define CARL_PASSES_RECORDING_RECORDERHOOKS_H

#include "llvm/IR/DerivedTypes.h"

namespace llvm {
class CallBase;
class Function;
class Instruction;
class Module;
} // namespace llvm

namespace carl {

/// Declares a function of the runtime that returns nothing.
llvm::FunctionCallee declareHook(llvm::Module &M, llvm::StringRef Name,
                                 llvm::ArrayRef<llvm::Type *> Parameters = {});

/// The first instruction to run when \p Call returns, and only then.
llvm::Instruction &afterCall(llvm::CallBase &Call);

/// Makes \p F tell the runtime when it starts or ends a process, waits for a
/// thread or sets a signal's action.
void emitRecorderHooks(llvm::Function &F);

} // namespace carl

#endif // CARL_PASSES_RECORDING_RECORDERHOOKS_H
