//===- OPT.cpp - Belady's optimal policy ----------------------------------===//
//
// Under `opt` every miss takes a line, so a cache that may bypass can miss
// less. Under `opt-bypass` a miss takes one only if that pays, and no cache of
// the same shape misses less. SpareLines.h has the method of both.
//
// For example, in one line the trace a b a misses three times under `opt`, and
// twice if b bypasses.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/CacheModel.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/SpareLines.h"

using namespace carl;

namespace {

template <typename SetModel> class OPTCache final : public CacheModel {
public:
  explicit OPTCache(const CacheGeometry &Cache)
      : Sets(Cache.sets(), SetModel(Cache.ways())) {}

  void simulate(const TouchBatch &Batch) override {
    while (Blocks.size() < Batch.Blocks.size())
      Blocks.push_back(
          {0, uint32_t(Batch.Blocks[Blocks.size()] % Sets.size())});
    Stats.SiteMisses.resize(Batch.Program.Sites.size());
    for (Touch T : Batch.Touches) {
      BlockState &Block = Blocks[T.Block];
      // A write-back brings its own data, so to keep a line for it saves
      // nothing.
      if (T.isWriteBack())
        Block.LastTouch = 0;
      if (!Sets[Block.Set].access(Block.LastTouch)) {
        Stats.count(T);
        Block.Use.addTo(Stats);
        Block.Use.fill(T);
      }
      Block.Use.hit(T);
    }
  }
  CacheStats stats() const override {
    CacheStats Result = Stats;
    for (const BlockState &Block : Blocks)
      Block.Use.addTo(Result);
    return Result;
  }

private:
  struct BlockState {
    uint64_t LastTouch;
    uint32_t Set;
    LineUse Use = {};
  };

  std::vector<SetModel> Sets;
  std::vector<BlockState> Blocks;
  CacheStats Stats;
};

} // namespace

std::unique_ptr<CacheModel> carl::createOPT(const CacheConfig &Config) {
  return std::make_unique<OPTCache<OPTSet>>(Config.Cache);
}

std::unique_ptr<CacheModel> carl::createOPTBypass(const CacheConfig &Config) {
  return std::make_unique<OPTCache<BypassingOPTSet>>(Config.Cache);
}
