//===- LinkTime.h - Leaving a module's work to the linker -------*- C++ -*-===//

#ifndef CARL_PASSES_LINKTIME_H
#define CARL_PASSES_LINKTIME_H

#include "Common/PluginOptions.h"

namespace llvm {
class Module;
} // namespace llvm

namespace carl {

/// Puts a request into \p M, which is about to be written as bitcode for LTO.
/// Fails if the linker could not carry out \p Options.
llvm::Error addRequest(llvm::Module &M, const PluginOptions &Options,
                       bool IsThin);

bool hasRequest(const llvm::Module &M);

/// The options of the requests in \p M, which must have one. Fails if they
/// differ, or if their profile or lease file has changed.
llvm::Expected<PluginOptions> readRequests(const llvm::Module &M);

/// Until this is done, the object that \p M becomes cannot be linked.
void removeRequests(llvm::Module &M);

/// Keeps the object that \p M becomes from being linked, if it has leases,
/// until releaseLeases is called. That returns whether it changed \p M.
void guardLeases(llvm::Module &M);
bool releaseLeases(llvm::Module &M);

} // namespace carl

#endif // CARL_PASSES_LINKTIME_H
