//===- Flags.cpp - carl flags ---------------------------------------------===//

#include "Command.h"
#include "carl/Driver/Toolchain.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  Expected<std::string> Flags = flagsFor(Args.Operands[0], Args);
  if (Flags)
    outs() << *Flags << '\n';
  return Flags.takeError();
}

const Command carl::FlagsCommand = {
    "flags",
    Taker::Flags,
    run,
    "step (instrument, lease or link)",
    "Print clang's flags for your own build system",
    "instrument|lease|link [options]",
    "Prints one line of flags for clang, or with '--clang flang' for flang. "
    "Those of 'instrument' compile and link a program that records a profile, "
    "and those of 'link' only link one. Those of 'lease' compile with a lease "
    "table: from --profile (default policy: prl), from --leases or else with "
    "one uniform lease.\n\nBoth builds need the same --region, --line-size and "
    "optimization flags.",
    "clang-22 -O2 $(carl flags instrument) gemm.c -o gemm && ./gemm\n  "
    "clang-22 -O2 $(carl flags lease --profile default.carlprof) gemm.c -o "
    "gemm",
    assignedPolicies};
