//===- Run.cpp - carl run -------------------------------------------------===//

#include "carl/Driver/Run.h"
#include "Command.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  if (Args.OutputFile.empty() && !Args.Explains)
    return usageError("no output given; add -o OUT");
  if (Args.Operands.empty() || Args.FirstAfterDashes)
    return usageError("give the sources and clang's options after '--'");
  Expected<RunResult> Result =
      (Args.Explains ? buildAndExplain : buildWithLeases)(Args, Args.Operands);
  if (Result)
    (Args.Explains ? printExplanation : printRunSummary)(*Result, View(Args),
                                                         outs());
  return Result.takeError();
}

const Command carl::RunCommand = {
    "run",
    Taker::Run,
    run,
    nullptr,
    "Build, profile and lease a program, and report on it",
    "[options] -o OUT -- CLANG-ARGS",
    "Builds the program for profiling, runs it once, assigns leases (default: "
    "prl) and builds it again with a lease table. Leaves OUT and OUT.carlprof, "
    "with --trace also OUT.carltrace, and prints the report. With --explain it "
    "builds once, and prints advice instead. With --json the program's own "
    "output goes to standard error.",
    "carl run --region 'kernel_*' --cache-size 8K -o gemm -- -O2 gemm.c",
    trainedPolicies};
