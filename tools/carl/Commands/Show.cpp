//===- Show.cpp - carl show -----------------------------------------------===//

#include "Input.h"
#include "carl/Report/Dump.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  if (Args.AsJSON && Args.Intervals > 0u)
    warnIdle("--intervals", "text; JSON has every interval");
  auto P = Input(Args).readAll(Args.Operands);
  if (P && Args.AsJSON)
    printProfileJSON(**P, outs());
  else if (P)
    printProfileText(**P, outs(), View(Args).maxRows(),
                     Args.Intervals.value_or(4));
  return P.takeError();
}

const Command carl::ShowCommand = {
    "show",
    Taker::Show,
    run,
    "profile",
    "Print the reuse intervals in a profile or trace",
    "[options] PROFILE",
    "Prints each site's reuse intervals, most accessed site first. '-' reads "
    "standard input.",
    "carl show --top 10 gemm.carlprof"};
