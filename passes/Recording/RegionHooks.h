//===- RegionHooks.h - Telling the recorder of the region -------*- C++ -*-===//

#ifndef CARL_PASSES_RECORDING_REGIONHOOKS_H
#define CARL_PASSES_RECORDING_REGIONHOOKS_H

namespace llvm {
class Module;
} // namespace llvm

namespace carl {

class Appender;

/// Makes the code of \p M tell the runtime whenever it goes into the region or
/// out of it. \p HasRegion says whether \p M was given one, in whichever file.
void emitRegionHooks(llvm::Module &M, const Appender &Code, bool HasRegion);

} // namespace carl

#endif // CARL_PASSES_RECORDING_REGIONHOOKS_H
