//===- VersionCheck.cpp - Refusing another release of LLVM ----------------===//
//
// LLVM's C++ interface differs between major releases, so the plugin's own
// constructors could crash in another. This one runs before them, and uses only
// the C interface.
//
//===----------------------------------------------------------------------===//

#include "llvm/Config/llvm-config.h"
#include <cstdio>
#include <cstdlib>

// Absent before LLVM 16.
extern "C" __attribute__((weak, visibility("default"))) void
LLVMGetVersion(unsigned *Major, unsigned *Minor, unsigned *Patch);

__attribute__((constructor(101))) static void checkVersion() {
  unsigned Major = 0, Minor = 0, Patch = 0;
  if (LLVMGetVersion)
    LLVMGetVersion(&Major, &Minor, &Patch);
  // A statically linked compiler need not export the function.
  if (!Major || Major == LLVM_VERSION_MAJOR)
    return;
  std::fprintf(stderr,
               "carl: error: the plugin is for LLVM %d, not %u; use clang-%d\n",
               LLVM_VERSION_MAJOR, Major, LLVM_VERSION_MAJOR);
  std::_Exit(1);
}
