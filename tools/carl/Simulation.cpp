//===- Simulation.cpp - From a command line to a simulation ---------------===//

#include "Programs.h"

using namespace llvm;
using namespace carl;

bool carl::defaultUpper(Settings &Values, const Hierarchy &Levels) {
  if (Values.UpperLevels.empty()) {
    Values.UpperLevels = Levels.Levels;
    Values.UpperWriteBacks |= Levels.WriteBacks;
  }
  return Values.upper() == Levels;
}

/// The name for a result that was asked for as \p Policy and has \p Given's
/// leases. Warns if that is another name, or cannot be checked.
static std::string labelFor(const PolicyInfo &Policy,
                            const GivenLeases &Given) {
  const std::optional<LeaseBook> &Book = Given.Book;
  if (!Book || !Policy.takesTable())
    return Policy.Name.str();
  bool WantsMarks = Policy.Table == TableKind::Marks;
  if (WantsMarks && !Book->hasMarks())
    warn(Given.File + ": has no MRU marks, so " + Policy.Name + " acts as LRU");
  if (Policy.Source == PolicySource::Given)
    return Policy.Name.str();
  const PolicyInfo *Maker = findPolicy(Book->Policy);
  if (!Maker && !Policy.isPlain())
    Maker = findPolicy(GivenPolicy);
  if (!Maker) {
    warn(Given.File + ": does not say which policy made it, so the row '" +
         Policy.Name + "' may hold another's misses; name it '" + GivenPolicy +
         "' to say so");
    return Policy.Name.str();
  }
  StringRef Label = (Maker->Table == TableKind::Marks) == WantsMarks
                        ? Maker->Name
                    : WantsMarks ? GivenMarksPolicy
                                 : GivenPolicy;
  if (Maker != &Policy)
    warn(Given.File + ": was not made by " + Policy.Name +
         ", so its row is labelled '" + Label + "'");
  return Label.str();
}

/// Has \p Values default to the hardware that \p Given was made for, and names
/// the policies. A trace can take long to open, so this comes first.
static Expected<Query> askFor(GivenLeases &Given, Settings &Values) {
  if (Error E =
          assumeSizes(Values, Given.Book ? &*Given.Book : nullptr, Given.File))
    return E;
  Query Asked = {splitList(Values.Policy), Given.Book, Given.File};
  Asked.SampleRate = Values.SampleRate;
  if (Asked.Policies.empty())
    Asked.Policies = {policy::LRU.str(),
                      (!Given.Book              ? DefaultPolicy
                       : Given.Book->hasMarks() ? GivenMarksPolicy
                                                : GivenPolicy)
                          .str(),
                      policy::OPT.str()};
  if (Error E = Asked.check(Values))
    return asUsageError(std::move(E));
  for (std::string &Name : Asked.Policies)
    Name = labelFor(*findPolicy(Name), Given);
  // Lease text and marks say nothing of the hardware.
  if (!Given.Cache)
    return Asked;
  defaultUpper(Values, Given.Book->Upper);
  if (Values.LineSize.value_or(Given.Cache->LineSize) != Given.Cache->LineSize)
    return fileError(Given.File, "its leases are for lines of " +
                                     Twine(Given.Cache->LineSize) +
                                     " bytes; drop --line-size");
  Values.LineSize = Given.Cache->LineSize;
  return Asked;
}

static void warnOfIdle(const Query &Asked, const Settings &Values,
                       bool IsReport, StringRef LeaseOption) {
  // A report always assigns leases of its own, and draws the phases of prl.
  std::vector<std::string> Simulated = Asked.Policies;
  if (IsReport)
    Simulated.emplace_back(policy::PRL);
  else if (Asked.Given && !Asked.Given->isPlain())
    replace(Simulated, GivenPolicy.str(), Asked.Given->Policy);
  Job Work = Job::simulating(Values, Simulated, !IsReport && Asked.Given);
  Work.excuse("assume");
  Work.excuse("leases");
  if (Values.Form == "hardware-trace" && Asked.Given && Asked.Given->isPlain())
    for (StringRef Name : SizeOptions)
      Work.excuse(Name);
  warnOfIdleOptions(Values, Work);
  if (!LeaseOption.empty() && none_of(Simulated, takesLeases))
    warnIdle(LeaseOption, "a policy with leases or marks");
}

Expected<RunResult>
carl::simulate(ArrayRef<std::string> Paths, Settings &Values, bool IsReport,
               function_ref<void(Query &, const CacheGeometry &)> Extend) {
  Programs In(Paths, Values);
  Expected<GivenLeases> Given = In.leases();
  Expected<Query> Asked = Given ? askFor(*Given, Values) : Given.takeError();
  if (Error E = Asked ? In.siteAddresses().moveInto(Asked->SiteAddresses)
                      : Asked.takeError())
    return E;
  if (Error E = IsReport ? chooseMachine(Values, Given->Book.has_value())
                         : Error::success())
    return E;
  auto File = In.open(IsReport || Asked->needsManyPasses(),
                      /*Explains=*/IsReport && !Values.Annotates);
  if (!File)
    return File.takeError();
  if (!(*File)->hasAccesses() && !std::exchange(Values.Machine, "").empty())
    warnIdle("--machine", "a trace");
  // Only the clock of plain leases counts write-backs.
  if (Given->Cache &&
      (Given->Book->isPlain()
           ? Given->Book->Upper != (*File)->upper()
           : Given->Book->Upper.Levels != (*File)->upper().Levels))
    warn(Given->File + ": its leases count time behind " +
         Given->Book->Upper.str() + ", but are simulated behind " +
         (*File)->upper().str());
  Expected<AssignOptions> Options = Given->Cache
                                        ? resolve(Values, *Given->Cache)
                                        : resolve(Values, (*File)->lineSize());
  if (Error E = Options ? resolveMachine(Values, Options->Cache.LineSize)
                              .moveInto(Asked->Machine)
                        : Options.takeError())
    return E;
  if (std::optional<LeaseBook> &Book = Asked->Given) {
    // --board implies a victim rule, but leaves that of given leases alone.
    AssignOptions Named = *Options;
    if (Values.Victim.empty())
      Named.Evict.reset();
    Book->Evict = Named.eviction(Book->Evict);
    if (Values.ProbabilityBits)
      Book->ProbabilityBits = Values.ProbabilityBits;
  }
  warnOfIdle(*Asked, Values, IsReport, In.leaseOption());

  Extend(*Asked, Options->Cache);
  Expected<RunResult> Result = Study(**File, *Options).answer(*Asked);
  if (!Result)
    return Result;
  warnOfUnknownSizes(Result->Sizes, Result->Source);
  if (!IsReport && Given->Book && Given->Book->Scaled &&
      !Values.Assumed.empty() &&
      none_of(Result->Sizes, [](const FunctionSizes &Each) {
        return Each.Source == SizeSource::Assumed;
      }))
    warnIdle("--assume", "scaled leases whose sizes the trace lacks");
  return Result;
}
