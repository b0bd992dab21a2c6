//===- Explain.cpp - carl explain -----------------------------------------===//

#include "Command.h"
#include "Input.h"
#include "Options.h"
#include "carl/Analysis/Findings.h"
#include "carl/Report/JSON.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t DefaultTop = 5;

namespace {

class ExplainCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    addOption(Parser, "cache-size", &Settings::CacheSize, Values.CacheSize);
    addOption(Parser, "cache-blocks", &Settings::CacheBlocks,
              Values.CacheBlocks);
    addLineSizeOption(Parser, Values.LineSize);
    addOption(Parser, "ways", &Settings::Ways, Values.Ways);
    Input.addTo(Parser);
    Parser.addFlag("--json", "Print JSON, with every finding", AsJSON);
    Parser.add("--top", "N",
               "Findings to list as text, or 0 for all (default: " +
                   Twine(DefaultTop) + ")",
               Top);
  }

  Error run(const Operands &Args) override {
    Expected<StringRef> Path = Args.single("trace");
    if (!Path)
      return Path.takeError();
    if (AsJSON && Top.value_or(0))
      warnIdle("--top", "text; JSON has every finding");
    auto File = Input.open(*Path, Values.LineSize, TraceFile::OnePass);
    if (!File)
      return File.takeError();
    Expected<CacheGeometry> Cache = Values.geometry((*File)->lineSize());
    if (!Cache)
      return asUsageError(Cache.takeError());
    Expected<Explanation> Result = explainMisses(**File, *Cache);
    if (!Result)
      return Result.takeError();
    if (AsJSON)
      printJSON(explanationToJSON(*Result, 0), outs());
    else
      printExplanation(*Result, Top.value_or(DefaultTop), outs());
    return Error::success();
  }

private:
  Settings Values;
  InputOptions Input;
  std::optional<uint64_t> Top;
  bool AsJSON = false;
};

} // namespace

const CommandInfo carl::ExplainInfo = {
    "explain",
    "Say why a trace misses, and what to change",
    "[options] TRACE",
    "Finds the reuses that an LRU cache loses, and ranks changes to the code "
    "by\n"
    "the misses that they would save. It does not check that a change is "
    "legal.\n"
    "'-' reads standard input.",
    "carl explain --cache-size 32K --ways 8 gemm.carltrace",
    createCommand<ExplainCommand>};
