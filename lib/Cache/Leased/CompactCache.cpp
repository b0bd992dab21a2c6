//===- CompactCache.cpp - The cache for compact leases --------------------===//
//
// Each line has a state of three bits, which an access sets to the hint in its
// instruction's slot. A sweeper goes round the sets, one set every few
// requests, and counts the states down. So the states can be in a RAM, of which
// a request reads and writes one row, and the sweeper another. A miss in a full
// set takes the first line of least grade. It bypasses the cache if that grade
// is above 0 and the newcomer's is no higher.
//
// A set that the duel tells not to obey acts as SRRIP does. It takes the first
// line of least state, and lowers all its states by that one.
//
// Hardware that is to agree with this must keep its order: the request is
// served, with the duel's counter as it was before; then the duel counts it;
// then the sweeper moves, if that is due.
//
//===----------------------------------------------------------------------===//

#include "Duel.h"
#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/Lines.h"
#include "carl/Lease/Countdown.h"

using namespace llvm;
using namespace carl;
using namespace carl::countdown;

namespace {

class CompactCache final : public CacheModel {
public:
  CompactCache(const CacheConfig &Config, LeaseBook Leases)
      : Contents(Config), States(Contents.size()), Guard(Config.Cache.sets()),
        Period(sweepPeriod(Contents.ways(), Leases.Upper.empty())),
        Schedule(std::move(Leases), /*ProbabilityBits=*/0, Config.IsBlind) {}

  void simulate(const TouchBatch &Batch) override;
  CacheStats stats() const override { return Contents.stats(); }

private:
  void miss(Touch T, uint32_t Set, bool Obeys, uint8_t Hint);
  void sweep();

  Lines Contents;
  std::vector<uint8_t> States;
  Duel Guard;
  uint64_t Period;
  LeaseSchedule Schedule;
  /// The requests since the sweeper last moved, and the first line of the set
  /// that it visits next.
  uint64_t Waited = 0;
  uint32_t Next = 0;
  unsigned Lap = 0;
};

} // namespace

void CompactCache::miss(Touch T, uint32_t Set, bool Obeys, uint8_t Hint) {
  if (T.isAwaited())
    Guard.fetched(Set);
  MutableArrayRef<uint8_t> InSet(&States[Contents.firstLine(Set)],
                                 Contents.ways());
  uint8_t *Victim = InSet.begin();
  if (!Contents.isFull(Set)) {
    Victim = &States[Contents.takeEmptyLine(Set)];
  } else if (Obeys) {
    for (uint8_t *State = Victim; *Victim && State != InSet.end(); ++State)
      Victim = Grades[*State] < Grades[*Victim] ? State : Victim;
    if (T.isAwaited() && *Victim && Grades[Hint] <= Grades[*Victim])
      return Contents.bypass(T);
  } else {
    Victim = min_element(InSet);
    uint8_t Least = *Victim;
    for (uint8_t &State : InSet)
      State -= Least;
  }
  Contents.replace(T, Victim - States.data());
  *Victim = Hint;
}

void CompactCache::sweep() {
  for (uint8_t &State : MutableArrayRef(&States[Next], Contents.ways()))
    State = afterLap(State, Lap);
  Next += Contents.ways();
  if (Next == States.size()) {
    Next = 0;
    Lap = (Lap + 1) % Laps;
  }
}

void CompactCache::simulate(const TouchBatch &Batch) {
  Contents.extend(Batch);
  Lines::Finder Find = Contents.finder();
  Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
    for (Touch T : Part) {
      uint32_t Set = Contents.setOf(T), Line = Find.lookUp(T);
      if (LLVM_UNLIKELY(!T.isAwaited())) {
        if (Line == Lines::None)
          miss(T, Set, Guard.obeys(Set), T.isWriteBack() ? 0 : NeutralHint);
        continue;
      }
      bool Obeys = Guard.obeys(Set);
      if (LLVM_UNLIKELY(Line == Lines::None))
        miss(T, Set, Obeys, Obeys ? Rows[T.Site].Curve : NeutralHint);
      else
        States[Line] = Obeys ? afterHit(Rows[T.Site].Curve) : ReusedHint;
      if (++Waited == Period) {
        Waited = 0;
        sweep();
      }
    }
  });
}

std::unique_ptr<CacheModel> carl::createCompactCache(const CacheConfig &Config,
                                                     LeaseBook Leases) {
  return std::make_unique<CompactCache>(Config, std::move(Leases));
}
