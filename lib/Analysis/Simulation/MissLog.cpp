//===- MissLog.cpp - When misses happen, and after which use --------------===//
//
// A profile looks forward, from an access to the next use of its block. That
// says nothing of why the access itself missed: in `A[I] += 1` the load may
// always miss, though the store always follows at once. So this looks back from
// each miss, to the load or store that used the block before.
//
// It also counts misses in slices of the run. As in a timeline, those start one
// request long, and join in pairs whenever there are too many.
//
//===----------------------------------------------------------------------===//

#include "MissLog.h"

using namespace llvm;
using namespace carl;

void MissLog::reach(uint64_t Time) {
  for (; Time >> Shift >= MissHistory::MaxSlices; ++Shift) {
    auto Halves = std::exchange(Slices, {});
    Slices.resize(divideCeil(Halves.size(), 2));
    for (auto [Index, Half] : enumerate(Halves))
      for (auto [Site, Misses] : Half)
        Slices[Index / 2][Site] += Misses;
  }
  Slices.resize((Time >> Shift) + 1);
}

void MissLog::count(uint32_t Site, Use Last, uint64_t Interval) {
  constexpr size_t MaxPairs = 1 << 19;
  std::pair Key(Site, Last.Site);
  if (Pairs.size() >= MaxPairs && Last.Time && !Pairs.contains(Key))
    Key.second = MissHistory::OtherSites;
  Sums &Own = Pairs[Key];
  ++Own.Misses;
  Own.Intervals += double(Interval);
}

void MissLog::take(const Batch &Part, ArrayRef<uint32_t> Misses) {
  CacheState &Cache = Caches[Part.Cache];
  Cache.ByBlock.resize(Part.Blocks.size());
  uint64_t Start = Elapsed;
  if (Part.Role == AccessBatch::Counted && !Part.Touches.empty())
    reach((Elapsed += Part.Touches.size()) - 1);

  size_t Done = 0;
  auto UseUntil = [&, ByBlock = Cache.ByBlock.data(),
                   Now = Cache.Now](size_t End) mutable {
    for (Touch T : Part.Touches.slice(Done, End - Done))
      if (++Now; T.isDemand())
        ByBlock[T.Block] = {Now, T.Site};
    Done = End;
  };
  for (uint32_t At : Misses) {
    Touch T = Part.Touches[At];
    if (Part.IsWarmUp || !T.isDemand())
      continue;
    UseUntil(At);
    Use Last = Cache.ByBlock[T.Block];
    count(T.Site, Last, Cache.Now + At + 1 - Last.Time);
    ++Slices[(Start + At) >> Shift][T.Site];
  }
  UseUntil(Part.Touches.size());
  Cache.Now += Part.Touches.size();
  if (Part.EndsCache)
    Caches.erase(Part.Cache);
}

void MissLog::take(const Batch &Part) {
  Missed.locateMisses(Part.Touches, Positions);
  take(Part, Positions);
}

std::optional<MissHistory> MissLog::finish(uint64_t Misses) const {
  MissHistory Result;
  for (auto [Index, BySite] : enumerate(Slices)) {
    MissHistory::Slice &Each = Result.Slices.emplace_back();
    Each.End = std::min<uint64_t>((Index + 1) << Shift, Elapsed);
    uint64_t Most = 0;
    for (auto [Site, Count] : BySite) {
      Each.Misses += Count;
      if (std::tie(Count, Each.WorstSite) > std::tie(Most, Site))
        std::tie(Most, Each.WorstSite) = std::tie(Count, Site);
    }
    Misses -= Each.Misses;
  }
  if (Misses)
    return std::nullopt;
  for (const auto &[Key, Own] : Pairs) {
    MissHistory::LastUse &Each = Result.LastUses.emplace_back();
    Each = {Key.first, Key.second, Own.Misses};
    if (Each.Previous != MissHistory::NoSite)
      Each.Interval = Own.Intervals / double(Own.Misses);
  }
  sort(Result.LastUses, [](const auto &A, const auto &B) {
    return std::tie(A.Site, B.Misses, A.Previous) <
           std::tie(B.Site, A.Misses, B.Previous);
  });
  return Result;
}
