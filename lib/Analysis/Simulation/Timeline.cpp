//===- Timeline.cpp - The lease cache over time ---------------------------===//
//
// The run's length is not known until it ends. So moments start one access
// long, and whenever there are too many, neighbours join in pairs. The caches
// of threads that share none are drawn one after another.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Study.h"
#include "carl/Cache/LeaseCache.h"

using namespace llvm;
using namespace carl;

namespace {

class TimelineRecorder final : public Analysis {
public:
  TimelineRecorder(const AssignOptions &Options, const PolicyResult &Row)
      : Config(cacheConfig(Options)), Leases(*Row.Leases),
        Drawn{Row.Policy, unsigned(policyHas(Row.Policy, PolicyInfo::Phased)
                                       ? Options.Phases
                                       : 1)} {}

  Error take(const Batch &Part) override;
  Error finish(RunResult &Result) override {
    Result.Timelines.push_back(std::move(Drawn));
    return Error::success();
  }

private:
  struct CacheState {
    CacheState(const CacheConfig &Config, const LeaseBook &Leases)
        : Lines(Config, Leases.Evict),
          Schedule(Leases, Config.ProbabilityBits) {
      Lines.skipVacancyCount();
    }

    LeaseCache Lines;
    LeaseSchedule Schedule;
  };

  /// Many looks for each moment keep a loop's period from showing as a pattern
  /// of its own. But each costs as much as an access for every line.
  uint64_t looksPerMoment() const {
    return bit_floor(std::clamp<uint64_t>(Length / Config.Cache.Blocks, 1, 32));
  }
  void look(const LeaseCache &Cache);

  CacheConfig Config;
  LeaseBook Leases;
  Timeline Drawn;
  std::map<unsigned, CacheState> Caches;
  DenseSet<uint32_t> Entered;
  uint64_t Now = 0;
  /// The accesses of a moment.
  uint64_t Length = 1;
  /// Summed over the looks since the last moment.
  uint64_t Vacant = 0;
};

} // namespace

Error TimelineRecorder::take(const Batch &Part) {
  constexpr size_t MaxScopes = 24;
  for (const ScopeEvent &M : Part.Events)
    if (Entered.size() != MaxScopes && Entered.insert(M.Scope).second)
      Drawn.ScopeStarts.push_back(Now + M.Position);
  CacheState &Cache =
      Caches.try_emplace(Part.Cache, Config, Leases).first->second;
  Cache.Lines.extend(Part);
  Cache.Schedule.follow(
      Part, [&](ArrayRef<Touch> Rest, ArrayRef<LeaseRow> Rows) {
        while (!Rest.empty()) {
          uint64_t Spacing = Length / looksPerMoment();
          ArrayRef<Touch> Run = Rest.take_front(Spacing - Now % Spacing);
          Cache.Lines.run(Run, Rows);
          Rest = Rest.drop_front(Run.size());
          Now += Run.size();
          if (Now % Spacing == 0)
            look(Cache.Lines);
        }
      });
  if (Part.EndsCache)
    Caches.erase(Part.Cache);
  return Error::success();
}

void TimelineRecorder::look(const LeaseCache &Cache) {
  std::vector<uint64_t> Remaining = Cache.remainingLeases();
  Vacant += count(Remaining, 0);
  if (Now % Length)
    return;
  std::vector<Timeline::Moment> &Moments = Drawn.Moments;
  Moments.push_back(
      {Now, double(std::exchange(Vacant, 0)) / double(looksPerMoment()), {}});
  size_t Shown = std::min(Remaining.size(), Timeline::MaxLines);
  for (size_t I = 0; I != Shown; ++I)
    Moments.back().Remaining.push_back(Remaining[I * Remaining.size() / Shown]);
  if (Moments.size() != Timeline::MaxMoments)
    return;
  for (size_t I = 0; I != Moments.size(); I += 2) {
    Moments[I + 1].Vacant = (Moments[I].Vacant + Moments[I + 1].Vacant) / 2;
    Moments[I / 2] = std::move(Moments[I + 1]);
  }
  Moments.resize(Moments.size() / 2);
  Length *= 2;
}

Error carl::planTimelines(Study &Trace, const Query &Asked) {
  unsigned Left = Asked.DrawsTimelines ? 2 : 0;
  for (const PolicyResult &Row : Trace.result().Results) {
    if (Left && Row.Leases && !Row.Leases->Curves &&
        findPolicy(Row.Policy)->Table != TableKind::Marks) {
      Trace.add<TimelineRecorder>(Trace.options(), Row);
      --Left;
    }
  }
  return Error::success();
}
