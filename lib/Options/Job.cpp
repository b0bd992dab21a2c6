//===- Job.cpp - Which options have an effect -----------------------------===//

#include "carl/Options/Job.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

void Job::addLeaseCache(const Settings &Values) {
  Purposes.push_back(ForLeaseCaches);
  if (!Values.Victim.empty() &&
      !StringRef(Values.Victim).equals_insensitive("random"))
    Purposes.push_back(ForPools);
}

Job Job::assigning(const Settings &Values, const PolicyInfo &Policy) {
  Job Result;
  Result.Purposes = {ForCaches, ForTables, ForPolicies, ForAssigning,
                     Policy.Name};
  if (!Policy.has(PolicyInfo::ChoosesUniformLease))
    Result.Purposes.push_back(ForUnprofiledSites);
  Result.addLeaseCache(Values);
  return Result;
}

Job Job::compiling(const Settings &Values) {
  if (Values.Instrument)
    return recording();
  Job Result;
  if (!Values.LeaseFile.empty()) {
    Result.Purposes = {ForCaches, ForTables};
    if (Values.Scaled)
      append_values(Result.Purposes, ForStaticAnalysis, policy::PRL);
    Result.addLeaseCache(Values);
    return Result;
  }
  const PolicyInfo *Asked = findPolicy(Values.policy());
  const PolicyInfo *Uniform = findPolicy(policy::FUL);
  bool IsStatic =
      Values.Static || Values.Scaled || !Values.StaticOutput.empty();
  bool HasProfile = IsStatic || !Values.ProfileFile.empty();
  Result = assigning(Values, HasProfile && Asked ? *Asked : *Uniform);
  if (IsStatic)
    Result.Purposes.push_back(ForStaticAnalysis);
  if (!HasProfile && Asked != Uniform)
    erase(Result.Purposes, ForPolicies);
  return Result;
}

Job Job::simulating(const Settings &Values, ArrayRef<std::string> Policies,
                    bool HasTable) {
  Job Result;
  Result.Purposes = {ForCaches, ForPolicies, ForSimulating};
  for (const PolicyInfo &Policy : allPolicies()) {
    if (!is_contained(Policies, Policy.Name))
      continue;
    if (!HasTable || !Policy.takesTable()) {
      Result.Purposes.push_back(Policy.Name);
      if (Policy.Table != TableKind::None)
        Result.Purposes.push_back(ForAssigning);
    }
    if (Policy.has(PolicyInfo::DrawsNumbers))
      Result.Purposes.push_back(ForChance);
    if (Policy.Table != TableKind::Leases)
      continue;
    Result.Purposes.push_back(ForSimulatingLeases);
    if (!Values.Variable) {
      append_values(Result.Purposes, ForDrawingLeases, ForChance);
      Result.addLeaseCache(Values);
    }
  }
  return Result;
}

bool Job::uses(const OptionInfo &Option) const {
  return Option.Purposes.empty() || any_of(Option.Purposes, [&](StringRef P) {
           return is_contained(Purposes, P);
         });
}

std::vector<std::string> Job::idleOptions(const Settings &Values,
                                          StringRef Prefix) const {
  std::vector<std::string> Sentences;
  for (const Settings::Argument &Each : Values.Given) {
    if (uses(*Each.Option) || is_contained(Excused, Each.Option->Name))
      continue;
    ArrayRef<StringRef> Its = Each.Option->Purposes;
    std::string Sentence =
        (Prefix + Each.Option->Name + " has no effect here; it is for " +
         join(Its.drop_back(), ", ") + (Its.size() > 1 ? " or " : "") +
         Its.back())
            .str();
    if (!is_contained(Sentences, Sentence))
      Sentences.push_back(std::move(Sentence));
  }
  if (uses(optionNamed("uniform-lease")) && Values.UniformLease &&
      Values.UniformLease < Values.LeastLease)
    Sentences.push_back((Prefix + "uniform-lease has no effect here; " +
                         Prefix + "least-lease is longer, and holds")
                            .str());
  if (Values.UpperWriteBacks && Values.UpperLevels.empty())
    Sentences.push_back(
        (Prefix + "upper-write-backs has no effect without " + Prefix + "upper")
            .str());
  return Sentences;
}
