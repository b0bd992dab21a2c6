//===- Diagnostics.cpp - The plugin's errors and warnings -----------------===//

#include "Common/Diagnostics.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"

using namespace llvm;
using namespace carl;

void carl::reportError(Module &M, Error E) {
  M.getContext().emitError("carl: " + toString(std::move(E)));
}

void carl::reportWarning(Module &M, const Twine &Message) {
  M.getContext().diagnose(
      DiagnosticInfoGeneric("carl: " + Message, DS_Warning));
}

void carl::printWarning(const Twine &Message) {
  // In one piece, since ThinLTO has several threads.
  errs() << ("warning: carl: " + Message + "\n").str();
}
