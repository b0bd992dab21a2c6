//===- MissKinds.cpp - Cold, capacity and conflict misses -----------------===//
//
// Misses of different kinds have different cures: less data for a cold miss, an
// earlier reuse for a capacity miss, and another layout for a conflict miss.
//
// Each miss of LRU is judged by itself. It is cold if the block is new. If not,
// it is a conflict miss if a fully associative LRU cache of the same size would
// have hit, and else a capacity miss. Subtracting the two caches' totals would
// not do, because sets also turn some misses into hits.
//
// For example, take two sets of one line, and the blocks 0 2 0 1 3 2. The
// second 0 is a conflict miss: only one block came between, but in its set. The
// second 2 follows three other blocks, and is a capacity miss. The other four
// are cold.
//
// Kinds are those of the cache under study. Behind upper levels they describe
// the accesses that reach it, a block that the warm-up touched is not cold, and
// a block is cold once in each thread's own cache.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Study.h"

using namespace llvm;
using namespace carl;

namespace {

class MissClassifier final : public Analysis {
public:
  /// With one set there are no conflicts, and so no distances are needed.
  explicit MissClassifier(const CacheGeometry &Cache)
      : Analysis(Cache.sets() > 1 ? UsesMissDistances : UsesMisses),
        Cache(Cache) {}

  Error take(const Batch &Part) override {
    for (std::vector<uint64_t> *Counts : {&Cold, &Capacity, &Conflict})
      Counts->resize(Part.Program.Sites.size());
    // Blocks are numbered as they first appear.
    uint32_t &NextBlock = BlocksSeen[Part.Cache];
    for (uint32_t At : Part.Misses) {
      Touch T = Part.Touches[At];
      bool IsNew = T.Block == NextBlock;
      NextBlock += IsNew;
      if (Part.IsWarmUp || !T.isDemand())
        continue;
      bool WouldHit =
          Uses == UsesMissDistances && Part.Distances[At] <= Cache.Blocks;
      ++(IsNew ? Cold : WouldHit ? Conflict : Capacity)[T.Site];
    }
    return Error::success();
  }

  Error finish(RunResult &Result) override {
    std::string Group = SiteCounts::MissKinds.str();
    append_values(
        Result.Counts,
        SiteCounts{"cold", "The block had never been touched", Cold, Group},
        SiteCounts{"capacity",
                   "More data came since its last use than the cache holds",
                   Capacity, Group},
        SiteCounts{
            "conflict",
            "The cache had room for that data, but the block's set did not",
            Conflict, Group, /*CanOccur=*/Cache.sets() > 1});
    return Error::success();
  }

private:
  CacheGeometry Cache;
  std::map<unsigned, uint32_t> BlocksSeen;
  std::vector<uint64_t> Cold, Capacity, Conflict;
};

} // namespace

Error carl::planMissKinds(Study &Trace, const Query &Asked) {
  const CacheGeometry &Cache = Trace.options().Cache;
  if (Asked.SplitsMisses || (Asked.has(policy::LRU) && Cache.sets() == 1))
    Trace.add<MissClassifier>(Cache);
  return Error::success();
}
