//===- PeakSizes.h - Many variable-size lease caches at once ----*- C++ -*-===//
//
// The curve carl-max needs the largest size of the variable-size lease cache
// (VariableLeaseCache.h) under dozens of assignments, and rl-99 how long it
// stays within each size. Simulating each assignment would take dozens of steps
// for every access.
//
// A block is present from an access until the lease ends or the next access
// comes, so the size at any time is the number of such stays that cover it.
// With a lease of 2, the trace a b a c b has these:
//
//   time    1  2  3  4  5
//   a       x  x  x  x  .
//   b       .  x  x  .  x
//   c       .  .  .  x  x
//   size    1  2  2  2  2
//
// The trace is taken a window at a time, as each site's waits between one
// access to a block and the next. From one assignment to the next only a few
// sites get a new lease, so only their stays are lengthened. A wait that every
// later lease covers is dropped.
//
// An estimate looks at the size only now and then, and so needs only the waits
// that span a look. It can miss a brief peak, but never invents one.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_ANALYSIS_PEAKSIZES_H
#define CARL_LIB_ANALYSIS_PEAKSIZES_H

#include "carl/Cache/LeaseSchedule.h"
#include <future>

namespace carl {

class PeakSizes {
public:
  /// A rate that looks at the size after every access.
  static constexpr uint64_t Exact = 1 << 16;

  /// Each of \p Assignments is parallel to the sites of \p Program. The size is
  /// looked at after \p Rate of every Exact accesses, and compared with each of
  /// \p Limits, which ascend.
  PeakSizes(const Catalog &Program,
            llvm::ArrayRef<std::vector<Lease>> Assignments,
            uint64_t Rate = Exact, llvm::ArrayRef<uint64_t> Limits = {});

  void simulate(const TouchBatch &Batch);
  /// The largest size under each assignment.
  std::vector<double> finish();
  /// After finish(), the looks at which the size was within each limit.
  std::vector<uint64_t> looksWithin(size_t Assignment) const;

private:
  /// A chance, or an expected number of blocks, in units of 2^-32.
  using Weight = int64_t;
  static constexpr Weight Whole = Weight(1) << 32;

  /// Times count from the start of the window, so From may be negative.
  struct Wait {
    int64_t From;
    int64_t Until;
  };
  /// How a site's lease differs from that in the assignment before.
  struct Step {
    uint32_t Site;
    /// By lease, how much more of a block leaves when that ends.
    llvm::SmallVector<std::pair<int64_t, Weight>, 2> Leaving;
    /// The site's shortest lease from now on.
    int64_t Shortest;
  };
  struct LastAccess {
    uint64_t Time;
    uint32_t Site;
  };

  static constexpr uint32_t Untouched = UINT32_MAX;

  size_t placeOf(int64_t Time) const { return Time * Rate / Exact; }
  void addWait(LastAccess Last);
  void closeWindow();
  void sweep(size_t Places);
  void tally(size_t Places, std::vector<uint64_t> &ByBand) const;

  uint64_t Rate;
  std::unordered_map<uint64_t, uint32_t> SiteOfKey;
  /// By the trace's number of a site, that in the assignments.
  std::vector<uint32_t> Sites;
  /// By assignment.
  std::vector<std::vector<Step>> Steps;
  std::vector<Weight> Peaks;
  /// The limits, between two that no size reaches. Band I has the sizes above
  /// bound I, up to the next.
  std::vector<Weight> Bounds;
  /// By assignment and band.
  std::vector<std::vector<uint64_t>> Looks;

  /// By block.
  std::vector<LastAccess> Open;
  uint64_t Start = 0;
  uint64_t Now = 0;
  /// By site, those of this window and of the one that is being swept.
  std::vector<std::vector<Wait>> Waits, Swept;
  size_t NumWaits = 0;
  /// By place, how the size changes.
  std::vector<Weight> Changes;
  /// A sweep is too long for the other analyses to wait for.
  std::future<void> Sweeping;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_PEAKSIZES_H
