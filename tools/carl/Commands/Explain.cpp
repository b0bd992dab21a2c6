//===- Explain.cpp - carl explain -----------------------------------------===//

#include "Input.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  Input In(Args);
  auto File = In.open(Args.Operands[0]);
  auto Options = File ? resolve(Args, (*File)->lineSize()) : File.takeError();
  if (!Options)
    return Options.takeError();
  Query Asked;
  Asked.Explains = true;
  Asked.SampleRate = Args.SampleRate;
  Expected<RunResult> Result = Study(**File, *Options).answer(Asked);
  if (Result)
    printExplanation(*Result, View(Args), outs());
  return Result.takeError();
}

const Command carl::ExplainCommand = {
    "explain",
    Taker::Explain,
    run,
    "trace",
    "Say why a trace misses, and what to change",
    "[options] TRACE | --live [options] -- PROGRAM [ARG...]",
    "Finds the reuses that an LRU cache loses, and ranks changes to the code "
    "by the misses that they would save. It does not check that a change is "
    "legal. '-' reads standard input.",
    "carl explain --cache-size 32K --ways 8 gemm.carltrace"};
