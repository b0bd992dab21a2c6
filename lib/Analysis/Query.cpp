//===- Query.cpp - What is asked of a run ---------------------------------===//

#include "carl/Analysis/Query.h"
#include "carl/Analysis/Study.h"
#include "carl/Options/PolicyRegistry.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

bool carl::takesLeases(StringRef Policy) {
  const PolicyInfo *Info = findPolicy(Policy);
  return Info && Info->takesTable();
}

Error Query::check(const Tuning &Options) const {
  if (Options.Variable && Options.memory().endsInPrefetcher())
    return createStringError(
        "the variable-size cache has no prefetcher of its own; end --prefetch "
        "with none, or drop --variable");
  for (const std::string &Name : Policies) {
    const PolicyInfo *Policy = findPolicy(Name);
    if (!Policy)
      return createStringError("unknown policy '" + Name + "'; choose from " +
                               join(simulatedPolicies(), ", "));
    bool IsPlain =
        Given && Policy->takesTable() ? Given->isPlain() : Policy->isPlain();
    if (!IsPlain && Options.Variable)
      return createStringError(
          "graded and compact leases need a cache of fixed size; drop "
          "--variable");
    if (SampleRate > 1 && !isGiven(Name) &&
        (Policy->Source == PolicySource::Foresight ||
         needsTrace(*Policy, Options)))
      return createStringError("'" + Name +
                               "' needs every access; drop it or --sample");
    if (Given)
      continue;
    if (Policy->Source == PolicySource::Given)
      return createStringError(
          "the policy '" + Name + "' needs " +
          (Policy->Table == TableKind::Marks
               ? "marks from --mru-sites, --leases or --binary"
               : "--leases, or a --binary with a lease table"));
    if (Options.Variable && Policy->has(PolicyInfo::Searches))
      return createStringError("'" + Name +
                               "' searches for the fixed-size cache; drop it "
                               "or --variable");
  }
  if (Given && GivenFor.empty() && count_if(Policies, takesLeases) > 1)
    return createStringError("the leases come from " + GivenFile +
                             ", so name only one lease policy");
  return Error::success();
}

bool Query::needsManyPasses() const {
  return Curves.playsLeases() || any_of(Policies, [&](StringRef Name) {
           const PolicyInfo &Policy = *findPolicy(Name);
           return Policy.Source == PolicySource::Foresight ||
                  (Policy.makesTable() && !isGiven(Name));
         });
}

void Query::addReport(bool ChosePolicy) {
  bool HasLeases = any_of(Policies, takesLeases);
  if (!HasLeases)
    add(Given ? GivenPolicy : DefaultPolicy);
  GivenFor = Shown = *find_if(Policies, takesLeases);
  Subject = HasLeases ? Shown : Policies.front();
  if (!Machine.empty() && !ChosePolicy)
    Subject = policy::LRU;
  if (!has(policy::LRU))
    Policies.insert(Policies.begin(), policy::LRU.str());
  add(policy::OPT);
  SplitsMisses = true;
}

StringRef carl::drawnBeside(StringRef Policy) {
  return Policy == policy::CARL ? policy::PRL : policy::CARL;
}

void Query::addCharts() {
  if (count_if(Policies, takesLeases) == 1)
    Policies.insert(std::next(find(Policies, Shown)), drawnBeside(Shown).str());
  Curves.Names = {policy::LRU, policy::OPT, policy::FUL, "carl-avg",
                  "carl-max"};
  Histories = {policy::LRU.str(), Shown, Subject};
  Curves.MaySample = Explains = true;
  // The other charts need to see the run with no gap.
  DrawsTimelines = SampleRate == 1;
  if (SampleRate > 1)
    Curves.Names = {policy::LRU};
}
