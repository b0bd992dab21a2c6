//===- Duel.h - Limiting the harm of a wrong table --------------*- C++ -*-===//
//
// A table cannot know that it is wrong for this input. So a few sets always
// obey it, and as many never do and act much as LRU. A counter rises when the
// former fetch a line and falls when the latter do, and the other sets follow
// whichever have lately fetched less. This is the set dueling of Qureshi et
// al., "Adaptive Insertion Policies for High Performance Caching", ISCA 2007.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_DUEL_H
#define CARL_CACHE_UNITS_DUEL_H

#include <algorithm>
#include <cstdint>

namespace carl {

class Duel {
public:
  /// With fewer sets there is no duel, since too many would have to lead.
  static constexpr uint32_t MinSets = 64;

  explicit Duel(uint64_t Sets)
      : Group(Sets < MinSets ? 0
              : Sets < 512   ? 32
                             : 64) {}

  bool obeys(uint32_t Set) const {
    int Side = sideOf(Set);
    return Side ? Side > 0 : Counter <= MaxCounter / 2;
  }
  void fetched(uint32_t Set) {
    Counter = std::clamp(Counter + sideOf(Set), 0, MaxCounter);
  }

private:
  static constexpr int MaxCounter = 1023;

  /// 1 if \p Set always obeys, -1 if it never does, and 0 if it follows.
  int sideOf(uint32_t Set) const {
    uint32_t Place = (Set ^ Set / 32) & (Group - 1);
    return Group ? (Place == 0) - (Place == Group - 1) : 0;
  }

  /// One in so many sets leads for each side.
  uint32_t Group;
  int Counter = MaxCounter / 2;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_DUEL_H
