//===- ReuseTimes.h - Curves from reuse intervals alone ---------*- C++ -*-===//
//
// Two miss-ratio curves need only the histogram of all reuse intervals (Chen et
// al., "Uniform Lease vs. LRU Cache: Analysis and Evaluation"). Both pick a
// length of time for each cache size, and count longer intervals as misses.
//
// For the uniform lease it is the longest lease whose average occupancy fits.
// For HOTL, which estimates LRU, it is the longest window whose average number
// of distinct blocks fits. In an endless a b c a b c, every interval is 3, and
// both a lease and a window of 3 hold three blocks. So each curve falls from 1
// to 0 at that size.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_ANALYSIS_REUSETIMES_H
#define CARL_LIB_ANALYSIS_REUSETIMES_H

#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/Histogram.h"
#include "llvm/ADT/DenseMap.h"

namespace carl {

/// The miss ratio at each of \p Sizes, which ascend. \p H has all accesses.
std::vector<double> uniformLeaseCurve(const Histogram &H,
                                      llvm::ArrayRef<uint64_t> Sizes);

class ReuseTimes {
public:
  /// Blocks are numbered from 0, with few gaps. If it \p Rounds, long intervals
  /// are binned as in a profile, and take less room.
  void access(uint32_t Block, bool Rounds) {
    ++Now;
    if (Block >= LastTouch.size())
      LastTouch.resize(Block + 1);
    uint64_t Interval = Now - std::exchange(LastTouch[Block], Now);
    if (Interval == Now)
      return FirstTouch.push_back(Now);
    ++(Interval < ShortCounts.size()
           ? ShortCounts[Interval]
           : Counts[Rounds ? carlBinOf(Interval) : Interval]);
  }

  uint64_t accesses() const { return Now; }
  /// Each gives the miss ratio at each of \p Sizes.
  std::vector<double> uniformLease(llvm::ArrayRef<uint64_t> Sizes) const;
  std::vector<double> hotl(llvm::ArrayRef<uint64_t> Sizes) const;

private:
  std::vector<Cell> cells() const;

  uint64_t Now = 0;
  std::vector<uint64_t> FirstTouch;
  /// By block; 0 for one that has not been touched.
  std::vector<uint64_t> LastTouch;
  /// By interval. The map has those that are too long for the array.
  std::vector<uint64_t> ShortCounts = std::vector<uint64_t>(1 << 16);
  llvm::DenseMap<uint64_t, uint64_t> Counts;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_REUSETIMES_H
