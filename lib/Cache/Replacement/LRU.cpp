//===- LRU.cpp - Least recently used --------------------------------------===//

#include "RecencyRings.h"
#include "ReplacingCache.h"
#include "carl/Support/Vectorized.h"
#include "llvm/Support/Endian.h"

using namespace llvm;
using namespace carl;

/// The least of some times, each with its way added.
CARL_VECTORIZED static int64_t oldestWay(const int64_t *Times, int64_t Ways) {
  int64_t Oldest = INT64_MAX;
#pragma GCC unroll 1
  for (int64_t Way = 0; Way != Ways; ++Way)
    Oldest = std::min(Oldest, Times[Way] + Way);
  return Oldest;
}

namespace {

class SetLRU final : public ReplacingCache<SetLRU> {
public:
  explicit SetLRU(const CacheConfig &Config)
      : ReplacingCache(Config), Order(Config.Cache) {}

  void hit(Request R, uint32_t Line) { Order.moveToTop(R.Set, Line); }
  uint32_t victim(Request R) { return Order.bottom(R.Set); }
  void filled(Request R, uint32_t Line) { hit(R, Line); }

private:
  RecencyRings Order;
};

/// With few ways, a hit only notes its time, and a miss searches its set.
class SmallSetLRU final : public ReplacingCache<SmallSetLRU> {
public:
  static constexpr uint32_t MaxWays = 32;

  explicit SmallSetLRU(const CacheConfig &Config)
      : ReplacingCache(Config), LastUse(Contents.size()) {}

  void hit(Request, uint32_t Line) { LastUse[Line] = Now += MaxWays; }
  uint32_t victim(Request R) {
    uint32_t First = Contents.firstLine(R.Set);
    return First + oldestWay(&LastUse[First], Contents.ways()) % MaxWays;
  }
  void filled(Request R, uint32_t Line) { hit(R, Line); }

private:
  /// Times are multiples of MaxWays, which leaves room to add a line's way.
  std::vector<int64_t> LastUse;
  int64_t Now = 0;
};

/// With one set, the trace is itself in order of recency. A hit only strikes
/// its block's last access from a log, and the victim is the oldest one left.
/// Unlike relinking, that does not make each access wait for the one before.
class FullLRU final : public CacheModel {
public:
  explicit FullLRU(const CacheConfig &Config)
      : Capacity(Config.Cache.Blocks), Vacant(Capacity), Below(Config.Below) {}

  void simulate(const TouchBatch &Batch) override;
  CacheStats stats() const override {
    CacheStats Result = Stats;
    for (const BlockState &Block : Blocks)
      Block.Use.addTo(Result);
    return Result;
  }

private:
  static constexpr size_t Stride = 4096;

  struct BlockState {
    /// Of its last access in the log, or 0 if it is not cached.
    uint32_t Position = 0;
    LineUse Use;
  };

  void fillOnly(ArrayRef<Touch> Touches);
  void startLog();
  uint32_t nextLive(uint32_t From) const;
  void compact();
  void miss(Touch T);

  uint64_t Capacity;
  uint64_t Vacant;
  Outflow *Below;
  std::vector<BlockState> Blocks;
  /// Until the first eviction there is no log, only each block's last time.
  std::vector<uint64_t> LastTouch;
  uint64_t Now = 0;
  std::vector<Touch> Log;
  /// Parallel to the log, and set past its end.
  std::vector<uint8_t> Live = std::vector<uint8_t>(sizeof(uint64_t), 1);
  uint32_t Oldest = 1;
  uint32_t End = 1;
  CacheStats Stats;
};

} // namespace

inline uint32_t FullLRU::nextLive(uint32_t From) const {
  for (;; From += sizeof(uint64_t))
    if (uint64_t Word = support::endian::read64le(&Live[From]))
      return From + countr_zero(Word) / 8;
}

void FullLRU::compact() {
  uint32_t Kept = 1;
  for (uint32_t At = nextLive(Oldest); At < End; At = nextLive(At + 1)) {
    Log[Kept] = Log[At];
    Blocks[Log[At].Block].Position = Kept++;
  }
  Oldest = 1;
  End = Kept;
  Log.resize(std::max(Log.size(), 8 * size_t(Kept) + 2 * Stride));
  Live.assign(Log.size() + sizeof(uint64_t), 1);
}

inline void FullLRU::miss(Touch T) {
  Stats.count(T);
  Blocks[T.Block].Use.fill(T);
  if (Vacant) {
    --Vacant;
  } else {
    uint32_t At = nextLive(Oldest), Victim = Log[At].Block;
    Oldest = At + 1;
    LineUse Use = std::exchange(Blocks[Victim], {}).Use;
    Use.addTo(Stats);
    if (LLVM_UNLIKELY(Below) && Use.isDirty())
      Below->writeBack(T, Victim);
  }
  if (LLVM_UNLIKELY(Below))
    Below->fill(T);
}

void FullLRU::fillOnly(ArrayRef<Touch> Touches) {
  LastTouch.resize(Blocks.size());
  BlockState *States = Blocks.data();
  uint64_t *Last = LastTouch.data(), Time = Now;
  for (Touch T : Touches) {
    if (LLVM_UNLIKELY(!std::exchange(Last[T.Block], ++Time)))
      miss(T);
    States[T.Block].Use.hit(T);
  }
  Now = Time;
}

void FullLRU::startLog() {
  Log.resize(1);
  for (auto [Block, Time] : enumerate(LastTouch))
    if (Time)
      Log.push_back({uint32_t(Block)});
  llvm::sort(drop_begin(Log), [&](Touch A, Touch B) {
    return LastTouch[A.Block] < LastTouch[B.Block];
  });
  End = Log.size();
  Live.assign(End + sizeof(uint64_t), 1);
  compact();
}

void FullLRU::simulate(const TouchBatch &Batch) {
  Blocks.resize(Batch.Blocks.size());
  Stats.SiteMisses.resize(Batch.Program.Sites.size());
  if (Blocks.size() <= Capacity && Log.empty())
    return fillOnly(Batch.Touches);
  if (Log.empty())
    startLog();
  for (size_t Done = 0; Done < Batch.Touches.size(); Done += Stride) {
    ArrayRef<Touch> Part = Batch.Touches.drop_front(Done).take_front(Stride);
    if (End + Part.size() > Log.size())
      compact();
    copy(Part, &Log[End]);
    BlockState *States = Blocks.data();
    uint8_t *IsLive = Live.data();
    uint32_t Position = End;
    for (Touch T : Part) {
      BlockState &Block = States[T.Block];
      if (LLVM_UNLIKELY(!Block.Position))
        miss(T);
      IsLive[std::exchange(Block.Position, Position++)] = 0;
      Block.Use.hit(T);
    }
    End = Position;
  }
}

std::unique_ptr<CacheModel> carl::createLRU(const CacheConfig &Config) {
  if (Config.Cache.sets() == 1)
    return std::make_unique<FullLRU>(Config);
  if (Config.Cache.ways() <= SmallSetLRU::MaxWays)
    return std::make_unique<SmallSetLRU>(Config);
  return std::make_unique<SetLRU>(Config);
}
