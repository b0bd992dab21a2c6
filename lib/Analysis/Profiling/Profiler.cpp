//===- Profiler.cpp - The profile of a trace ------------------------------===//
//
// A thread that shares no cache has a profile of its own. When those of long
// traces are added up they lose their detail by set, so leases are then
// budgeted for the cache as a whole.
//
//===----------------------------------------------------------------------===//

#include "Stretches.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

namespace {

/// Profiles each cache under study by itself, and adds the profiles up.
class Profiler final : public Analysis {
public:
  Profiler(const Study &Trace, ProfileDetail Detail, bool KeepsWriteBacks,
           std::shared_ptr<const Profile> &Into,
           std::optional<StretchStarts> Stretches = {})
      : Analysis(UsesAccesses), File(Trace.file()), Detail(Detail),
        KeepsWriteBacks(KeepsWriteBacks), Stretches(std::move(Stretches)),
        Into(Into) {}

  Error take(const Batch &Part) override;
  Error finish(RunResult &Result) override {
    Sum->Upper = Result.Upper;
    if (!Result.Upper.empty())
      Sum->IssuedAccesses = Result.WarmUp + Result.Accesses;
    Into = std::make_shared<Profile>(std::move(*Sum));
    return Error::success();
  }

private:
  struct CacheState {
    explicit CacheState(ProfileDetail Detail) : Builder(Detail) {}

    ProfileBuilder Builder;
    /// By block.
    std::vector<uint16_t> Sets;
    uint32_t Stretch = 0;
  };

  void record(CacheState &Cache, const Batch &Part, size_t Begin, size_t End);

  const TraceFile &File;
  ProfileDetail Detail;
  bool KeepsWriteBacks;
  std::optional<StretchStarts> Stretches;
  std::map<unsigned, CacheState> Caches;
  std::optional<Profile> Sum;
  std::shared_ptr<const Profile> &Into;
};

} // namespace

void Profiler::record(CacheState &Cache, const Batch &Part, size_t Begin,
                      size_t End) {
  SmallVector<ProfileBuilder::Tick, 1024> Ticks;
  for (; Begin != End; Cache.Builder.add(Ticks)) {
    Ticks.resize_for_overwrite(std::min(End - Begin, Ticks.capacity()));
    size_t Kept = 0;
    for (size_t Until = Begin + Ticks.size(); Begin != Until; ++Begin) {
      Touch T = Part.Touches[Begin];
      Ticks[Kept] = {T.Block, T.Site,
                     Stretches ? Cache.Stretch : Part.Accesses[Begin].Scope,
                     Detail.Sets == 1 ? 0u : Cache.Sets[T.Block]};
      Kept += KeepsWriteBacks ? !T.isOwn() : T.isAwaited();
    }
    Ticks.truncate(Kept);
  }
}

Error Profiler::take(const Batch &Part) {
  CacheState &Cache = Caches.try_emplace(Part.Cache, Detail).first->second;
  for (uint64_t Block : Part.Blocks.drop_front(Cache.Sets.size()))
    Cache.Sets.push_back(Block % Detail.Sets);
  size_t Done = 0;
  for (const ScopeEvent &Event :
       Part.Events.take_front(Stretches ? SIZE_MAX : 0)) {
    record(Cache, Part, std::exchange(Done, Event.Position), Event.Position);
    auto Start = Stretches->Numbers.find({Event.Scope, Event.Iteration});
    if (!Event.Iteration)
      Cache.Stretch = Event.Scope;
    else if (Start != Stretches->Numbers.end())
      Cache.Stretch = Start->second;
  }
  if (Part.Role == AccessBatch::Counted)
    record(Cache, Part, Done, Part.Touches.size());
  if (!Part.EndsCache)
    return Error::success();

  Profile Own = Cache.Builder.finish(
      Stretches ? Stretches->Program : Part.Program, File.lineSize());
  Caches.erase(Part.Cache);
  if (!Sum)
    Sum = std::move(Own);
  else if (Error E = mergeProfiles(*Sum, Own, /*KeepsDetail=*/true))
    return fileError(File.name(), toString(std::move(E)));
  return Error::success();
}

/// Also makes \p Kind equal to any other that gives the same profile.
static ProfileDetail detailOf(ProfileKind &Kind, const Study &Trace) {
  const CacheGeometry &Cache = Trace.options().Cache;
  Kind.WriteBacks |= !Trace.file().mayHaveWriteBacks();
  uint64_t Sets = Cache.sets();
  Kind.BySet &= Sets > 1 && Sets <= ProfileDetail::MaxSets;
  return {Kind.BySet ? uint32_t(Sets) : 1, Kind.Crossings};
}

void Study::foresee(ProfileKind Kind) {
  ProfileDetail Detail = detailOf(Kind, *this);
  if (File.hasAccesses() && Kind.Stretches == 1 && !Profiles.count(Kind))
    add<Profiler>(*this, Detail, Kind.WriteBacks, Profiles[Kind]);
}

Expected<std::shared_ptr<const Profile>> Study::profile(ProfileKind Kind) {
  foresee(Kind);
  ProfileDetail Detail = detailOf(Kind, *this);
  std::shared_ptr<const Profile> &Known = Profiles[Kind];
  if (Known)
    return Known;
  if (!Kind.WriteBacks && !File.hasAccesses())
    File.warn("counts write-backs as accesses, which graded and compact leases "
              "do not; for better ones give a trace, or record it without "
              "--upper-write-backs");
  if (Kind.Stretches > 1) {
    Expected<StretchStarts> Starts = cutStretches(*this, Kind.Stretches);
    if (!Starts)
      return Starts.takeError();
    add<Profiler>(*this, Detail, Kind.WriteBacks, Known, std::move(*Starts));
  }
  if (Error E =
          File.hasAccesses() ? read() : File.profile(Detail).moveInto(Known))
    return E;
  return Known;
}
