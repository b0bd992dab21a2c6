//===- Trainer.cpp - Leases from a profile or a trace ---------------------===//

#include "carl/Tune/Trainer.h"
#include "UniformSweep.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Searches[] = {"best-ful"};

CacheConfig TrainingOptions::config(uint64_t Seed) const {
  CacheConfig Config = {Assign.Cache, Seed};
  Config.ProbabilityBits =
      Assign.Limits.ProbabilityBits.value_or(Config.ProbabilityBits);
  return Config;
}

std::vector<StringRef> carl::trainedPolicies() {
  std::vector<StringRef> Names = assignedPolicies();
  append_range(Names, Searches);
  return Names;
}

bool carl::isSearch(StringRef Policy) { return is_contained(Searches, Policy); }

bool carl::needsManyPasses(StringRef Policy) { return isSearch(Policy); }

Expected<Trained> Trainer::assign(StringRef Policy) {
  if (!Recorded) {
    Expected<Profile> P = File.profile();
    if (!P)
      return P.takeError();
    Recorded = std::make_shared<Profile>(std::move(*P));
  }
  AssignOptions Assign = Options.Assign;
  Assign.Policy = Policy;
  Expected<Assignment> Leases = assignLeases(*Recorded, Assign);
  if (!Leases)
    return fileError(File.name(), toString(Leases.takeError()));
  return Trained{Recorded, std::move(*Leases)};
}

Expected<Trained> Trainer::search(StringRef Policy) {
  if (!Loaded)
    if (Error E = MemoryTrace::load(File).moveInto(Loaded))
      return E;
  Expected<Trained> Result = assign("ful");
  if (!Result)
    return Result;
  Assignment &Leases = Result->Leases;
  Leases.Policy = Policy;
  Leases.makeUniform(sweepUniformLease(*Loaded, *Recorded, Options));
  return Result;
}

Expected<Trained> Trainer::train(StringRef Policy) {
  return isSearch(Policy) ? search(Policy) : assign(Policy);
}
