//===- LinkTime.h - Leaving a module's work to the linker -------*- C++ -*-===//
//
// What a user can expect of link-time optimization:
//
//  - Distributed ThinLTO works if each compilation with -fthinlto-index has
//    Carl's flags too, and can read the profile or lease file.
//  - With several --lto-partitions, a report does not say which sites got no
//    instruction.
//  - Bitcode from another release of Carl is an error, as is bitcode whose
//    profile or lease file has changed since.
//  - Files with different options are an error with full LTO, though they may
//    name copies of one profile. With ThinLTO each file keeps its own, also for
//    the code that is inlined into it.
//  - Bitcode that was compiled without the plugin draws a warning. ThinLTO
//    leaves it alone. Full LTO treats it like the other files, if any of them
//    had the plugin.
//  - With full LTO the linker writes -carl-report and -carl-static-output, for
//    the whole program. ThinLTO refuses them, but `carl run --report` works.
//    Remarks come from the linker too.
//  - The machine code of a fat object is handled as without LTO, so any linker
//    can use it. A profile fits only the kind of link that made it, so the
//    warning about changed functions waits for a link that uses that code.
//  - Sanitizers that check accesses are refused, because their accesses would
//    count as the program's.
//  - The linker knows the names of variables, for -carl-assume and
//    -carl-scaled, only with -g.
//
//===----------------------------------------------------------------------===//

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
