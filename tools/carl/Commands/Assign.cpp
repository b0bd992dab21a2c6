//===- Assign.cpp - carl assign -------------------------------------------===//

#include "Input.h"
#include "carl/Lease/Combine.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Report/JSON.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

/// The result has the plain sum of the profiles, so that the report counts
/// accesses that really happened.
static Expected<Trained> assignToAll(ArrayRef<Profile> Inputs, Profile Sum,
                                     const AssignOptions &Options) {
  Expected<Profile> Combined = combineInputs(Inputs, Sum, Options.Cache.Blocks);
  auto Leases =
      Combined ? assignLeases(*Combined, Options) : Combined.takeError();
  if (!Leases)
    return Leases.takeError();
  // The report tells from this whether the budgets were by set.
  Sum.Sets = Combined->Sets;
  return Trained{std::make_shared<Profile>(std::move(Sum)), std::move(*Leases)};
}

static Expected<Trained> train(const PolicyInfo &Policy, Input &In,
                               const Arguments &Args) {
  std::vector<Profile> Inputs;
  AssignOptions Options;
  Profile Sum;
  for (StringRef Path : Args.Operands) {
    auto File = In.open(Path, needsTrace(Policy, Args));
    if (Error E = File ? resolve(Args, (*File)->lineSize()).moveInto(Options)
                       : File.takeError())
      return E;
    Study Trace(**File, Options);
    if (Args.Operands.size() == 1)
      return Trace.train(Policy);
    auto P = Trace.profile(profileFor(Policy, Args));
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
  Options.Policy = Policy.Name;
  return assignToAll(Inputs, std::move(Sum), Options);
}

/// Writes a lease file for each program, and prints the division.
static Error divideCache(const PolicyInfo &Policy, Input &In,
                         const Arguments &Args) {
  std::vector<std::string> Paths;
  for (auto [Index, Operand] : enumerate(Args.Operands)) {
    std::string Name = utostr(Index + 1) + "-" + sys::path::stem(Operand).str();
    StringRef Path =
        Paths.emplace_back(Args.SharedFolder + "/" + Name + ".json");
    if (Error E = claimOutput(Path, "--shared"))
      return E;
  }
  std::vector<std::shared_ptr<const Profile>> Profiles;
  AssignOptions Options;
  for (StringRef Path : Args.Operands) {
    auto File = In.open(Path);
    if (Error E = File ? resolve(Args, (*File)->lineSize()).moveInto(Options)
                       : File.takeError())
      return E;
    if (Error E = Study(**File, Options)
                      .profile(profileFor(Policy, Tuning()))
                      .moveInto(Profiles.emplace_back()))
      return E;
    const Profile &First = *Profiles.front(), &Own = *Profiles.back();
    if (!Own.accesses())
      return fileError(Path, "the profile has no accesses; leave it out");
    if (Own.LineSize != First.LineSize || Own.Upper != First.Upper)
      return fileError(Path,
                       "has another line size or other upper levels than " +
                           Args.Operands.front() + "; record them alike");
  }
  Options.Policy = Policy.Name;
  Expected<std::vector<Share>> Shares = assignShares(Profiles, Options);
  if (!Shares)
    return asUsageError(Shares.takeError());

  if (std::error_code Failure = sys::fs::create_directories(Args.SharedFolder))
    return fileError(Args.SharedFolder, Failure.message());
  Outputs Files;
  for (size_t I = 0; I != Paths.size(); ++I)
    if (Error E = Files.write(Paths[I], [&](raw_ostream &OS) {
          printJSON(leaseFileToJSON(Profiles[I]->Program, (*Shares)[I].Leases),
                    OS);
        }))
      return E;
  if (Error E = Files.write(Args.output(), [&](raw_ostream &OS) {
        printShares(*Shares, Args.Operands, Paths, View(Args), OS);
      }))
    return E;
  return Files.commit();
}

static Error run(Arguments &Args) {
  if (Args.Operands.empty())
    return usageError("no profile given");
  // A trace can take long to read, so what can be checked first is.
  Input In(Args);
  Expected<const PolicyInfo &> Policy = singlePolicy(Args, trainedPolicies());
  if (Error E = Policy ? In.findFormat() : Policy.takeError())
    return E;
  if (Error E = AssignOptions::create(spelledOut(Args), {}).takeError())
    return asUsageError(std::move(E));
  warnOfIdleOptions(Args, Job::assigning(Args, *Policy));
  if (!Args.SharedFolder.empty())
    return divideCache(*Policy, In, Args);
  if (Args.Operands.size() > 1 && needsTrace(*Policy, Args))
    return usageError(
        (Policy->Source == PolicySource::Trained ? StringRef(Policy->Name)
                                                 : "--stretches") +
        " works on a single trace; give one, or use prl for several inputs");

  Expected<Trained> Result = train(*Policy, In, Args);
  if (!Result)
    return Result.takeError();
  SiteReport Sites(*Result->Recorded, Result->Leases);
  View How(Args);
  Grouping By = How.By.value_or(Grouping::Site);
  return Args.write([&](raw_ostream &OS) {
    How.AsJSON ? Sites.printJSON(OS, By)
               : Sites.printText(OS, How.maxRows(), By);
  });
}

const Command carl::AssignCommand = {
    "assign",
    Taker::Assign,
    run,
    nullptr,
    "Assign leases from a profile or trace",
    "[options] PROFILE...",
    "Assigns a lease to each site (default policy: prl) and prints what it is "
    "predicted to do, most misses first. The JSON is a lease file, which 'carl "
    "flags lease --leases' compiles into a program. '-' reads standard input. "
    "Several inputs weigh the same whatever their lengths, and the leases fit "
    "each. With --shared they are instead of different programs.",
    "carl assign --policy carl --cache-size 32K gemm.carlprof",
    trainedPolicies};
