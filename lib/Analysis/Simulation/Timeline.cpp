//===- Timeline.cpp - The lease cache over time ---------------------------===//
//
// The run's length is not known until it ends. So moments start one access
// long, and whenever there are too many, neighbours join in pairs. If threads
// share no cache, a moment shows that of the thread whose turn it is.
//
//===----------------------------------------------------------------------===//

#include "Simulation.h"
#include "carl/Cache/LeaseCache.h"

using namespace llvm;
using namespace carl;

namespace {

class TimelineRecorder final : public Simulation {
public:
  TimelineRecorder(size_t Row, const CacheMaker &Make,
                   std::unique_ptr<MissLog> Log, uint64_t Blocks,
                   Timeline Empty)
      : Simulation(Row, Make, std::move(Log)), Blocks(Blocks),
        Drawn(std::move(Empty)) {}

  Error finish(RunResult &Result) override {
    Result.Timelines.push_back(std::move(Drawn));
    return Simulation::finish(Result);
  }

private:
  void play(CacheModel &Model, const Batch &Part) override;
  /// Many looks for each moment keep a loop's period from showing as a pattern
  /// of its own. But each costs as much as an access for every line.
  uint64_t looksPerMoment() const {
    return bit_floor(std::clamp<uint64_t>(Length / Blocks, 1, 32));
  }
  void look(const LeaseCache &Cache);

  uint64_t Blocks;
  Timeline Drawn;
  DenseSet<uint32_t> Entered;
  uint64_t Now = 0;
  /// The accesses of a moment.
  uint64_t Length = 1;
  /// Summed over the looks since the last moment.
  uint64_t Vacant = 0;
};

} // namespace

void TimelineRecorder::play(CacheModel &Model, const Batch &Part) {
  constexpr size_t MaxScopes = 24;
  for (const ScopeEvent &M : Part.Events)
    if (Entered.size() != MaxScopes && Entered.insert(M.Scope).second)
      Drawn.ScopeStarts.push_back(Now + M.Position);
  auto &Cache = static_cast<ScheduledLeaseCache &>(Model);
  Cache.hardware().extend(Part);
  Cache.schedule().follow(
      Part, [&](ArrayRef<Touch> Rest, ArrayRef<LeaseRow> Rows) {
        while (!Rest.empty()) {
          uint64_t Spacing = Length / looksPerMoment();
          ArrayRef<Touch> Run = Rest.take_front(Spacing - Now % Spacing);
          Cache.hardware().run(Run, Rows);
          Rest = Rest.drop_front(Run.size());
          Now += Run.size();
          if (Now % Spacing == 0)
            look(Cache.hardware());
        }
      });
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

void carl::addTimeline(Study &Trace, size_t Row, const CacheMaker &Make,
                       std::unique_ptr<MissLog> Log) {
  Timeline Empty = {Trace.result().Results[Row].Policy};
  if (policyHas(Empty.Policy, PolicyInfo::Phased))
    Empty.Phases = Trace.options().Phases;
  Trace.add<TimelineRecorder>(Row, Make, std::move(Log),
                              Trace.options().Cache.Blocks, Empty);
}
