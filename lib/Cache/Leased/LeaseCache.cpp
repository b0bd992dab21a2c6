//===- LeaseCache.cpp - The fixed-size lease cache ------------------------===//

#include "carl/Cache/LeaseCache.h"

using namespace llvm;
using namespace carl;

static uint64_t reversed(uint64_t Time) { return LineKeys::MaxKey - 1 - Time; }

LeaseCache::LeaseCache(const CacheConfig &Config, Eviction Rule)
    : Evict(Rule), WaitingLease(Config.Cache.Blocks),
      Contents(Config, LineKeys::strideFor(Config.Cache)), Expiry(Config.Cache),
      LeaseDice(Config.Seed), VictimDice(~Config.Seed) {
  if (Evict.Victim == VictimRule::Random)
    Evict.Pool = 1;
  else if (Evict.Pool >= Contents.ways())
    Evict.Pool = 0;
  if (Evict.Victim == VictimRule::Longest && !Evict.Pool)
    Reversed.emplace(Config.Cache);
  if (Evict.Expired == ExpiredRule::Oldest)
    ByAge.emplace(Config.Cache);
}

uint32_t LeaseCache::chooseLeased(uint32_t Set) {
  if (!Evict.Pool)
    return Reversed ? Reversed->least(Set) : Expiry.least(Set);
  auto Draw = [&] {
    return Contents.firstLine(Set) + VictimDice.below(Contents.ways());
  };
  uint32_t Best = Draw();
  for (uint32_t I = 1; I != Evict.Pool; ++I) {
    uint32_t Line = Draw();
    if (Evict.Victim == VictimRule::Shortest ? Expiry[Line] < Expiry[Best]
                                             : Expiry[Line] > Expiry[Best])
      Best = Line;
  }
  return Best;
}

bool LeaseCache::admitsUnleased(Touch T) {
  uint32_t Set = Contents.setOf(T);
  return !Contents.isFull(Set) || Expiry.firstAtMost(Set, Now);
}

LLVM_ATTRIBUTE_NOINLINE void LeaseCache::fill(Touch T, uint64_t Lease) {
  uint32_t Set = Contents.setOf(T);
  LineKeys::Found Expired;
  uint32_t Line = Contents.fill(T, Set, [&] {
    ++Vacancy.Evictions;
    Expired = Expiry.firstAtMost(Set, Now);
    if (Expired)
      return ByAge ? ByAge->oldest(Set, Now) : Expired.line();
    ++Vacancy.NoVacancy;
    return chooseLeased(Set);
  });
  if (Expired && CountsVacancies) {
    // The new lease may be 0, and its line must not count as another vacancy.
    Expiry.set(Line, Now + 1);
    Vacancy.MultipleVacancy +=
        Expired.hasSeveral() || Expiry.firstAtMost(Set, Now);
  }
  Expiry.set(Line, Now + Lease);
  if (Reversed)
    Reversed->writer().setFalling(Line, reversed(Now + Lease));
  if (ByAge)
    ByAge->renew(Line, Now, Lease);
}

template <bool TracksLongest, bool TracksOldest>
void LeaseCache::runWith(ArrayRef<Touch> Touches, ArrayRef<LeaseRow> Rows) {
  // Copies that the compiler can keep in registers.
  uint64_t Time = Now;
  Random Dice = LeaseDice;
  Lines::Finder Find = Contents.finder();
  LineKeys::Writer Ends = Expiry.writer();
  for (Touch T : Touches) {
    if (LLVM_UNLIKELY(T.isOwn())) {
      Now = Time;
      if (Find.lineOf(T) == Lines::None)
        fill(T, WaitingLease);
      continue;
    }
    ++Time;
    const LeaseRow &Row = Rows[T.Site];
    uint64_t Lease = Row.Short;
    if (LLVM_UNLIKELY(Row.Chance))
      Lease += (Row.Long - Lease) * (Dice.next() < Row.Chance);
    uint32_t Line = Find.lookUp(T);
    if (LLVM_UNLIKELY(Line == Lines::None)) {
      Now = Time;
      if (Lease || (TracksOldest && admitsUnleased(T))) {
        fill(T, Lease);
      } else {
        ++Vacancy.Bypasses;
        Contents.bypass(T);
      }
      continue;
    }
    Ends.set(Line, Time + Lease);
    if constexpr (TracksLongest)
      Reversed->writer().setFalling(Line, reversed(Time + Lease));
    if constexpr (TracksOldest)
      ByAge->renew(Line, Time, Lease);
  }
  Now = Time;
  LeaseDice = Dice;
}

void LeaseCache::run(ArrayRef<Touch> Touches, ArrayRef<LeaseRow> Rows) {
  if (Reversed && ByAge)
    runWith<true, true>(Touches, Rows);
  else if (Reversed)
    runWith<true, false>(Touches, Rows);
  else if (ByAge)
    runWith<false, true>(Touches, Rows);
  else
    runWith<false, false>(Touches, Rows);
}

CacheStats LeaseCache::stats() const {
  CacheStats Result = Contents.stats();
  Result.Vacancy = Vacancy;
  return Result;
}

std::vector<uint64_t> LeaseCache::remainingLeases() const {
  std::vector<uint64_t> Remaining;
  for (uint32_t Set = 0; Contents.firstLine(Set) != Contents.size(); ++Set)
    for (uint32_t Way = 0; Way != Contents.ways(); ++Way)
      Remaining.push_back(std::max(Expiry[Contents.firstLine(Set) + Way], Now) -
                          Now);
  return Remaining;
}

void ScheduledLeaseCache::simulate(const TouchBatch &Batch) {
  Cache.extend(Batch);
  Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
    Cache.run(Part, Rows);
  });
}
