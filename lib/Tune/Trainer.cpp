//===- Trainer.cpp - Leases from a profile or a trace ---------------------===//

#include "carl/Tune/Trainer.h"
#include "Search.h"
#include "Stretches.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Searches[] = {"best-ful", "tuned", "best"};

CacheConfig TrainingOptions::config(uint64_t Seed) const {
  CacheConfig Config = {Assign.Cache, Seed};
  Config.ProbabilityBits =
      Assign.Limits.ProbabilityBits.value_or(Config.ProbabilityBits);
  return Config;
}

std::vector<StringRef> carl::trainedPolicies() {
  std::vector<StringRef> Names = assignedPolicies();
  append_range(Names, Searches);
  Names.push_back("pacman");
  return Names;
}

bool carl::isSearch(StringRef Policy) { return is_contained(Searches, Policy); }

static unsigned stretchesOf(StringRef Policy, const TrainingOptions &Options) {
  if (Policy == "best")
    return Options.Stretches.value_or(16);
  return Policy == "shel" || Policy == "cshel" ? Options.Stretches.value_or(1)
                                               : 1;
}

bool carl::needsTrace(StringRef Policy, const TrainingOptions &Options) {
  return isSearch(Policy) || Policy == "pacman" ||
         stretchesOf(Policy, Options) > 1;
}

bool carl::prefersTrace(StringRef Policy, const TrainingOptions &Options) {
  return needsTrace(Policy, Options) || Policy == "cshel" ||
         Options.Assign.Cache.sets() > 1;
}

Expected<std::shared_ptr<const Profile>> Trainer::profile(unsigned Stretches,
                                                          bool Crossings) {
  std::shared_ptr<const Profile> &Known = Profiles[{Stretches, Crossings}];
  if (Known)
    return Known;
  uint64_t Sets = Options.Assign.Cache.sets();
  ProfileDetail Detail = {Sets <= ProfileDetail::MaxSets ? uint32_t(Sets) : 1,
                          Crossings};
  Expected<Profile> P = Stretches > 1
                            ? profileStretches(File, Stretches, Detail)
                            : File.profile(Detail);
  if (!P)
    return P.takeError();
  return Known = std::make_shared<Profile>(std::move(*P));
}

Expected<Trained> Trainer::named(Expected<Trained> Result) const {
  if (!Result)
    return fileError(File.name(), toString(Result.takeError()));
  return Result;
}

Expected<Trained> Trainer::search(StringRef Policy) {
  if (Error E = CacheModel::checkSize(Options.Assign.Cache))
    return E;
  if (!Loaded)
    if (Error E = MemoryTrace::load(File).moveInto(Loaded))
      return E;
  SearchInput Input = {*Loaded, Options, nullptr, nullptr};
  if (Error E = profile(1, false).moveInto(Input.Whole))
    return E;
  if (Error E = profile(stretchesOf(Policy, Options), false)
                    .moveInto(Input.Stretched))
    return E;
  return named(Policy == "best"    ? searchBest(Input)
               : Policy == "tuned" ? searchTuned(Input)
                                   : searchUniform(Input));
}

Expected<Trained> Trainer::train(StringRef Policy) {
  if (isSearch(Policy))
    return search(Policy);
  auto P = profile(stretchesOf(Policy, Options), Policy == "cshel");
  if (!P)
    return P.takeError();
  AssignOptions Assign = Options.Assign;
  // Sites that pacman marks also have the uniform lease, for a lease cache.
  Assign.Policy = Policy == "pacman" ? "ful" : Policy;
  Expected<Assignment> Leases = assignLeases(**P, Assign);
  if (!Leases)
    return named(Leases.takeError());
  Leases->Policy = Policy;
  if (Policy == "pacman")
    if (Error E = markMRUSites(File, (*P)->Program, Options.Marking, *Leases))
      return E;
  return Trained{*P, std::move(*Leases)};
}
