//===- Curve.cpp - carl curve ---------------------------------------------===//

#include "Command.h"
#include "Simulation.h"
#include "carl/Report/Results.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

namespace {

class CurveCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.add("--policy", "LIST",
               "Curves, separated by commas (default: all):\n" +
                   wrapList(curveNames()),
               Policies);
    Parser.add("--blocks", "LIST",
               "Cache sizes in lines, separated by commas\n"
               "(default: four in each doubling)",
               Sizes);
    Parser.addFlag("--all", "Every size up to the trace's footprint",
                   Options.EverySize);
    Parser.addFlag("--json", "Print JSON", AsJSON);
    Parser.addFlag("--csv", "Print CSV", AsCSV);
    addLineSizeOption(Parser, LineSize);
    Given.addTo(Parser);
    Input.addTo(Parser);
  }

  Error run(const Operands &Args) override;

private:
  Error resolveOptions();

  CurveOptions Options;
  InputOptions Input;
  GivenLeases Given;
  std::string Policies;
  std::string Sizes;
  std::optional<uint64_t> LineSize;
  bool AsJSON = false;
  bool AsCSV = false;
};

} // namespace

Error CurveCommand::resolveOptions() {
  if (AsJSON && AsCSV)
    return usageError("give --json or --csv, not both");
  if (Options.EverySize && !Sizes.empty())
    return usageError("give --all or --blocks, not both");
  Options.Curves = splitList(Policies);
  if (Error E = Given.read(Input))
    return E;
  bool HasMarks = Given.Book && Given.Book->hasMarks();
  if (Options.Curves.empty())
    Options.Curves = splitList(join(curveNames().drop_back(!HasMarks), ","));
  if (HasMarks)
    Options.Marks = *Given.Book;
  else if (is_contained(Options.Curves, "lru-mru"))
    return usageError(
        "lru-mru needs marks from --mru-sites, --leases or --binary");
  if (!Given.option().empty() && !is_contained(Options.Curves, "lru-mru"))
    warnIdle(Given.option(), "the curve lru-mru, which needs MRU marks");
  for (const std::string &Name : Options.Curves)
    if (!is_contained(curveNames(), Name))
      return usageError("unknown curve '" + Name + "'; choose from " +
                        join(curveNames(), ", "));
  for (const std::string &Text : splitList(Sizes)) {
    uint32_t Blocks;
    if (StringRef(Text).getAsInteger(10, Blocks) || !Blocks)
      return usageError("--blocks: '" + Text + "' is not a number of lines");
    Options.Sizes.push_back(Blocks);
  }
  sort(Options.Sizes);
  return Error::success();
}

Error CurveCommand::run(const Operands &Args) {
  Expected<StringRef> Path = Args.single("trace");
  if (!Path)
    return Path.takeError();
  if (Error E = resolveOptions())
    return E;
  auto File = Input.open(*Path, LineSize,
                         needsManyPasses(Options) ? TraceFile::ManyPasses
                                                  : TraceFile::OnePass);
  if (!File)
    return File.takeError();
  Expected<MissCurves> Curves = computeCurves(**File, Options);
  if (!Curves)
    return Curves.takeError();
  (AsJSON  ? printCurvesJSON
   : AsCSV ? printCurvesCSV
           : printCurvesText)(*Curves, outs());
  return Error::success();
}

const CommandInfo carl::CurveInfo = {
    "curve",
    "Print a trace's miss ratios at all cache sizes",
    "[options] TRACE",
    "Prints miss-ratio curves for fully associative caches. '-' reads "
    "standard\n"
    "input.",
    "carl curve --policy lru,opt,carl-avg --csv gemm.carltrace",
    createCommand<CurveCommand>};
