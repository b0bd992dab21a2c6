//===- LeaseCache.h - The fixed-size lease cache ----------------*- C++ -*-===//
//
// Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section 3.1. Every
// access renews its line's lease. An expired line still hits until it is
// replaced. A miss with lease 0 bypasses the cache; any other takes an empty
// line, or else the first expired one, or else one that the victim rule picks.
//
// ExpiredRule::Oldest departs from the paper: see Assignment.h.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_LEASECACHE_H
#define CARL_CACHE_LEASECACHE_H

#include "carl/Cache/ExpiredLines.h"
#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/LineKeys.h"
#include "carl/Cache/Lines.h"
#include "carl/Support/Random.h"

namespace carl {

/// The hardware, apart from its table. A copy goes on from the same state.
class LeaseCache {
public:
  LeaseCache(const CacheConfig &Config, Eviction Evict);

  /// Saves a search on each eviction, and leaves MultipleVacancy at 0.
  void skipVacancyCount() { CountsVacancies = false; }

  /// Must precede any access to the blocks and sites of \p Batch.
  void extend(const TouchBatch &Batch) { Contents.extend(Batch); }
  /// \p Rows has the lease of each site.
  void run(llvm::ArrayRef<Touch> Touches, llvm::ArrayRef<LeaseRow> Rows);

  uint64_t fetches() const { return Contents.fetches(); }
  CacheStats stats() const;
  /// What is left of each line's lease, set by set; 0 if it is vacant.
  std::vector<uint64_t> remainingLeases() const;

private:
  template <bool TracksLongest, bool TracksOldest>
  void runWith(llvm::ArrayRef<Touch> Touches, llvm::ArrayRef<LeaseRow> Rows);
  /// Whether a miss with lease 0 is cached all the same.
  bool admitsUnleased(Touch T);
  void fill(Touch T, uint64_t Lease);
  uint32_t chooseLeased(uint32_t Set);

  Eviction Evict;
  /// For a line that the cache prefetched for itself, until a demand renews it.
  uint64_t WaitingLease;
  Lines Contents;
  /// The time from which each line is expired.
  LineKeys Expiry;
  /// The same times counted backwards, if the longest of all leases is evicted.
  std::optional<LineKeys> Reversed;
  /// Only under ExpiredRule::Oldest.
  std::optional<ExpiredLines> ByAge;
  uint64_t Now = 0;
  Random LeaseDice;
  Random VictimDice;
  VacancyStats Vacancy;
  bool CountsVacancies = true;
};

class ScheduledLeaseCache final : public CacheModel {
public:
  ScheduledLeaseCache(const CacheConfig &Config, LeaseBook Leases)
      : Cache(Config, Leases.Evict),
        Schedule(std::move(Leases), Config.ProbabilityBits, Config.IsBlind) {}

  void simulate(const TouchBatch &Batch) override;
  CacheStats stats() const override { return Cache.stats(); }
  LeaseCache &hardware() { return Cache; }
  LeaseSchedule &schedule() { return Schedule; }

private:
  LeaseCache Cache;
  LeaseSchedule Schedule;
};

} // namespace carl

#endif // CARL_CACHE_LEASECACHE_H
