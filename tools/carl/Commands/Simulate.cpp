//===- Simulate.cpp - carl simulate ---------------------------------------===//

#include "Input.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  auto Result = simulate(
      Args.Operands[0], Args, /*IsReport=*/false, [&](Query &Asked, auto) {
        Asked.SplitsMisses =
            Args.SplitsMisses || (!Args.By.empty() && Asked.has(policy::LRU));
        if (Args.SplitsMisses) {
          Asked.add(policy::LRU);
          Asked.add(policy::OPT);
        }
      });
  if (Result)
    printComparison(*Result, View(Args), outs());
  return Result.takeError();
}

const Command carl::SimulateCommand = {
    "simulate",
    Taker::Simulate,
    run,
    "trace",
    "Count a trace's misses under several policies",
    "[options] TRACE | --live [options] -- PROGRAM [ARG...]",
    "Runs a trace through a cold cache for each policy (default: lru,prl,opt). "
    "Leases come from --leases or the table in --binary, or else are assigned "
    "from the trace. '-' reads standard input.",
    "carl simulate --policy lru,carl,prl,opt --cache-size 8K gemm.carltrace",
    simulatedPolicies};
