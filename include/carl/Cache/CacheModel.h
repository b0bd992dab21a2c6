//===- CacheModel.h - The interface of a cache simulator --------*- C++ -*-===//

#ifndef CARL_CACHE_CACHEMODEL_H
#define CARL_CACHE_CACHEMODEL_H

#include "carl/Cache/Touches.h"
#include "carl/Cache/Units/Unit.h"
#include "carl/Lease/LeaseBook.h"
#include <array>

namespace carl {

/// The blocks in the variable-size lease cache.
struct SizeStats {
  double Average = 0;
  double Maximum = 0;
};

/// What passes between a cache and the level below it.
struct Traffic {
  /// Demands that found no line.
  uint64_t Misses = 0;
  /// Lines that were read from below, for those and for prefetches.
  uint64_t Fetches = 0;
  /// Dirty lines that were evicted or left at the end, and stores that bypassed
  /// the cache.
  uint64_t WriteBacks = 0;
  /// Lines that a prefetch brought in, and that a demand then hit.
  uint64_t UsefulPrefetches = 0;

  static constexpr std::array Counts = {&Traffic::Misses, &Traffic::Fetches,
                                        &Traffic::WriteBacks,
                                        &Traffic::UsefulPrefetches};

  void operator+=(const Traffic &More) {
    for (auto Count : Counts)
      this->*Count += More.*Count;
  }
  void operator-=(const Traffic &Earlier) {
    for (auto Count : Counts)
      this->*Count -= std::min(this->*Count, Earlier.*Count);
  }
};

/// What has been asked of a line since it was filled. Noting a hit needs no
/// load.
class LineUse {
public:
  void fill(Touch T) {
    *this = {};
    IsPrefetched = T.isPrefetch();
    hit(T);
  }
  void hit(Touch T) { Seen[T.isDemand()][T.IsWrite] = true; }
  bool isDirty() const { return Seen[false][true] || Seen[true][true]; }
  /// Adds what the line's stay comes to, were it to end now.
  void addTo(Traffic &Sum) const {
    Sum.WriteBacks += isDirty();
    Sum.UsefulPrefetches +=
        IsPrefetched && (Seen[true][false] || Seen[true][true]);
  }

private:
  /// By whether the request was a demand, and whether it wrote.
  bool Seen[2][2] = {};
  bool IsPrefetched = false;
};

struct CacheStats : Traffic {
  /// By the site of the access that missed. May end before the last site.
  std::vector<uint64_t> SiteMisses;
  std::optional<VacancyStats> Vacancy;
  std::optional<SizeStats> Size;
  /// If the policy is not defined for this cache: why, and what was changed.
  std::string Adapted;

  /// Counts a request that found no line.
  void count(Touch Missed) {
    Misses += Missed.isDemand();
    SiteMisses[Missed.Site] += Missed.isDemand();
    Fetches += !Missed.isWriteBack();
  }
};

/// Starts cold. A block's set is its address modulo the number of sets.
class CacheModel {
public:
  static llvm::Error checkSize(const CacheGeometry &Cache) {
    if (Cache.Blocks > uint64_t(1) << 26)
      return llvm::createStringError(
          "a simulated cache has at most 2^26 blocks");
    return llvm::Error::success();
  }

  virtual ~CacheModel() = default;
  virtual void simulate(const TouchBatch &Batch) = 0;
  /// The figures of the run, were it to end now.
  virtual CacheStats stats() const = 0;
};

/// What a cache passes on to the next level, as touches like those it is given.
class Outflow {
public:
  std::vector<Touch> Touches;
  /// If not, write-backs are dropped, and a store that misses stands for both
  /// the reading of its line and the later writing.
  bool TakesWriteBacks = true;
  /// For a list of all misses, which includes those of write-backs.
  bool TakesEveryFill = false;

  /// The flow that locateMisses() needs.
  static Outflow ofMisses() {
    return {{}, /*TakesWriteBacks=*/false, /*TakesEveryFill=*/true};
  }
  /// Gives the positions in \p Served of those that missed, and forgets them.
  void locateMisses(llvm::ArrayRef<Touch> Served,
                    std::vector<uint32_t> &Positions) {
    // No line is evicted before the next miss, so that is its line's next
    // touch.
    Positions.clear();
    uint32_t At = 0;
    for (Touch Miss : Touches) {
      while (Served[At].Block != Miss.Block)
        ++At;
      Positions.push_back(At++);
    }
    Touches.clear();
  }

  /// \p Cause missed, and took a line. A write-back needs nothing from below.
  void fill(Touch Cause) {
    Cause.IsWrite &= !TakesWriteBacks;
    if (!Cause.isWriteBack() || TakesEveryFill)
      bypass(Cause);
  }
  void bypass(Touch Cause) {
    if (Cause.isPrefetch())
      Cause.Kind = uint32_t(RequestKind::Prefetch);
    Touches.push_back(Cause);
  }
  /// \p Cause evicted a dirty block. That goes out before the miss does.
  void writeBack(Touch Cause, uint32_t Block) {
    if (TakesWriteBacks)
      Touches.push_back(Cause.causing(RequestKind::WriteBack, Block));
  }
};

struct CacheConfig {
  CacheGeometry Cache;
  uint64_t Seed = 1;
  /// The precision of a dual lease in the fixed-size lease cache.
  unsigned ProbabilityBits = 9;
  /// If set, the cache appends its misses and write-backs to this. A policy
  /// that knows the future cannot, since it chooses its victims only
  /// afterwards.
  Outflow *Below = nullptr;
  /// For the policies that predict by PC.
  SiteAddressMap SiteAddresses;
  /// A prefetch carries no PC.
  bool IsBlind = false;
  /// How many share the cache.
  unsigned Programs = 1;
};

/// The LRU-MRU cache, which heeds only the marks in \p Marks.
std::unique_ptr<CacheModel> createBipartite(const CacheConfig &Config,
                                            LeaseBook Marks);

/// The cache that evicts the block of least worth. \p Leases must have curves.
std::unique_ptr<CacheModel> createGradedCache(const CacheConfig &Config,
                                              LeaseBook Leases);

/// The cache with a countdown in each line. \p Leases must have hints.
std::unique_ptr<CacheModel> createCompactCache(const CacheConfig &Config,
                                               LeaseBook Leases);

/// The cache in which a block stays for exactly its lease. A dual lease counts
/// as its two leases, weighted by their chances, so the figures are expected
/// values and need no seed.
std::unique_ptr<CacheModel> createVariableLeaseCache(LeaseBook Leases,
                                                     bool IsBlind = false);

} // namespace carl

#endif // CARL_CACHE_CACHEMODEL_H
