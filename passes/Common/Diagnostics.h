//===- Diagnostics.h - The plugin's errors and warnings ---------*- C++ -*-===//

#ifndef CARL_PASSES_COMMON_DIAGNOSTICS_H
#define CARL_PASSES_COMMON_DIAGNOSTICS_H

#include "llvm/Support/Error.h"

namespace llvm {
class Module;
} // namespace llvm

namespace carl {

/// Reports \p E as an error of the compilation.
void reportError(llvm::Module &M, llvm::Error E);
void reportWarning(llvm::Module &M, const llvm::Twine &Message);
/// Warns of what is no fault of the source. This is no diagnostic of the
/// compilation, which -Werror would make fatal.
void printWarning(const llvm::Twine &Message);

} // namespace carl

#endif // CARL_PASSES_COMMON_DIAGNOSTICS_H
