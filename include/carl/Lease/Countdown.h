//===- Countdown.h - The states of a line under compact leases --*- C++ -*-===//
//
// Tables that have been released name these states, so a change to any of the
// constants needs a new version of the table and the lease file.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LEASE_COUNTDOWN_H
#define CARL_LEASE_COUNTDOWN_H

#include "carl/lease_types.h"
#include <algorithm>

namespace carl::countdown {

/// By state: a miss takes the line of least grade.
constexpr uint8_t Grades[CARL_HINTS] = {0, 2, 5, 4, 4, 5, 3, 1};
constexpr unsigned MaxGrade = 5;
/// By state: it drops by one in each lap whose number is a multiple of 2 to
/// this.
constexpr uint8_t Rates[CARL_HINTS] = {0, 3, 0, 2, 2, 2, 6, 7};
/// Laps are numbered modulo this.
constexpr unsigned Laps = 128;
/// For a block about which nothing is known: on a miss, and on a hit in a set
/// that does not obey the table.
constexpr uint8_t NeutralHint = 2, ReusedHint = 3;

/// The state after a hit. A block that has been reused is likelier to be again.
constexpr uint8_t afterHit(uint8_t Hint) {
  return Hint == 3 || Hint == 4 ? 5 : Hint;
}

constexpr uint8_t afterLap(uint8_t State, unsigned Lap) {
  return State - (State && Lap % (1U << Rates[State]) == 0);
}

/// The requests after each of which the sweeper visits the next set. A first
/// level mostly hits, so its lines stay for more requests.
inline uint64_t sweepPeriod(uint64_t Ways, bool IsFirstLevel) {
  return std::max<uint64_t>(IsFirstLevel ? 2 * Ways : Ways / 2, 1);
}

} // namespace carl::countdown

#endif // CARL_LEASE_COUNTDOWN_H
