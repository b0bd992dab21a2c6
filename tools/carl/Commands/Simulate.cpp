//===- Simulate.cpp - carl simulate ---------------------------------------===//

#include "Input.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  if (Args.Operands.empty())
    return usageError("no trace given");
  auto Result = simulate(
      Args.Operands, Args, /*IsReport=*/false, [&](Query &Asked, auto) {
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
    nullptr,
    "Count a trace's misses under several policies",
    "[options] TRACE... | --live [options] -- PROGRAM [ARG...]",
    "Runs a trace through a cold cache for each policy (default: lru,prl,opt). "
    "Leases come from --leases or the table in --binary, or else are assigned "
    "from the trace. '-' reads standard input. Several traces are of programs "
    "that share the cache; give --leases or --binary once for each, in the "
    "same order.",
    "carl simulate --policy lru,carl,prl,opt --cache-size 8K gemm.carltrace",
    simulatedPolicies};
