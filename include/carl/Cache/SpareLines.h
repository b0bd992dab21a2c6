//===- SpareLines.h - Deciding OPT's hits without foresight -----*- C++ -*-===//
//
// OPT evicts the block whose next use is furthest away, which seems to need the
// whole future of the trace. But whether a reuse hits can be told as it
// arrives: it hits if some line can hold its block all the time between the two
// accesses.
//
// One line is always taken by the access in progress; the others are spare.
// Granting them to reuses in the order that those end, each on the line that
// fell free last, is optimal interval scheduling. For example, take two lines,
// so one spare, and the trace a b c a b at times 1 to 5. The reuse of a needs a
// spare line at times 2 and 3, and gets it. That of b needs one at 3 and 4, and
// misses.
//
// So OPT's hits can be told from a stream, though its evictions are known only
// afterwards.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_SPARELINES_H
#define CARL_CACHE_SPARELINES_H

#include "llvm/ADT/bit.h"
#include <algorithm>
#include <utility>
#include <vector>

namespace carl {

class SpareLines {
public:
  explicit SpareLines(uint64_t Count) : Unused(Count) {}

  /// Takes a line, if there is one, for the times from \p From until just
  /// before \p Until, which grows with each call.
  bool take(uint64_t From, uint64_t Until) {
    while (Until - Base >= 64)
      age();
    if (uint64_t Free =
            From < Base ? 0 : Recent & ((uint64_t(2) << (From - Base)) - 1)) {
      Recent ^= llvm::bit_floor(Free);
    } else if (uint32_t At = lastFreeBy(From)) {
      Live[At] = At - 1;
      if (++Dead > std::max<size_t>(16, Times.size() / 2))
        compact();
    } else if (Unused) {
      --Unused;
    } else {
      return false;
    }
    Recent |= uint64_t(1) << (Until - Base);
    return true;
  }

private:
  /// Moves the older half of Recent to the list.
  void age() {
    for (uint32_t Old = Recent; Old; Old &= Old - 1) {
      Live.push_back(Times.size());
      Times.push_back(Base + llvm::countr_zero(Old));
    }
    Recent >>= 32;
    Base += 32;
  }

  uint32_t lastFreeBy(uint64_t Time) {
    // Most reuses are short, so the search starts from the end.
    size_t Reach = 2;
    while (Reach < Times.size() && Times[Times.size() - Reach] > Time)
      Reach *= 4;
    auto After = std::upper_bound(Times.end() - std::min(Reach, Times.size()),
                                  Times.end(), Time);
    uint32_t At = After - Times.begin() - 1;
    while (Live[At] != At)
      At = Live[At] = Live[Live[At]];
    return At;
  }

  void compact() {
    uint32_t Size = 0;
    for (uint32_t At = 0; At != Times.size(); ++At) {
      if (Live[At] != At)
        continue;
      Times[Size] = Times[At];
      Live[Size] = Size;
      ++Size;
    }
    Times.resize(Size);
    Live.resize(Size);
    Dead = 0;
  }

  uint64_t Unused;
  /// A bit for each time from Base on at which a line fell free.
  uint64_t Recent = 0;
  uint64_t Base = 0;
  /// When each other line did, ascending, after a 0 that stands for none.
  std::vector<uint64_t> Times = {0};
  /// An entry's own position, or an earlier one if its line was taken again.
  std::vector<uint32_t> Live = {0};
  size_t Dead = 0;
};

/// One set of a cache under OPT, with a clock of its own.
class OPTSet {
public:
  explicit OPTSet(uint64_t Ways) : Spare(Ways - 1) {}

  /// Whether an access hits. \p LastTouch is its block's, which is 0 at first
  /// and is advanced.
  bool access(uint64_t &LastTouch) {
    uint64_t Last = std::exchange(LastTouch, ++Clock);
    return Last && (Last + 1 == Clock || Spare.take(Last + 1, Clock));
  }

private:
  SpareLines Spare;
  uint64_t Clock = 0;
};

/// The same if a miss may bypass. The access in progress then needs no line, so
/// all are spare, and a reuse needs one from its first access on.
class BypassingOPTSet {
public:
  explicit BypassingOPTSet(uint64_t Ways) : Spare(Ways) {}

  bool access(uint64_t &LastTouch) {
    uint64_t Last = std::exchange(LastTouch, ++Clock);
    return Last && Spare.take(Last, Clock);
  }

private:
  SpareLines Spare;
  uint64_t Clock = 0;
};

} // namespace carl

#endif // CARL_CACHE_SPARELINES_H
