//===- Histogram.h - What a lease gains and costs ---------------*- C++ -*-===//

#ifndef CARL_PROFILE_HISTOGRAM_H
#define CARL_PROFILE_HISTOGRAM_H

#include "carl/Profile/Profile.h"
#include "llvm/ADT/ArrayRef.h"

namespace carl {

/// Cache space over time, in blocks times accesses. Long runs overflow 64 bits.
using BlockTime = unsigned __int128;

/// A reuse interval histogram over all scopes and epochs.
///
/// hits() and cost() are exact unless the lease falls inside a bin of a binned
/// site. There they take none of the bin as hit, which understates hits and
/// overstates cost.
class Histogram {
public:
  struct Bucket {
    uint64_t Interval;
    uint64_t Count;
  };

  Histogram() = default;
  /// \p Cells may be in any order.
  explicit Histogram(llvm::ArrayRef<Cell> Cells);
  explicit Histogram(const SiteProfile &Site) : Histogram(Site.Cells) {}
  /// The histogram of all sites together.
  static Histogram merged(const Profile &P);

  /// By ascending interval, without the accesses that are never reused.
  llvm::ArrayRef<Bucket> buckets() const { return Buckets; }
  uint64_t neverReused() const { return Unreused; }
  uint64_t accesses() const { return Unreused + Sums.back().Count; }

  /// The number of intervals of at most \p Lease.
  uint64_t hits(uint64_t Lease) const { return Sums[covered(Lease)].Count; }
  /// The sum over all accesses of the lesser of their interval and \p Lease.
  BlockTime cost(uint64_t Lease) const;

private:
  struct Sum {
    uint64_t Count = 0;
    BlockTime Intervals = 0;
  };

  size_t covered(uint64_t Lease) const;

  std::vector<Bucket> Buckets;
  /// Sums[N] covers the first N buckets.
  std::vector<Sum> Sums = {Sum()};
  uint64_t Unreused = 0;
};

} // namespace carl

#endif // CARL_PROFILE_HISTOGRAM_H
