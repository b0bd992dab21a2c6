//===- GradedUnit.h - Replacement by graded leases --------------*- C++ -*-===//
//
// Each line has the curve of the site that touched it last, and an age. A miss
// in a full set evicts the line of least worth, and of those the oldest. It
// bypasses the cache if the newcomer, at age 0, is worth less than every line.
//
// A curve is for all of a site's blocks, though some may be far more popular
// than others. So if the table asks for the duel, each of a line's first few
// hits also adds to its worth. A set that the duel tells not to obey evicts its
// oldest line.
//
// The hardware keeps only the code of an age. The simulator keeps the time of
// the last touch, from which carl_age_code gives that very code.
//
// So a line needs 17 bits: 6 for its curve, 9 for its age and 2 for its hits.
// In a 2M cache that is 68K bytes, and 64 curves of 464 worths of 10 bits take
// 36K more, beside the address and curve of each entry. Mockingjay needs 31K
// there: 5 bits a line, 2,048 predictions of 8 bits, and a history of 2,560
// accesses of 30. A miss reads one worth for each way, and in a set of more
// than MaxCompared ways the simulator compares only so many, and says so.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_GRADEDUNIT_H
#define CARL_CACHE_UNITS_GRADEDUNIT_H

#include "carl/Cache/Units/Duel.h"
#include "carl/Cache/Units/Unit.h"
#include "carl/lease_table.h"
#include <vector>

namespace carl {

class GradedUnit {
public:
  /// The worths begin with two curves of the hardware's own: that of a line
  /// which was written back, and that of one which waits for the demand it was
  /// prefetched for.
  static constexpr uint32_t Worthless = 0, Waiting = CARL_AGE_CODES;
  static constexpr uint32_t MaxCompared = 512;

  GradedUnit(uint32_t Sets, uint32_t Ways, bool Duels)
      : Ways(Ways), States(size_t(Sets) * Ways), Guard(Duels ? Sets : 0),
        MaxBonus(Duels ? CountedHits * BonusPerHit : 0) {}

  /// All the curves, one after another. They must last until the next call.
  void setWorths(const uint16_t *Curves) { Worths = Curves; }

  void hit(const UnitRequest &R, uint32_t Line) {
    if (R.isAwaited())
      States[Line] = {
          ++Now, R.Lease.Curve,
          MaxBonus ? std::min(States[Line].Bonus + BonusPerHit, MaxBonus) : 0};
  }

  uint32_t miss(const UnitRequest &R, uint32_t EmptyLine) {
    if (R.isAwaited()) {
      ++Now;
      Guard.fetched(R.Set);
    }
    uint32_t Line = EmptyLine != NoLine ? EmptyLine : victim(R);
    if (Line != NoLine)
      States[Line] = {Now, R.isAwaited()     ? R.Lease.Curve
                           : R.isWriteBack() ? Worthless
                                             : Waiting};
    return Line;
  }

private:
  static constexpr uint32_t CountedHits = 3, BonusPerHit = CARL_WORTH_STEPS / 4;

  struct LineState {
    uint64_t Touched = 0;
    uint32_t Curve = 0;
    /// What its hits add to the code of its worth.
    uint32_t Bonus = 0;
  };

  uint32_t victim(const UnitRequest &R) {
    uint32_t Count = std::min(Ways, MaxCompared);
    uint32_t First = R.Set * Ways + std::min(Hand, Ways - Count);
    Hand = Hand + Count < Ways ? Hand + Count : 0;
    // The least worth, then the greatest age, then the first way.
    uint64_t Least = UINT64_MAX, Heeded = Guard.obeys(R.Set) ? UINT16_MAX : 0;
    for (uint32_t Line = First; Line != First + Count; ++Line) {
      unsigned Age = carl_age_code(Now, States[Line].Touched);
      uint64_t Worth = Worths[States[Line].Curve + Age] & Heeded;
      Worth += Worth ? States[Line].Bonus : 0;
      Least = std::min(Least, Worth << 48 |
                                  uint64_t(CARL_AGE_CODES - Age) << 32 | Line);
    }
    return R.MayBypass && R.isAwaited() && Worths[R.Lease.Curve] < Least >> 48
               ? NoLine
               : uint32_t(Least);
  }

  uint32_t Ways;
  std::vector<LineState> States;
  Duel Guard;
  uint32_t MaxBonus;
  const uint16_t *Worths = nullptr;
  uint64_t Now = 0;
  /// The way at which the next comparison starts.
  uint32_t Hand = 0;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_GRADEDUNIT_H
