//===- Trainer.cpp - Leases from a profile or a trace ---------------------===//

#include "carl/Analysis/Study.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace carl;

namespace {

class Loader final : public Analysis {
public:
  Loader(StringRef Name, MemoryTrace &Into)
      : Analysis(UsesAccesses), Name(Name), Into(Into) {}

  Error take(const Batch &Part) override {
    constexpr size_t MaxAccesses = size_t(1) << 29;
    if (Into.Touches.size() + Part.Accesses.size() > MaxAccesses ||
        Into.Events.size() + Into.Sizes.size() > MaxAccesses / 4)
      return fileError(Name, "has more than 2^29 accesses, too many to search "
                             "on; trace a smaller input or a --region");
    for (const ScopeEvent &Event : Part.Events)
      Into.Events.emplace_back(Event).Position += Into.Touches.size();
    for (const SizeEvent &Event : Part.Sizes)
      Into.Sizes.emplace_back(Event).Position += Into.Touches.size();
    Numbers.number(Part.Accesses, Into.Touches);
    return Error::success();
  }
  Error finish(RunResult &Result) override {
    Into.Blocks = Numbers.blocks();
    Into.Program = Result.Program;
    return Error::success();
  }

private:
  StringRef Name;
  MemoryTrace &Into;
  /// Unlike the driver's, these numbers hold for all threads.
  BlockNumbering Numbers;
};

} // namespace

ProfileKind carl::profileFor(const PolicyInfo &Policy, const Tuning &Options) {
  return {unsigned(Policy.has(PolicyInfo::Scoped)
                       ? Options.Stretches.value_or(1)
                       : 1),
          Policy.has(PolicyInfo::ChargesCrossings), /*BySet=*/true,
          /*WriteBacks=*/Policy.isPlain()};
}

bool carl::needsTrace(const PolicyInfo &Policy, const Tuning &Options) {
  return Policy.Source == PolicySource::Trained ||
         profileFor(Policy, Options).Stretches > 1;
}

void Study::foreseeTrace() {
  if (!Loaded)
    add<Loader>(File.name(), Loaded.emplace());
}

Expected<const MemoryTrace &> Study::trace() {
  foreseeTrace();
  if (Loaded->Program.Sites.empty())
    if (Error E = read())
      return E;
  return *Loaded;
}

void Study::foresee(const PolicyInfo &Policy) {
  foresee(profileFor(Policy, Options));
  if (Policy.has(PolicyInfo::Searches))
    foreseeTrace();
}

Expected<Trained> Study::assign(StringRef Policy,
                                std::shared_ptr<const Profile> P) const {
  AssignOptions Named = Options;
  Named.Policy = Policy;
  Expected<Assignment> Leases = assignLeases(*P, Named);
  if (!Leases)
    return fileError(File.name(), toString(Leases.takeError()));
  return Trained{std::move(P), std::move(*Leases)};
}

Expected<Trained> Study::train(const PolicyInfo &Policy) {
  assert(Policy.makesTable() && "there is nothing to train");
  if (auto Known = Tables.find(Policy.Name); Known != Tables.end())
    return Known->second;
  foresee(Policy);
  Trained Made;
  if (Policy.Source == PolicySource::Assigned) {
    auto P = profile(profileFor(Policy, Options));
    if (Error E = P ? assign(Policy.Name, *P).moveInto(Made) : P.takeError())
      return E;
    return Tables[Policy.Name] = std::move(Made);
  }
  if (Error E = CacheModel::checkSize(Options.Cache))
    return E;
  TrainFn *Train = StringSwitch<TrainFn *>(Policy.Name)
#define CARL_TRAINED(Name, Function, ...) .Case(Name, Function)
#include "carl/Options/Policies.def"
      ;
  if (Error E = Train(*this).moveInto(Made))
    return E;
  Made.Leases.Policy = Policy.Name;
  if (Error E = applyDefaultLease(Options, Made.Leases))
    return E;
  return Tables[Policy.Name] = std::move(Made);
}
