//===- Assign.cpp - carl assign -------------------------------------------===//

#include "Command.h"
#include "Input.h"
#include "Options.h"
#include "carl/Analysis/Trainer.h"
#include "carl/Lease/Combine.h"
#include "carl/Report/SiteReport.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

namespace {

class AssignCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Values.addTo(Parser, Taker::Assign, trainedPolicies());
    Input.addTo(Parser);
    Report.addTo(Parser);
    addGroupingOption(Parser, Report.By, Grouping::Site);
    Parser.add("-o, --output", "FILE", "Write to FILE, not standard output",
               Output);
  }

  Error run(const Operands &Args) override;

private:
  Expected<Trained> train(const PolicyInfo &Policy, StringRef Path);
  Expected<Trained> trainOnAll(const PolicyInfo &Policy,
                               ArrayRef<std::string> Paths);

  CommandSettings Values;
  InputOptions Input;
  ReportOptions Report;
  std::string Output = "-";
};

} // namespace

Expected<Trained> AssignCommand::train(const PolicyInfo &Policy,
                                       StringRef Path) {
  auto File = Input.open(Path, Values.LineSize,
                         needsTrace(Policy, Values) ? TraceFile::ManyPasses
                                                    : TraceFile::OnePass);
  if (!File)
    return File.takeError();
  Expected<AssignOptions> Options = Values.resolve((*File)->lineSize());
  if (!Options)
    return Options.takeError();
  return Trainer(**File, *Options).train(Policy);
}

/// The result has the plain sum of the profiles, so that the report counts
/// accesses that really happened.
Expected<Trained> AssignCommand::trainOnAll(const PolicyInfo &Policy,
                                            ArrayRef<std::string> Paths) {
  if (needsTrace(Policy, Values))
    return usageError(
        (Policy.Source == PolicySource::Trained ? StringRef(Policy.Name)
                                                : "--stretches") +
        " works on a single trace; give one, or use prl for several inputs");
  std::vector<Profile> Inputs;
  AssignOptions Options;
  Profile Sum;
  for (StringRef Path : Paths) {
    auto File = Input.open(Path, Values.LineSize, TraceFile::OnePass);
    if (!File)
      return File.takeError();
    if (Error E = Values.resolve((*File)->lineSize()).moveInto(Options))
      return E;
    auto P = Trainer(**File, Options)
                 .profile(1, Policy.has(PolicyInfo::ChargesCrossings));
    if (!P)
      return P.takeError();
    if (!(*P)->accesses())
      return fileError(Path, "the profile has no accesses; leave it out");
    if (Inputs.empty())
      Sum = **P;
    else if (Error E = mergeProfiles(Sum, **P))
      return fileError(Path, toString(std::move(E)));
    Inputs.push_back(**P);
  }

  Expected<Profile> Combined = combineInputs(Inputs, Sum, Options.Cache.Blocks);
  if (!Combined)
    return Combined.takeError();
  Options.Policy = Policy.Name;
  Expected<Assignment> Leases = assignLeases(*Combined, Options);
  if (!Leases)
    return Leases.takeError();
  // The report tells from this whether the budgets were by set.
  Sum.Sets = Combined->Sets;
  return Trained{std::make_shared<Profile>(std::move(Sum)), std::move(*Leases)};
}

Error AssignCommand::run(const Operands &Args) {
  if (Args.Words.empty())
    return Args.single("profile").takeError();
  Values.Board |= Input.isFromBoard();
  // A trace can take long to read, so what can be checked first is.
  Expected<const PolicyInfo &> Policy = Values.singlePolicy(trainedPolicies());
  if (!Policy)
    return Policy.takeError();
  if (Error E = AssignOptions::create(Values.spelledOut(), {}).takeError())
    return asUsageError(std::move(E));
  Values.warnOfIdleOptions(Job::assigning(Values, *Policy));
  Report.warnOfIdleOptions();

  Expected<Trained> Result = Args.Words.size() == 1
                                 ? train(*Policy, Args.Words.front())
                                 : trainOnAll(*Policy, Args.Words);
  if (!Result)
    return Result.takeError();

  SiteReport Sites(*Result->Recorded, Result->Leases);
  Grouping By = Report.By.value_or(Grouping::Site);
  return writeFile(Output, [&](raw_ostream &OS) {
    if (Report.JSON)
      Sites.printJSON(OS, By);
    else
      Sites.printText(OS, Report.maxSites(), By);
  });
}

const CommandInfo carl::AssignInfo = {
    "assign",
    "Assign leases from a profile or trace",
    "[options] PROFILE...",
    "Assigns a lease to each site and prints what it is predicted to do, most\n"
    "misses first. The JSON is a lease file, which 'carl flags lease "
    "--leases'\n"
    "compiles into a program. '-' reads standard input. Several inputs\n"
    "weigh the same whatever their lengths, and the leases fit each.",
    "carl assign --policy carl --cache-size 32K gemm.carlprof",
    createCommand<AssignCommand>};
