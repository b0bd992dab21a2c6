//===- LeaseCache.h - The fixed-size lease cache ----------------*- C++ -*-===//

#ifndef CARL_CACHE_LEASECACHE_H
#define CARL_CACHE_LEASECACHE_H

#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/Lines.h"
#include "carl/Cache/Units/PlainUnit.h"

namespace carl {

/// The hardware, apart from its table. A copy goes on from the same state.
class LeaseCache {
public:
  LeaseCache(const CacheConfig &Config, Eviction Evict);

  void skipVacancyCount() { Unit.skipVacancyCount(); }

  /// Must precede any access to the blocks and sites of \p Batch.
  void extend(const TouchBatch &Batch) { Contents.extend(Batch); }
  /// \p Rows has the lease of each site.
  void run(llvm::ArrayRef<Touch> Touches, llvm::ArrayRef<LeaseRow> Rows);

  uint64_t fetches() const { return Contents.fetches(); }
  CacheStats stats() const;
  /// What is left of each line's lease, set by set; 0 if it is vacant.
  std::vector<uint64_t> remainingLeases() const;

private:
  Lines Contents;
  PlainUnit Unit;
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
