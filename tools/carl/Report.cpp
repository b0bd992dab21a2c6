//===- Report.cpp - carl report -------------------------------------------===//

#include "Command.h"
#include "Simulation.h"
#include "carl/Report/RunReport.h"
#include "carl/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

namespace {

class ReportCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Parser.add("-o, --output, --html", "FILE",
               "Where to write (default: carl-report.html)", Output);
    Parser.add("--trace", "FILE", "A trace of the profiled run", TracePath);
    Parser.addFlag("--annotate", "Print the annotated source as text",
                   Annotate);
    addGroupingOption(Parser, By, Grouping::Line);
    Parser.add("--source-dir", "FOLDER", "Look for source files here first",
               SourceFolder);
    Parser.addFlag("--suite",
                   "The input is from 'polybench/run --json' or\n"
                   "'benchmarks/run --json'",
                   Suite);
    Simulation.addTo(Parser, trainedPolicies(),
                     "The lease policy to report on, and perhaps a\n"
                     "second to draw beside it (default: prl,carl)");
  }

  Error run(const Operands &Args) override;

private:
  Error reportOnSuite(StringRef Path) const;
  Error reportOnRun(ArrayRef<std::string> Paths);

  SimulationOptions Simulation;
  std::string Output;
  std::string TracePath;
  std::string SourceFolder;
  std::optional<Grouping> By;
  bool Annotate = false;
  bool Suite = false;
};

} // namespace

Error ReportCommand::reportOnSuite(StringRef Path) const {
  Simulation.warnOfAllOptions();
  if (Annotate || !SourceFolder.empty())
    warnIdle(Annotate ? "--annotate" : "--source-dir", "a profile or a trace");
  if (By)
    warnIdle("--by", "a profile or a trace");
  constexpr uint64_t MaxBytes = 1 << 20;
  auto Results = readFile(Path, MaxBytes);
  if (!Results)
    return Results.takeError();
  Expected<std::string> Page = suiteToHTML(**Results);
  if (!Page)
    return Page.takeError();
  return writeFile(Output, [&](raw_ostream &OS) { OS << *Page; });
}

Error ReportCommand::reportOnRun(ArrayRef<std::string> Paths) {
  // A trace holds all that its profile does, but for the upper levels.
  std::optional<Profile> P;
  if (Paths.size() == 2) {
    if (Error E = readProfile(Paths.front()).moveInto(P))
      return E;
    if (!P->Upper.empty() && !Simulation.defaultUpper(P->Upper))
      return fileError(Paths.front(), "was recorded behind " + P->Upper.str() +
                                          "; drop --upper, or the profile");
  }
  auto Prepared = Simulation.prepare(Paths.back(), SimulationOptions::Report);
  if (!Prepared)
    return Prepared.takeError();
  if (Prepared->Options.Training.Variable)
    return usageError("a report is on the fixed-size cache; drop --variable");
  if (Paths.size() == 2 && !Prepared->File->hasAccesses())
    return fileError(Paths.back(), "is not a trace; give the profile first");
  Expected<RunReport> Report =
      buildRunReport(Prepared->File.get(), Prepared->Options, std::nullopt,
                     Annotate ? ReportDepth::Sites : ReportDepth::Charts);
  if (!Report)
    return Report.takeError();
  if (Report->Simulated)
    warnOfUnknownSizes(Report->Simulated->Sizes, Prepared->File->name());
  if (P && P->programAccesses() != Report->Main.Recorded->programAccesses())
    warn(Paths.front() + ": is of another run than " + Paths.back() +
         ", which is what the report describes");
  Report->Title = sys::path::stem(Prepared->File->name());
  Report->By = By;
  Report->SourceFolder = SourceFolder;
  return writeFile(Output, [&](raw_ostream &OS) {
    (Annotate ? printAnnotatedSource : printHTML)(*Report, OS);
  });
}

Error ReportCommand::run(const Operands &Args) {
  std::vector<std::string> Paths = Args.Words;
  if (!TracePath.empty())
    Paths.push_back(TracePath);
  if (Paths.empty() || Paths.size() > (Suite ? 1 : 2))
    return usageError("give a profile, a trace, or both");
  bool IsNamed = !Output.empty();
  if (!IsNamed)
    Output = Annotate ? "-" : "carl-report.html";
  for (const std::string &Path : Paths)
    if (sys::fs::equivalent(Path, Output))
      return fileError(Output, "is also an input; give -o another name");
  if (Error E = Suite ? reportOnSuite(Paths.front()) : reportOnRun(Paths))
    return E;
  if (!IsNamed && !Annotate)
    outs() << "Wrote " << Output << '\n';
  return Error::success();
}

const CommandInfo carl::ReportInfo = {
    "report",
    "Write an HTML report, or print the annotated source",
    "[options] [PROFILE] [TRACE]",
    "Writes one self-contained page that shows which lines miss most. With a\n"
    "trace it also has simulated misses, miss-ratio curves and the cache over\n"
    "time.",
    "carl report -o gemm.html gemm.carltrace",
    createCommand<ReportCommand>};
