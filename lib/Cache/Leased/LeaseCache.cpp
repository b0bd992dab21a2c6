//===- LeaseCache.cpp - The caches that obey leases -----------------------===//

#include "carl/Cache/LeaseCache.h"
#include "carl/Cache/Units/CompactUnit.h"
#include "carl/Cache/Units/GradedUnit.h"
#include "carl/Lease/WorthCurve.h"

using namespace llvm;
using namespace carl;

LeaseCache::LeaseCache(const CacheConfig &Config, Eviction Evict)
    : Contents(Config, LineKeys::strideFor(Config.Cache.ways())),
      Unit(Config.Cache.sets(), Config.Cache.ways(), Evict, Config.Seed) {}

void LeaseCache::run(ArrayRef<Touch> Touches, ArrayRef<LeaseRow> Rows) {
  Contents.serve(Unit, Touches, Rows);
}

CacheStats LeaseCache::stats() const {
  CacheStats Result = Contents.stats();
  Result.Vacancy = Unit.vacancy();
  return Result;
}

std::vector<uint64_t> LeaseCache::remainingLeases() const {
  std::vector<uint64_t> Remaining;
  for (uint32_t Set = 0; Contents.firstLine(Set) != Contents.size(); ++Set)
    for (uint32_t Way = 0; Way != Contents.ways(); ++Way)
      Remaining.push_back(Unit.remaining(Contents.firstLine(Set) + Way));
  return Remaining;
}

void ScheduledLeaseCache::simulate(const TouchBatch &Batch) {
  Cache.extend(Batch);
  Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
    Cache.run(Part, Rows);
  });
}

namespace {

template <typename UnitT> class UnitCache final : public CacheModel {
public:
  UnitCache(const CacheConfig &Config, UnitT Unit, LeaseBook Leases)
      : Contents(Config), Unit(std::move(Unit)),
        Schedule(std::move(Leases), /*ProbabilityBits=*/0, Config.IsBlind) {}

  void simulate(const TouchBatch &Batch) override {
    Contents.extend(Batch);
    Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
      if constexpr (IsGraded)
        Unit.setWorths(Schedule.worths().data());
      Contents.serve(Unit, Part, Rows);
    });
  }
  CacheStats stats() const override {
    CacheStats Result = Contents.stats();
    if (IsGraded && Contents.ways() > GradedUnit::MaxCompared)
      Result.Adapted = "a set has over " +
                       std::to_string(GradedUnit::MaxCompared) +
                       " ways, so a miss compares only the next so many";
    return Result;
  }

private:
  static constexpr bool IsGraded = std::is_same_v<UnitT, GradedUnit>;

  Lines Contents;
  UnitT Unit;
  LeaseSchedule Schedule;
};

} // namespace

std::unique_ptr<CacheModel> carl::createGradedCache(const CacheConfig &Config,
                                                    LeaseBook Leases) {
  GradedUnit Unit(Config.Cache.sets(), Config.Cache.ways(),
                  Leases.Curves->Duels);
  return std::make_unique<UnitCache<GradedUnit>>(Config, std::move(Unit),
                                                 std::move(Leases));
}

std::unique_ptr<CacheModel> carl::createCompactCache(const CacheConfig &Config,
                                                     LeaseBook Leases) {
  CompactUnit Unit(Config.Cache.sets(), Config.Cache.ways(),
                   Leases.Upper.empty());
  return std::make_unique<UnitCache<CompactUnit>>(Config, std::move(Unit),
                                                  std::move(Leases));
}
