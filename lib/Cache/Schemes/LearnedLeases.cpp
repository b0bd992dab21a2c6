//===- LearnedLeases.cpp - PAUL and LLAMA ---------------------------------===//
//
// Leases that the cache learns as it runs. PAUL keeps one histogram of reuse
// intervals; LLAMA also keeps one for each block, and prefers it. Unlike the
// FPGA's cache, a block leaves as its lease ends. An access gets the lease,
// dual if need be, that would fill the cache were it given to every access, and
// a miss with no vacancy evicts at random.
//
// Where Waxman's thesis on LLAMA is silent, these choices are made:
//
// - A bucket holds the intervals up to a power of two, and its lease is the
//   longest interval seen in it. With the power of two as the lease, a cycle of
//   3 keys in 2 lines would not have the thesis's hit rate of 0.3.
// - Intervals are learned from hits, and from a reservoir: a random sample of
//   blocks whose reuse is awaited, eight for each line of the cache.
// - Until an interval is known, the lease is the number of lines. The shortest
//   lease is 1.
//
// So the hit rates can be above the thesis's. Its LLAMA learns next to nothing
// on a cycle with more keys than its reservoir holds, whereas this one keeps
// some keys long enough to see their reuse. And on a sawtooth each key has two
// intervals, often in one bucket, so the rate depends on that bucket's lease.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/Factories.h"
#include "carl/Cache/Lines.h"
#include "carl/Cache/Units/LineKeys.h"
#include "carl/Support/Random.h"

using namespace llvm;
using namespace carl;

namespace {

/// Intervals by their next power of two.
class Buckets {
public:
  bool empty() const { return List.empty(); }

  void add(uint64_t Interval) {
    auto *It = partition_point(
        List, [&](const Bucket &B) { return bit_ceil(B.Longest) < Interval; });
    if (It == List.end() || bit_ceil(It->Longest) != bit_ceil(Interval))
      It = List.insert(It, Bucket());
    It->Longest = std::max(It->Longest, Interval);
    ++It->Count;
    It->Sum += double(Interval);
    ++Total;
  }

  /// The lease that, given to every access, would hold \p Blocks on average.
  Lease fill(double Blocks) const {
    uint64_t Fits = 1;
    double FitsCost = 1, Covered = 0, Rest = Total;
    for (const Bucket &B : List) {
      Covered += B.Sum;
      Rest -= B.Count;
      double Cost = (Covered + Rest * double(B.Longest)) / Total;
      if (Cost > Blocks)
        return {Fits, B.Longest, (Blocks - FitsCost) / (Cost - FitsCost)};
      Fits = B.Longest;
      FitsCost = Cost;
    }
    return Lease::single(Fits);
  }

private:
  struct Bucket {
    uint64_t Longest = 0;
    double Count = 0;
    double Sum = 0;
  };

  SmallVector<Bucket, 0> List;
  double Total = 0;
};

class LearningCache final : public CacheModel {
public:
  LearningCache(const CacheConfig &Config, bool PerBlock)
      : Capacity(Config.Cache.Blocks), PerBlock(PerBlock),
        Contents(Config, LineKeys::strideFor(Config.Cache.ways())),
        Expiry(Config.Cache.sets(), Config.Cache.ways()), Dice(Config.Seed) {}

  void simulate(const TouchBatch &Batch) override {
    Contents.extend(Batch);
    Blocks.resize(Batch.Blocks.size());
    for (Touch T : Batch.Touches)
      access(T);
  }
  CacheStats stats() const override { return Contents.stats(); }

private:
  static constexpr uint64_t KeysPerLine = 8;

  struct BlockState {
    uint64_t LastTouch = 0;
    bool InReservoir = false;
    Buckets Intervals;
  };

  void access(Touch T);
  void offerToReservoir(uint32_t Block);

  uint64_t Capacity;
  bool PerBlock;
  Lines Contents;
  LineKeys Expiry;
  Random Dice;
  uint64_t Now = 0;
  std::vector<BlockState> Blocks;
  std::vector<uint32_t> Reservoir;
  Buckets Overall;
};

} // namespace

/// Algorithm R of Vitter, "Random Sampling with a Reservoir", 1985.
void LearningCache::offerToReservoir(uint32_t Block) {
  if (Reservoir.size() < KeysPerLine * Capacity) {
    Reservoir.push_back(Block);
  } else {
    auto Position = uint64_t(Dice.fraction() * double(Now));
    if (Position >= Reservoir.size())
      return;
    Blocks[std::exchange(Reservoir[Position], Block)].InReservoir = false;
  }
  Blocks[Block].InReservoir = true;
}

void LearningCache::access(Touch T) {
  ++Now;
  uint32_t Set = Contents.setOf(T), Line = Contents.finder().lineOf(T);
  bool Hit = Line != Lines::None && Expiry[Line] >= Now;
  if (Hit)
    Contents.finder().lookUp(T);
  else if (Line != Lines::None)
    Contents.replace(T, Line);
  else
    Line = Contents.fill(T, Set, [&] {
      LineKeys::Found Expired = Expiry.firstAtMost(Set, Now);
      return Expired ? Expired.line()
                     : Contents.firstLine(Set) + Dice.below(Contents.ways());
    });

  BlockState &Block = Blocks[T.Block];
  if (Hit || Block.InReservoir) {
    Overall.add(Now - Block.LastTouch);
    if (PerBlock)
      Block.Intervals.add(Now - Block.LastTouch);
  }
  Block.LastTouch = Now;
  if (!Block.InReservoir)
    offerToReservoir(T.Block);

  const Buckets &Known = Block.Intervals.empty() ? Overall : Block.Intervals;
  Lease L =
      Known.empty() ? Lease::single(Capacity) : Known.fill(double(Capacity));
  Expiry.set(Line,
             Now + (Dice.fraction() < L.LongProbability ? L.Long : L.Short));
}

std::unique_ptr<CacheModel> carl::createPAUL(const CacheConfig &Config) {
  return std::make_unique<LearningCache>(Config, /*PerBlock=*/false);
}

std::unique_ptr<CacheModel> carl::createLLAMA(const CacheConfig &Config) {
  return std::make_unique<LearningCache>(Config, /*PerBlock=*/true);
}
