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
/// size. Where bins overlap, a shorter interval may appear not to fit, so a
/// binary search could go wrong.
static std::vector<double>
missRatios(const Histogram &H, uint64_t Accesses, ArrayRef<uint64_t> Sizes,
           function_ref<bool(uint64_t Interval, uint64_t Size)> Fits) {
  std::vector<double> Ratios(Sizes.size());
  ArrayRef<Histogram::Bucket> Rest = H.buckets();
  for (auto [Size, Ratio] : reverse(zip_equal(Sizes, Ratios))) {
    while (!Rest.empty() && !Fits(Rest.back().Interval, Size))
      Rest = Rest.drop_back();
    uint64_t Hits = Rest.empty() ? 0 : H.hits(Rest.back().Interval);
    Ratio = double(Accesses - Hits) / double(Accesses);
  }
  return Ratios;
}

std::vector<double> carl::uniformLeaseCurve(const Histogram &H,
                                            ArrayRef<uint64_t> Sizes) {
  // Equations 3 and 9.
  return missRatios(H, H.accesses(), Sizes, [&](uint64_t Lease, uint64_t Size) {
    return H.cost(Lease) <= BlockTime(Size) * H.accesses();
  });
}

std::vector<double> ReuseTimes::uniformLease(ArrayRef<uint64_t> Sizes) const {
  std::vector<Cell> Cells = cells();
  Cells.push_back({NeverReused, FirstTouch.size()});
  return uniformLeaseCurve(Histogram(Cells), Sizes);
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
