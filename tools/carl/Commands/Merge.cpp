//===- Merge.cpp - carl merge ---------------------------------------------===//

#include "Input.h"

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  if (Args.OutputFile.empty())
    return usageError("no output given; add -o OUT");
  if (Args.Operands.empty())
    return usageError("no profile given");
  auto Sum = Input(Args).readAll(Args.Operands);
  if (!Sum)
    return Sum.takeError();
  return Args.write([&](raw_ostream &OS) { writeProfile(**Sum, OS); });
}

const Command carl::MergeCommand = {
    "merge",
    Taker::Merge,
    run,
    nullptr,
    "Add up the profiles of several runs",
    "[options] -o OUT PROFILE...",
    "Adds up profiles that share a line size and a region. It also turns "
    "traces into a profile. OUT may be one of the inputs, if that is a "
    "profile.",
    "carl merge -o all.carlprof small.carlprof large.carlprof"};
