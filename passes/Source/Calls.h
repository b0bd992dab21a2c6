//===- Calls.h - The calls that a catalog lists -----------------*- C++ -*-===//

#ifndef CARL_PASSES_SOURCE_CALLS_H
#define CARL_PASSES_SOURCE_CALLS_H

#include "carl/Profile/Catalog.h"

namespace llvm {
class CallBase;
class TargetLibraryInfo;
} // namespace llvm

namespace carl {

/// Whether the library function \p Name waits for a thread to end.
bool isJoin(llvm::StringRef Name);
/// Whether it may wait for another thread in any other way.
bool isWait(llvm::StringRef Name);

/// Nothing if \p Call is not to be listed. A Scan has the C library's
/// prototype.
std::optional<CallKind> classifyCall(const llvm::CallBase &Call,
                                     const llvm::TargetLibraryInfo &Library);

} // namespace carl

#endif // CARL_PASSES_SOURCE_CALLS_H
