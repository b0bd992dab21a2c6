//===- VariableLeaseCache.cpp - The variable-size lease cache -------------===//

#include "VariableLeaseCache.h"
#include <cmath>

using namespace llvm;
using namespace carl;

void VariableLeaseCache::extend(const TouchBatch &Batch) {
  Blocks.resize(Batch.Blocks.size());
  FarParts.resize(Blocks.size());
  SiteMisses.resize(Batch.Program.Sites.size());
}

inline void VariableLeaseCache::hold(uint64_t End, Weight Amount, bool IsNear) {
  if (End <= Now || !Amount)
    return;
  Size += Amount;
  Weight &Due = IsNear ? Soon[End % NearFuture] : Later[End];
  Due += Amount;
  if (!IsNear && !Due)
    Later.erase(End);
}

void VariableLeaseCache::access(Touch T, const LeaseRow &Row) {
  Size -= std::exchange(Soon[++Now % NearFuture], 0);
  if (auto Due = Later.find(Now); Due != Later.end()) {
    Size -= Due->second;
    Later.erase(Due);
  }

  Tenancy &Block = Blocks[T.Block];
  Weight Hit = Now <= Block.ShortEnd  ? Whole
               : Now <= Block.LongEnd ? Block.Chance
                                      : 0;
  Fetches += T.isWriteBack() ? 0 : Whole - Hit;
  SiteMisses[T.Site] += T.isDemand() ? Whole - Hit : 0;
  float Dirty = Block.Dirty * float(Hit) / float(Whole);
  if (T.IsWrite)
    WriteBacks += 1 - std::exchange(Dirty, 1);

  enum { ShortIsFar = 1, LongIsFar = 2 };
  uint8_t &Far = FarParts[T.Block];
  hold(Block.ShortEnd, Block.Chance - Whole, !(Far & ShortIsFar));
  hold(Block.LongEnd, -Weight(Block.Chance), !(Far & LongIsFar));
  Block = {Now + Row.Short, Now + Row.Long, Row.Chance, Dirty};
  Far = (Row.Short >= NearFuture ? ShortIsFar : 0) |
        (Row.Long >= NearFuture ? LongIsFar : 0);
  hold(Block.ShortEnd, Whole - Block.Chance, !(Far & ShortIsFar));
  hold(Block.LongEnd, Block.Chance, !(Far & LongIsFar));
  SizeSum += Size;
  MaxSize = std::max(MaxSize, Size);
}

CacheStats VariableLeaseCache::stats() const {
  CacheStats Result;
  // Rounding the running total keeps the sites' sum equal to it.
  unsigned __int128 Total = Whole / 2;
  for (unsigned __int128 Misses : SiteMisses) {
    uint64_t Rounded = (Total += Misses) / Whole;
    Result.SiteMisses.push_back(Rounded - Result.Misses);
    Result.Misses = Rounded;
  }
  Result.Fetches = (Fetches + Whole / 2) / Whole;
  Result.WriteBacks = std::llround(WriteBacks);
  Result.Size = {Now ? double(SizeSum) / double(Now) / Whole : 0,
                 double(MaxSize) / Whole};
  return Result;
}

namespace {

class ScheduledVariableCache final : public CacheModel {
public:
  ScheduledVariableCache(LeaseBook Leases, bool IsBlind)
      : Schedule(std::move(Leases), /*ProbabilityBits=*/32, IsBlind) {}

  void simulate(const TouchBatch &Batch) override {
    Cache.extend(Batch);
    Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
      for (Touch T : Part)
        Cache.access(T, Rows[T.Site]);
    });
  }
  CacheStats stats() const override { return Cache.stats(); }

private:
  VariableLeaseCache Cache;
  LeaseSchedule Schedule;
};

} // namespace

std::unique_ptr<CacheModel> carl::createVariableLeaseCache(LeaseBook Leases,
                                                           bool IsBlind) {
  return std::make_unique<ScheduledVariableCache>(std::move(Leases), IsBlind);
}
