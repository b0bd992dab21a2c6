//===- Explain.cpp - carl explain -----------------------------------------===//

#include "Input.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  Input In(Args);
  auto Table = Args.IsLive ? In.table() : std::nullopt;
  if (Error E =
          Table ? chooseMachine(Args, Table->has_value()) : Table.takeError())
    return E;
  auto File =
      In.open(Args.Operands[0], /*ManyPasses=*/false, /*Explains=*/true);
  auto Options = File ? resolve(Args, (*File)->lineSize()) : File.takeError();
  Query Asked;
  if (Error E = Options ? resolveMachine(Args, Options->Cache.LineSize)
                              .moveInto(Asked.Machine)
                        : Options.takeError())
    return E;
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
    "Finds why LRU caches miss, and ranks changes to the code: with --machine "
    "by the time that they would save, and in one cache by the misses. A live "
    "run is on '--machine host' unless options describe one cache. Dependences "
    "are checked only in the accesses seen, so another input may forbid a "
    "change. '-' reads standard input.",
    "carl explain --machine host gemm.carltrace"};
