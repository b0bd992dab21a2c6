//===- Machine.cpp - What becomes of a miss on a real machine -------------===//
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

#include "Machine.h"
#include "carl/Cache/Factories.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace carl;

LowerLevel::LowerLevel(const CacheGeometry &Cache) {
  CacheConfig Config = {Cache};
  Config.Below = &Missed;
  LRU = createLRU(Config);
}

Machine::Machine(ArrayRef<CacheGeometry> Levels,
                 std::weak_ptr<LowerLevel> &Shared) {
  if (Levels.size() < 2)
    return;
  for (const CacheGeometry &Cache : Levels.drop_front().drop_back())
    Lower.push_back(std::make_shared<LowerLevel>(Cache));
  Lower.push_back(Shared.expired() ? std::make_shared<LowerLevel>(Levels.back())
                                   : Shared.lock());
  Shared = Lower.back();
}

ArrayRef<uint8_t> Machine::serve(const Batch &Part) {
  Depths.assign(Part.Misses.size(), 1);
  if (Lower.empty())
    return Depths;
  auto Waiting = to_vector_of<uint32_t>(seq(Depths.size()));
  SmallVector<Touch, 0> Touches;
  std::vector<uint32_t> Positions;
  for (const std::shared_ptr<LowerLevel> &Level : Lower) {
    bool IsShared = Level == Lower.back();
    Touches.resize_for_overwrite(Waiting.size());
    for (auto [T, Miss] : zip_equal(Touches, Waiting)) {
      T = Part.Touches[Part.Misses[Miss]];
      if (IsShared)
        T.Block = Level->Numbers.numberOf(Part.Blocks[T.Block]);
    }
    Level->LRU->simulate({Touches,
                          {},
                          IsShared ? Level->Numbers.blocks() : Part.Blocks,
                          Part.Program});
    Level->Missed.locateMisses(Touches, Positions);
    for (auto [Kept, At] : enumerate(Positions))
      ++Depths[Waiting[Kept] = Waiting[At]];
    Waiting.truncate(Positions.size());
  }
  return Depths;
}

bool Machine::foresees(uint64_t Block, Trail &Site) {
  // A stream is followed while no more misses than this come in between, and a
  // step if it has no more lines than this.
  constexpr uint32_t MaxStreams = 48;
  constexpr int64_t MaxStep = 32;
  auto EntryOf = [&](uint64_t Of) -> RecentMiss & {
    return Recent[(Of + (Of / 64 * 0x9E3779B97F4A7C15 >> 40)) % Recent.size()];
  };
  auto IsRecent = [&](uint64_t Other) {
    const RecentMiss &Entry = EntryOf(Other);
    return Entry.Block == uint32_t(Other) &&
           NumMisses - Entry.Number < MaxStreams;
  };
  auto Step = int64_t(Block - Site.Block);
  bool IsForeseen =
      (Step && std::abs(Step) <= MaxStep && std::abs(Step - Site.Step) <= 1) ||
      IsRecent(Block - 1) || IsRecent(Block + 1);
  Site = {Block, Step};
  EntryOf(Block) = {uint32_t(Block), ++NumMisses};
  return IsForeseen;
}
