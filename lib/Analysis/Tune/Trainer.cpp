//===- Trainer.cpp - Leases from a profile or a trace ---------------------===//

#include "carl/Analysis/Trainer.h"
#include "Stretches.h"
#include "carl/Cache/PACMAN.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace carl;

static unsigned stretchesOf(const PolicyInfo &Policy, const Tuning &Options) {
  return Policy.has(PolicyInfo::Scoped) ? Options.Stretches.value_or(1) : 1;
}

bool carl::needsTrace(const PolicyInfo &Policy, const Tuning &Options) {
  return Policy.Source == PolicySource::Trained ||
         stretchesOf(Policy, Options) > 1;
}

Expected<std::shared_ptr<const Profile>> Trainer::profile(unsigned Stretches,
                                                          bool Crossings) {
  std::shared_ptr<const Profile> &Known = Profiles[{Stretches, Crossings}];
  if (Known)
    return Known;
  uint64_t Sets = Options.Cache.sets();
  ProfileDetail Detail = {Sets <= ProfileDetail::MaxSets ? uint32_t(Sets) : 1,
                          Crossings};
  Expected<Profile> P = Stretches > 1
                            ? profileStretches(File, Stretches, Detail)
                            : File.profile(Detail);
  if (!P)
    return P.takeError();
  return Known = std::make_shared<Profile>(std::move(*P));
}

Expected<const MemoryTrace &> Trainer::trace() {
  if (!Loaded)
    if (Error E = MemoryTrace::load(File).moveInto(Loaded))
      return E;
  return *Loaded;
}

Expected<Trained> Trainer::assign(StringRef Policy,
                                  std::shared_ptr<const Profile> P) const {
  AssignOptions Named = Options;
  Named.Policy = Policy;
  Expected<Assignment> Leases = assignLeases(*P, Named);
  if (!Leases)
    return fileError(File.name(), toString(Leases.takeError()));
  return Trained{std::move(P), std::move(*Leases)};
}

Expected<Trained> Trainer::train(const PolicyInfo &Policy) {
  assert(Policy.makesTable() && "there is nothing to train");
  if (Policy.Source == PolicySource::Assigned) {
    auto P = profile(stretchesOf(Policy, Options),
                     Policy.has(PolicyInfo::ChargesCrossings));
    if (!P)
      return P.takeError();
    return assign(Policy.Name, std::move(*P));
  }
  if (Error E = CacheModel::checkSize(Options.Cache))
    return E;
  TrainFn *Train = StringSwitch<TrainFn *>(Policy.Name)
#define CARL_TRAINED(Name, Function, ...) .Case(Name, Function)
#include "carl/Options/Policies.def"
      ;
  Expected<Trained> Result = Train(*this);
  if (!Result)
    return Result;
  Result->Leases.Policy = Policy.Name;
  if (Error E = applyDefaultLease(Options, Result->Leases))
    return E;
  return Result;
}

Expected<Comparison> carl::trainAndCompare(TraceFile &File,
                                           const ComparisonOptions &Options) {
  Trainer Source(File, Options.Training);
  return trainAndCompare(Source, Options);
}

Expected<Comparison> carl::trainAndCompare(Trainer &Source,
                                           const ComparisonOptions &Options) {
  return compare(Source.file(), Options,
                 [&](const PolicyInfo &Policy) -> Expected<LeaseBook> {
                   Expected<Trained> Result = Source.train(Policy);
                   if (!Result)
                     return Result.takeError();
                   return LeaseBook(Result->Recorded->Program, Result->Leases);
                 });
}

Expected<Trained> carl::trainPACMAN(Trainer &Source) {
  auto P = Source.profile();
  if (!P)
    return P.takeError();
  // Marked sites also have the uniform lease, for a lease cache.
  Expected<Trained> Result = Source.assign("ful", *P);
  if (!Result)
    return Result;
  if (Error E = markMRUSites(Source.file(), (*P)->Program, Source.options(),
                             Result->Leases))
    return E;
  return Result;
}
