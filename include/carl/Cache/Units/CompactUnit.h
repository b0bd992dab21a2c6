//===- CompactUnit.h - Replacement by compact leases ------------*- C++ -*-===//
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
// In a 2M cache the states take 12K bytes and the slots 1.5K. Slots have no
// tags, and one that is unused holds the default hint. The duel and the sweeper
// need 31 bits more, and PrefetchSources about 200 bytes. Programs that share a
// cache have slots of their own.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_COMPACTUNIT_H
#define CARL_CACHE_UNITS_COMPACTUNIT_H

#include "carl/Cache/Units/Duel.h"
#include "carl/Cache/Units/Unit.h"
#include "carl/Lease/Countdown.h"
#include <vector>

namespace carl {

class CompactUnit {
public:
  CompactUnit(uint32_t Sets, uint32_t Ways, bool IsFirstLevel)
      : Ways(Ways), States(size_t(Sets) * Ways), Guard(Sets),
        Period(countdown::sweepPeriod(Ways, IsFirstLevel)) {}

  void hit(const UnitRequest &R, uint32_t Line) {
    if (!R.isAwaited())
      return;
    States[Line] = Guard.obeys(R.Set) ? countdown::afterHit(R.Lease.Curve)
                                      : countdown::ReusedHint;
    tick();
  }

  uint32_t miss(const UnitRequest &R, uint32_t EmptyLine) {
    bool Obeys = Guard.obeys(R.Set);
    uint8_t Hint = R.isWriteBack()          ? 0
                   : R.isAwaited() && Obeys ? R.Lease.Curve
                                            : countdown::NeutralHint;
    uint32_t Line = EmptyLine != NoLine ? EmptyLine
                    : Obeys             ? leastGraded(R, Hint)
                                        : age(R.Set);
    if (Line != NoLine)
      States[Line] = Hint;
    if (R.isAwaited()) {
      Guard.fetched(R.Set);
      tick();
    }
    return Line;
  }

private:
  uint32_t leastGraded(const UnitRequest &R, uint8_t Hint) const {
    using countdown::Grades;
    const uint8_t *Victim = &States[R.Set * Ways], *End = Victim + Ways;
    for (const uint8_t *State = Victim; *Victim && State != End; ++State)
      Victim = Grades[*State] < Grades[*Victim] ? State : Victim;
    return R.MayBypass && R.isAwaited() && *Victim &&
                   Grades[Hint] <= Grades[*Victim]
               ? NoLine
               : Victim - States.data();
  }

  uint32_t age(uint32_t Set) {
    uint8_t *First = &States[Set * Ways], *End = First + Ways;
    uint8_t *Victim = std::min_element(First, End);
    std::for_each(First, End,
                  [Least = *Victim](uint8_t &State) { State -= Least; });
    return Victim - States.data();
  }

  void tick() {
    if (++Waited != Period)
      return;
    Waited = 0;
    uint8_t *First = &States[Next];
    std::for_each(First, First + Ways, [Lap = Lap](uint8_t &State) {
      State = countdown::afterLap(State, Lap);
    });
    Next += Ways;
    if (Next == States.size()) {
      Next = 0;
      Lap = (Lap + 1) % countdown::Laps;
    }
  }

  uint32_t Ways;
  std::vector<uint8_t> States;
  Duel Guard;
  uint64_t Period;
  /// The requests since the sweeper last moved, and the first line of the set
  /// that it visits next.
  uint64_t Waited = 0;
  uint32_t Next = 0;
  unsigned Lap = 0;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_COMPACTUNIT_H
