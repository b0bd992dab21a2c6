//===- Evidence.h - What a trace shows of its misses ------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_EVIDENCE_H
#define CARL_LIB_ANALYSIS_EVIDENCE_H

#include "carl/Analysis/Study.h"
#include <array>

namespace carl {

/// How a site's address moves from one of its accesses to the next, in lines.
class Walk {
public:
  /// \p From is None for the site's first access in a thread.
  void move(uint64_t From, uint64_t To);
  /// Counts accesses, whether they moved or not.
  void count(uint64_t More) { Accesses += More; }
  static constexpr uint64_t None = UINT64_MAX;

  uint64_t moves() const { return Near + Far; }
  /// Whether it moves, and mostly to the next line or as far as the last time.
  bool isSteady() const { return moves() && (Far - Repeated) * 3 <= moves(); }
  /// The lines by which it usually moves, which may be a fraction.
  double step() const;
  uint64_t lowest() const { return Lowest; }
  /// The lines from the lowest that it touched to the highest.
  uint64_t extent() const { return Highest - Lowest + 1; }

private:
  uint64_t Accesses = 0;
  /// Moves by one line, and by more.
  uint64_t Near = 0;
  uint64_t Far = 0;
  /// Far moves that were within a line of the one before, and their sum.
  uint64_t Repeated = 0;
  double RepeatedLines = 0;
  uint64_t LastFar = 0;
  uint64_t Lowest = UINT64_MAX;
  uint64_t Highest = 0;
};

/// Time counts the accesses that reach the cache, from 1.
struct SiteEvidence {
  Walk Path;
  uint64_t Accesses = 0;
  uint64_t Misses = 0;
  uint64_t Cold = 0;
  uint64_t FirstTime = 0;
  /// The sum of the logarithms of the times between its accesses.
  uint64_t LogGaps = 0;
  /// Accesses to a line that the last two iterations of its loop did not use.
  uint64_t Visits = 0;
  /// The visits that are reuses, by the logarithm of their interval.
  std::array<uint64_t, 40> Returns = {};
  /// Misses on a line whose last miss was this site's too, or a copy's, and
  /// those of them that are known to be at another place in the line.
  uint64_t Repeats = 0;
  uint64_t Shifts = 0;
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

/// Missed reuses between two sites, of about one distance.
struct LostReuses {
  uint32_t Source = 0;
  uint32_t Sink = 0;
  Reach Span = Reach::Iteration;
  /// A fully associative cache would have hit.
  bool IsConflict = false;

  uint64_t Misses = 0;
  /// Those whose source came after that of the sink's previous miss.
  uint64_t InOrder = 0;
  double DistanceSum = 0;
  double IntervalSum = 0;
  /// For one of the reuses, how many lines in between each site touched last.
  std::vector<std::pair<uint32_t, uint32_t>> Between = {};

  /// The mean number of distinct lines, and of accesses, from source to sink.
  double distance() const { return DistanceSum / double(Misses); }
  double interval() const { return IntervalSum / double(Misses); }
};

struct Evidence {
  const Catalog &Program;
  uint64_t Misses = 0;
  /// Parallel to the catalog's.
  std::vector<SiteEvidence> Sites = {};
  std::vector<LostReuses> Lost = {};
  /// There were too many pairs of sites to keep the later ones apart.
  bool JoinsSources = false;
  /// Only bursts of the run were seen.
  bool IsSampled = false;
};

/// Whether two lists of inlined calls in one function are the same.
bool areSameCalls(llvm::ArrayRef<SourceLocation> A,
                  llvm::ArrayRef<SourceLocation> B);
/// Whether \p A and \p B are one statement in two copies of its loop, as when
/// the loop around that has been unrolled.
bool areLoopCopies(const Site &A, const Site &B);

Explanation explainMisses(const Evidence &Seen, const CacheGeometry &Cache);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_EVIDENCE_H
