//===- Histogram.cpp - What a lease gains and costs -----------------------===//
//
// A policy asks two things of each lease that it considers for a site: how many
// reuses would hit, and how much cache the lease would hold. An access holds
// its block until the reuse or the end of the lease, whichever comes first, and
// the sum of those times is the lease's cost. For five accesses with the
// intervals 2, 2, 2 and 10, and one that is never reused:
//
//   lease  2:  3 hits, cost 2 + 2 + 2 +  2 +  2 = 10
//   lease 10:  4 hits, cost 2 + 2 + 2 + 10 + 10 = 26
//
// So the cost is the sum of the intervals that hit, plus the whole lease for
// every other access. With the intervals sorted, and running totals of their
// number and their sum, either answer takes one binary search.
//
//===----------------------------------------------------------------------===//

#include "carl/Profile/Histogram.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

Histogram::Histogram(ArrayRef<Cell> Cells) {
  auto Shorter = [](const Cell &A, const Cell &B) {
    return A.Interval < B.Interval;
  };
  std::vector<Cell> Sorted;
  if (!is_sorted(Cells, Shorter)) {
    Sorted = Cells;
    sortByInterval(Sorted);
    Cells = Sorted;
  }
  Buckets.reserve(std::min<size_t>(Cells.size(), 16));
  Sums.reserve(Buckets.capacity());
  for (const Cell &C : Cells) {
    if (C.Interval == NeverReused) {
      Unreused += C.Count;
      continue;
    }
    if (Buckets.empty() || Buckets.back().Interval != C.Interval) {
      Buckets.push_back({C.Interval, 0});
      Sums.push_back(sumOf(Sums.size()));
    }
    Buckets.back().Count += C.Count;
    Sums.back().Count += C.Count;
    Sums.back().Intervals += BlockTime(C.Count) * C.Interval - C.Slack;
  }
}

Histogram Histogram::merged(const Profile &P) {
  std::vector<Cell> Cells;
  size_t Joined = 1 << 18;
  for (const SiteProfile &Site : P.Sites) {
    for (const Cell &C : Site.Cells)
      appendForHistogram(Cells, C);
    if (Cells.size() < 2 * Joined)
      continue;
    sortByInterval(Cells);
    for (const Cell &C : std::exchange(Cells, {}))
      appendForHistogram(Cells, C);
    Joined = std::max(Joined, Cells.size());
  }
  return Histogram(Cells);
}

void Histogram::keepOnly(ArrayRef<uint64_t> Leases) {
  Histogram Kept;
  Kept.Unreused = Unreused;
  auto KeepFirst = [&](size_t Count) {
    uint64_t More = sumOf(Count).Count - Kept.sumOf(Kept.Sums.size()).Count;
    if (!More)
      return;
    Kept.Buckets.push_back({Buckets[Count - 1].Interval, More});
    Kept.Sums.push_back(sumOf(Count));
  };
  for (uint64_t Lease : Leases)
    KeepFirst(covered(Lease));
  KeepFirst(Buckets.size());
  // A copy has no spare capacity.
  *this = Histogram(Kept);
}

size_t Histogram::covered(uint64_t Lease) const {
  return partition_point(Buckets,
                         [&](const Bucket &B) { return B.Interval <= Lease; }) -
         Buckets.begin();
}

BlockTime Histogram::cost(uint64_t Lease) const {
  Sum Hit = sumOf(covered(Lease));
  return Hit.Intervals + BlockTime(accesses() - Hit.Count) * Lease;
}
