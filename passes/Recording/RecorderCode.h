//===- RecorderCode.h - The code that records accesses ----------*- C++ -*-===//

#ifndef CARL_PASSES_RECORDING_RECORDERCODE_H
#define CARL_PASSES_RECORDING_RECORDERCODE_H

#include "Recording/Appender.h"
#include "Sites/Sites.h"

namespace carl {

/// The low CarlTagBits of the tag of \p Access.
uint32_t tagBitsOf(const MemoryAccess &Access);

/// Comes before \p Entry is split, since a fixed-size alloca outside the entry
/// block would become a dynamic one.
void hoistStaticAllocas(llvm::BasicBlock &Entry);

/// Makes a function append its accesses. \p Tags is the module's table.
void emitRecorderCode(const FunctionSites &Sites, llvm::GlobalVariable &Tags,
                      Appender &Code);

} // namespace carl

#endif // CARL_PASSES_RECORDING_RECORDERCODE_H
