//===- Evidence.h - What a trace shows of its misses ------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_EVIDENCE_H
#define CARL_LIB_ANALYSIS_EVIDENCE_H

#include "Calls.h"
#include "carl/Analysis/Study.h"
#include <array>

namespace carl {

/// The value that makes up most of a stream, if one does (Boyer and Moore,
/// "MJRTY: A Fast Majority Vote Algorithm").
template <typename T> struct Majority {
  T Value = {};
  int64_t Lead = 0;

  void vote(T For, bool Agrees, bool Counts = true) {
    Value = unsigned(!Lead) & unsigned(Counts) ? For : Value;
    Lead += (2 * int(unsigned(Agrees) | unsigned(!Lead)) - 1) * int(Counts);
  }
};

/// How a site's address moves from one line that it touches to the next.
struct Walk {
  static constexpr uint64_t None = UINT64_MAX;

  /// \p From is None for the site's first access in a thread. A move of less
  /// than \p Close bytes goes on along a row.
  void move(uint64_t From, uint64_t To, uint64_t Close, uint64_t LineSize);
  uint64_t moves() const { return Near + Far; }

  /// Whether they moved or not.
  uint64_t Accesses = 0;
  uint64_t Near = 0;
  uint64_t Far = 0;
  /// Far moves that were within a line of one of the last two.
  uint64_t Repeated = 0;
  std::array<int64_t, 2> LastFar = {};
  Majority<int64_t> UsualFar;
  /// Addresses. The highest may be short by less than a line.
  uint64_t First = None;
  uint64_t Lowest = None;
  uint64_t Highest = 0;
};

/// Time counts the accesses that reach the cache, from 1.
struct SiteEvidence {
  Walk Path;
  uint64_t Accesses = 0;
  uint64_t Misses = 0;
  /// Further misses, which the program's own prefetches avoided.
  uint64_t Prefetched = 0;
  uint64_t FirstTime = 0;
  /// The sum of the logarithms of the times between its accesses.
  uint64_t LogGaps = 0;
  /// Accesses to a line that the last two iterations of its loop did not use.
  uint64_t Visits = 0;
  /// The visits that are reuses, by the logarithm of their interval.
  std::array<uint64_t, 40> Returns = {};
  /// Misses on a line whose last miss was this site's too, or a copy's, and
  /// those of them that are at a place in the line that has not been used
  /// since.
  uint64_t Repeats = 0;
  uint64_t Shifts = 0;
  /// Of the lines that it fetched: their parts, and those that any site used
  /// before the line was evicted.
  uint64_t FetchedParts = 0;
  uint64_t UsedParts = 0;
};

/// What carries a reuse, as far as its interval tells.
enum class Reach : uint8_t {
  /// The sink's own loop.
  Iteration,
  /// The nearest loop around that which comes back to the line.
  Inner,
  /// A loop further out: the line's last reuse was much shorter.
  Outer
};

/// Misses that are alike: first touches, or lost reuses between two sites of
/// about one distance.
struct Loss {
  static constexpr uint32_t Cold = UINT32_MAX;

  uint32_t Source = Cold;
  uint32_t Sink = 0;
  /// The sink's, in Evidence::Contexts.
  uint32_t Context = 0;
  /// How many of its innermost calls were made after the source.
  uint8_t Calls = 0;
  /// How many levels they miss.
  uint8_t Depth = 1;
  Reach Span = Reach::Iteration;
  /// The last of those would have hit, were it fully associative.
  bool IsConflict = false;

  uint64_t Misses = 0;
  /// Those that a machine's prefetchers foresee.
  uint64_t Hidden = 0;
  /// Those whose source came after that of the sink's previous miss.
  uint64_t InOrder = 0;
  double DistanceSum = 0;
  double IntervalSum = 0;
  /// The call that allocated their data, and one of their addresses.
  Majority<uint32_t> Allocator = {NoCall};
  bool HasManyAllocators = false;
  uint64_t Address = 0;
  /// For one of the reuses, how many lines in between each site touched last.
  std::vector<std::pair<uint32_t, uint32_t>> Between = {};

  bool isCold() const { return Source == Cold; }
  /// The mean number of distinct lines, and of accesses, from source to sink.
  double distance() const { return DistanceSum / double(Misses); }
  double interval() const { return IntervalSum / double(Misses); }
};

/// The misses of two sites in different threads on lines that both use.
struct Contention {
  std::array<uint32_t, 2> Sites;
  /// Neither touched a byte that the other wrote.
  bool IsFalse;
  uint64_t Misses = 0;
  /// Where their data starts, in a line where the two were closest.
  std::array<uint64_t, 2> Addresses = {};

  uint64_t gap() const {
    return llvm::AbsoluteDifference(Addresses[0], Addresses[1]);
  }
};

struct Evidence {
  const Catalog &Program;
  /// The cache under study, and on a machine the levels behind it.
  std::vector<CacheGeometry> Levels;
  bool IsMachine = false;
  /// Upper levels hide which bytes of a line are used.
  bool HasBytes = true;
  /// Above 1, only bursts of the run were seen.
  uint64_t SampleRate = 1;

  /// Parallel to the catalog's.
  std::vector<SiteEvidence> Sites = {};
  std::vector<Loss> Lost = {};
  /// There were too many pairs of sites to keep the later ones apart.
  bool JoinsSources = false;
  /// By Loss::Depth, the misses that the program's own prefetches avoided.
  std::array<uint64_t, Hierarchy::MaxLevels + 1> Prefetched = {};
  std::vector<Contention> Shared = {};
  CallTree Contexts = {};
  Allocations Heap = {};
  /// By call, for code that has no sites: how often an opaque one was made, or
  /// the bytes that a scan went through.
  std::vector<uint64_t> Unseen = {};

  uint32_t lineSize() const { return Levels.front().LineSize; }
  /// The bytes in each of a line's parts, as an Access tells them apart.
  uint32_t partSize() const {
    return std::max(lineSize() / Access::LineParts, 1U);
  }
};

/// A bit for each part of a line from \p First to \p Last.
inline uint64_t partsOf(unsigned First, unsigned Last) {
  return (uint64_t(2) << Last) - (uint64_t(1) << First);
}

/// Whether \p A and \p B are one statement in two copies of its loop, as when
/// the loop around that has been unrolled.
bool areLoopCopies(const Site &A, const Site &B);

Explanation explainMisses(const Evidence &Seen);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_EVIDENCE_H
