//===- ReuseTimes.cpp - The curves that follow from reuse intervals alone -===//

#include "ReuseTimes.h"

using namespace llvm;
using namespace carl;

std::vector<Cell> ReuseTimes::cells() const {
  std::vector<Cell> Cells;
  for (auto [Interval, Count] : enumerate(ShortCounts))
    if (Count)
      Cells.push_back({Interval, Count});
  for (auto [Interval, Count] : Counts)
    Cells.push_back({Interval, Count});
  return Cells;
}

/// The miss ratio (equations 2 and 4) at the longest interval that \p Fits each
/// size. What fits must not grow with the interval.
static std::vector<double>
missRatios(const Histogram &H, uint64_t Accesses, ArrayRef<uint64_t> Sizes,
           function_ref<bool(uint64_t Interval, uint64_t Size)> Fits) {
  std::vector<double> Ratios;
  for (uint64_t Size : Sizes) {
    const auto *End = partition_point(
        H.buckets(), [&](auto &B) { return Fits(B.Interval, Size); });
    uint64_t Hits = End == H.buckets().begin() ? 0 : H.hits(End[-1].Interval);
    Ratios.push_back(double(Accesses - Hits) / double(Accesses));
  }
  return Ratios;
}

std::vector<double> ReuseTimes::uniformLease(ArrayRef<uint64_t> Sizes) const {
  std::vector<Cell> Cells = cells();
  Cells.push_back({NeverReused, FirstTouch.size()});
  Histogram H(Cells);
  // Equations 3 and 9.
  return missRatios(H, Now, Sizes, [&](uint64_t Lease, uint64_t Size) {
    return H.cost(Lease) <= BlockTime(Size) * Now;
  });
}

/// A window of length X lacks a block if it lies inside a gap between that
/// block's accesses. Equation 1 counts the gaps of an endless trace; a real one
/// also has those before a first access and after a last.
std::vector<double> ReuseTimes::hotl(ArrayRef<uint64_t> Sizes) const {
  std::vector<Cell> Cells = cells();
  Histogram Reuses(Cells);
  for (uint64_t First : FirstTouch)
    Cells.push_back({First, 1});
  for (uint64_t Last : LastTouch)
    if (Last)
      Cells.push_back({Now + 1 - Last, 1});
  Histogram Gaps(Cells);
  return missRatios(Reuses, Now, Sizes, [&](uint64_t Length, uint64_t Size) {
    BlockTime Windows = Now - Length + 1;
    BlockTime Absences = Gaps.cost(Now) - Gaps.cost(Length);
    return Windows * FirstTouch.size() - Absences <= Windows * Size;
  });
}
