//===- Diff.cpp - carl diff -----------------------------------------------===//

#include "carl/Report/Diff.h"
#include "Command.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static Error run(Arguments &Args) {
  if (Args.Operands.size() != 2 || count(Args.Operands, "-") == 2)
    return usageError("give two files, the old one first");
  std::optional<double> MaxGrowth;
  if (StringRef Text = StringRef(Args.FailAbove).trim();
      Args.has("fail-above")) {
    Text.consume_back("%");
    if (Text.rtrim().empty() || Text.rtrim().getAsDouble(MaxGrowth.emplace()) ||
        !std::isfinite(*MaxGrowth) || *MaxGrowth < 0)
      return usageError("--fail-above: '" + Args.FailAbove +
                        "' is not a percentage of 0 or more, as in 5 or 2.5%");
  }
  constexpr uint64_t MaxBytes = 16 << 20;
  auto Old = readFile(Args.Operands[0], MaxBytes);
  auto New = Old ? readFile(Args.Operands[1], MaxBytes) : Old.takeError();
  if (!New)
    return New.takeError();
  return printDiff(**Old, **New, MaxGrowth, Args.AsJSON, outs());
}

const Command carl::DiffCommand = {
    "diff",
    Taker::Diff,
    run,
    nullptr,
    "Compare the findings before and after a change",
    "[options] OLD.json NEW.json",
    "Reads two outputs of 'carl explain --json' for the same caches, and shows "
    "the totals and the findings that went, came or changed. '-' reads "
    "standard input.",
    "carl diff --fail-above 5 main.json branch.json"};
