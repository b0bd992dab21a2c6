//===- Simulate.cpp - carl simulate ---------------------------------------===//

#include "Command.h"
#include "Simulation.h"
#include "carl/Report/Results.h"

using namespace llvm;
using namespace carl;

namespace {

class SimulateCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Simulation.addTo(Parser, simulatedPolicies(),
                     "Policies, separated by commas (default: lru,prl,opt)");
    Report.addTo(Parser);
    addGroupingOption(Parser, Report.By, Grouping::Line);
    Parser.addFlag("--kinds",
                   "Split LRU's misses into cold, capacity and conflict\n"
                   "in any cache, and simulate lru and opt",
                   Kinds);
  }

  Error run(const Operands &Args) override {
    Expected<StringRef> Path = Args.single("trace");
    if (!Path)
      return Path.takeError();
    Report.warnOfIdleOptions();
    auto Prepared = Simulation.prepare(*Path, SimulationOptions::Table);
    if (!Prepared)
      return Prepared.takeError();
    Prepared->Options.FindsConflicts = Kinds || Report.By;
    for (const char *Policy : {"lru", "opt"})
      if (Kinds && !is_contained(Prepared->Options.Policies, Policy))
        Prepared->Options.Policies.emplace_back(Policy);
    Expected<Comparison> Result =
        trainAndCompare(*Prepared->File, Prepared->Options);
    if (!Result)
      return Result.takeError();
    warnOfUnknownSizes(Result->Sizes, Prepared->File->name());
    if (const auto &Given = Prepared->Options.Given;
        Given && Given->Scaled && !Given->Scaled->Assumed.empty() &&
        none_of(Result->Sizes, [](const FunctionSizes &Each) {
          return Each.Source == SizeSource::Assumed;
        }))
      warnIdle("--assume", "scaled leases whose sizes the trace lacks");
    if (Report.JSON)
      printComparisonJSON(*Result, outs(), Report.By.value_or(Grouping::Site));
    else
      printComparisonText(*Result, outs(), Report.maxSites(),
                          Report.By.value_or(defaultGrouping(Result->Program)));
    return Error::success();
  }

private:
  SimulationOptions Simulation;
  ReportOptions Report;
  bool Kinds = false;
};

} // namespace

const CommandInfo carl::SimulateInfo = {
    "simulate",
    "Count a trace's misses under several policies",
    "[options] TRACE",
    "Runs a trace through a cold cache for each policy. Leases come from\n"
    "--leases or the table in --binary, or else are assigned from the trace.\n"
    "'-' reads standard input.",
    "carl simulate --policy lru,carl,prl,opt --cache-size 8K gemm.carltrace",
    createCommand<SimulateCommand>};
