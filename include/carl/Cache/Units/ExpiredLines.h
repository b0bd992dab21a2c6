//===- ExpiredLines.h - The oldest of the expired lines ---------*- C++ -*-===//
//
// Leases do not end in the order in which they were given. A line that was used
// at time 1 with lease 9 ends after one used at time 2 with lease 3, but from
// time 10 on it is the older of two expired lines. So each line waits under the
// time at which its lease ends, and a search first files those whose time has
// come under their last use.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_EXPIREDLINES_H
#define CARL_CACHE_UNITS_EXPIREDLINES_H

#include "carl/Cache/Units/LineKeys.h"

namespace carl {

class ExpiredLines {
public:
  ExpiredLines(uint32_t Sets, uint32_t Ways)
      : Waiting(Sets, Ways), Filed(Sets, Ways),
        LastUse(size_t(Sets) * LineKeys::strideFor(Ways)) {}

  void renew(uint32_t Line, uint64_t Now, uint64_t Lease) {
    LastUse[Line] = Now;
    Waiting.set(Line, Now + Lease);
    Filed.set(Line, Absent);
  }

  /// The least recently used expired line of \p Set, which must be full and
  /// have one.
  uint32_t oldest(uint32_t Set, uint64_t Now) {
    while (LineKeys::Found Ended = Waiting.firstAtMost(Set, Now)) {
      for (; Ended; Ended.Mask &= Ended.Mask - 1) {
        Waiting.set(Ended.line(), Absent);
        Filed.set(Ended.line(), LastUse[Ended.line()]);
      }
    }
    return Filed.least(Set);
  }

private:
  static constexpr uint64_t Absent = LineKeys::MaxKey - 1;

  LineKeys Waiting;
  LineKeys Filed;
  std::vector<uint64_t> LastUse;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_EXPIREDLINES_H
