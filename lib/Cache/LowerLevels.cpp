//===- LowerLevels.cpp - What becomes of a miss on a machine --------------===//
//
// Each level is an LRU cache that sees the misses of the one before. The
// threads of a process share the last.
//
// A prefetched line still has to be fetched, and a change to the code can still
// save that. So these prefetchers, unlike those of a simulation, add no
// requests. They only say which misses they would have asked for in time: one
// that is next to a recent miss, or that repeats its site's last step.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/LowerLevels.h"
#include "carl/Support/Vectorized.h"

using namespace llvm;
using namespace carl;

/// So many tags are searched and moved at once.
using Lanes = int32_t __attribute__((vector_size(32)));
static constexpr int32_t NumLanes = sizeof(Lanes) / sizeof(uint32_t);

LowerLevel::LowerLevel(const CacheGeometry &Cache)
    : Sets(Cache.sets()), Ways(Cache.ways()), Tags(Cache.Blocks + NumLanes) {}

/// Keeps those of \p Requests that miss, and gives their number.
CARL_VECTORIZED static size_t
keepMisses(LowerLevel &Level,
           MutableArrayRef<std::pair<uint64_t, uint32_t>> Requests) {
  constexpr size_t Ahead = 8;
  constexpr Lanes Numbers = {0, 1, 2, 3, 4, 5, 6, 7};
  uint64_t Sets = Level.Sets;
  auto Ways = int32_t(Level.Ways);
  uint32_t *Tags = Level.Tags.data();
  auto SetOf = [&](uint64_t Block) {
    return Tags +
           Ways * (isPowerOf2_64(Sets) ? Block & (Sets - 1) : Block % Sets);
  };
  unsigned Shift = Log2_64(Sets);
  size_t Kept = 0;
  for (size_t Index = 0; Index != Requests.size(); ++Index) {
    std::pair<uint64_t, uint32_t> Request = Requests[Index];
    __builtin_prefetch(
        SetOf(Requests[std::min(Index + Ahead, Requests.size() - 1)].first));
    uint32_t *Set = SetOf(Request.first);
    // Two lines have one tag only if they are terabytes apart. None has 0.
    uint64_t High = Request.first >> Shift;
    uint32_t Tag = std::max(uint32_t(High + (High >> 32) * 0x9E3779B9 + 1), 1U);
    Lanes Old, Found = {};
    for (int32_t First = 0; First < Ways; First += NumLanes) {
      memcpy(&Old, Set + First, sizeof(Old));
      Found |= (Old == int32_t(Tag)) & (Numbers + First < Ways) &
               (Ways - First - Numbers);
    }
    int32_t Way = 0;
    for (int32_t Lane = 0; Lane != NumLanes; ++Lane)
      Way |= Found[Lane];
    Way = Ways - Way;
    // The tags up to that way move back by one, to make room at the front.
    int32_t Last = std::min(Way, Ways - 1);
    Lanes Before = Lanes{} + int32_t(Tag);
    for (int32_t First = 0; First < Ways; First += NumLanes) {
      memcpy(&Old, Set + First, sizeof(Old));
      Lanes New =
          __builtin_shufflevector(Before, Old, 7, 8, 9, 10, 11, 12, 13, 14);
      Before = Old;
      New = Old ^ ((Old ^ New) & (Numbers + First <= Last));
      memcpy(Set + First, &New, sizeof(New));
    }
    Requests[Kept] = Request;
    Kept += Way == Ways;
  }
  return Kept;
}

LowerLevels::LowerLevels(ArrayRef<CacheGeometry> Levels,
                         std::weak_ptr<LowerLevel> &Shared) {
  if (Levels.size() < 2)
    return;
  for (const CacheGeometry &Cache : Levels.drop_front().drop_back())
    Lower.push_back(std::make_shared<LowerLevel>(Cache));
  Lower.push_back(Shared.expired() ? std::make_shared<LowerLevel>(Levels.back())
                                   : Shared.lock());
  Shared = Lower.back();
}

inline bool LowerLevels::foresees(uint64_t Block, Trail &Site) {
  // A stream is followed while no more misses than this come in between, and a
  // step if it has no more lines than this.
  constexpr uint32_t MaxStreams = 48;
  constexpr uint64_t MaxStep = 32;
  auto EntryOf = [&](uint64_t Of) -> RecentMiss & {
    return Recent[(Of + (Of / 64 * 0x9E3779B97F4A7C15 >> 40)) % Recent.size()];
  };
  auto IsRecent = [&](uint64_t Other) {
    const RecentMiss &Entry = EntryOf(Other);
    return unsigned(Entry.Block == uint32_t(Other)) &
           unsigned(NumMisses - Entry.Number < MaxStreams);
  };
  auto Step = int64_t(Block - Site.Block);
  // No branch could be predicted here.
  bool IsForeseen = (unsigned(uint64_t(std::abs(Step)) - 1 < MaxStep) &
                     unsigned(std::abs(Step - Site.Step) <= 1)) |
                    IsRecent(Block - 1) | IsRecent(Block + 1);
  Site = {Block, Step};
  EntryOf(Block) = {uint32_t(Block), ++NumMisses};
  return IsForeseen;
}

void LowerLevels::serve(const TouchBatch &Part, ArrayRef<uint32_t> Misses,
                        bool IsWarmUp, std::vector<MissFate> &Fates) {
  Fates.assign(Misses.size(), {});
  Trails.resize(Part.Program.Sites.size());
  Waiting.resize_for_overwrite(Misses.size());
  for (auto [Index, At] : enumerate(Misses))
    Waiting[Index] = {Part.Blocks[Part.Touches[At].Block], Index};
  if (!IsWarmUp)
    for (auto [Block, Index] : Waiting)
      Fates[Index].IsForeseen =
          foresees(Block, Trails[Part.Touches[Misses[Index]].Site]);
  for (const std::shared_ptr<LowerLevel> &Level : Lower) {
    Waiting.truncate(keepMisses(*Level, Waiting));
    for (uint32_t Index : make_second_range(Waiting))
      ++Fates[Index].Depth;
  }
}
