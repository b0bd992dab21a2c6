//===- CallEvents.h - The code that records calls ---------------*- C++ -*-===//

#ifndef CARL_PASSES_RECORDING_CALLEVENTS_H
#define CARL_PASSES_RECORDING_CALLEVENTS_H

#include "Recording/Appender.h"
#include "carl/Profile/Catalog.h"

namespace carl {

/// Makes the module tell of \p Calls, which are those of \p Names, in a run
/// that wants them. It comes before the accesses are divided into groups.
void emitCallEvents(llvm::ArrayRef<llvm::CallBase *> Calls,
                    const Catalog &Names, Appender &Code);

} // namespace carl

#endif // CARL_PASSES_RECORDING_CALLEVENTS_H
