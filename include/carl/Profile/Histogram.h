//===- Histogram.h - What a lease gains and costs ---------------*- C++ -*-===//

#ifndef CARL_PROFILE_HISTOGRAM_H
#define CARL_PROFILE_HISTOGRAM_H

#include "carl/Profile/Profile.h"
#include "llvm/ADT/ArrayRef.h"

namespace carl {

/// Cache space over time, in blocks times accesses. Long runs overflow 64 bits.
using BlockTime = unsigned __int128;

/// Appends \p C, or adds it to the last of \p Cells if a histogram could not
/// tell them apart.
inline void appendForHistogram(std::vector<Cell> &Cells, const Cell &C) {
  if (Cells.empty() || Cells.back().Interval != C.Interval ||
      C.Slack > ~Cells.back().Slack)
    return Cells.push_back(C);
  Cells.back().Count += C.Count;
  Cells.back().Slack += C.Slack;
}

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
  explicit Histogram(const SiteProfile &Site)
      : Histogram(Site.Cells.unpack()) {}
  /// The histogram of all sites together.
  static Histogram merged(const Profile &P);

  /// By ascending interval, without the accesses that are never reused.
  llvm::ArrayRef<Bucket> buckets() const { return Buckets; }
  uint64_t neverReused() const { return Unreused; }
  uint64_t accesses() const { return Unreused + sumOf(Buckets.size()).Count; }

  /// The number of intervals of at most \p Lease.
  uint64_t hits(uint64_t Lease) const { return sumOf(covered(Lease)).Count; }
  /// The sum over all accesses of the lesser of their interval and \p Lease.
  BlockTime cost(uint64_t Lease) const;

  /// Saves memory by joining buckets. Afterwards hits() and cost() are exact
  /// only at \p Leases, which are in ascending order.
  void keepOnly(llvm::ArrayRef<uint64_t> Leases);

private:
  struct Sum {
    uint64_t Count = 0;
    BlockTime Intervals = 0;
  };

  size_t covered(uint64_t Lease) const;
  Sum sumOf(size_t FirstBuckets) const {
    return FirstBuckets ? Sums[FirstBuckets - 1] : Sum();
  }

  std::vector<Bucket> Buckets;
  /// Each covers the buckets up to its own.
  std::vector<Sum> Sums;
  uint64_t Unreused = 0;
};

} // namespace carl

#endif // CARL_PROFILE_HISTOGRAM_H
