//===- Machine.h - What becomes of a miss on a real machine -----*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_MACHINE_H
#define CARL_LIB_ANALYSIS_MACHINE_H

#include "carl/Analysis/Analysis.h"

namespace carl {

/// An LRU cache behind the first. It sees only misses, most of which miss
/// again, and for that a search of one set is far quicker than a CacheModel.
struct LowerLevel {
  static constexpr uint64_t MaxWays = 4096;

  explicit LowerLevel(const CacheGeometry &Cache);

  uint64_t Sets, Ways;
  /// A tag for each line of each set, the latest first, and then some room.
  std::vector<uint32_t> Tags;
};

/// One thread's levels behind the first, and its prefetchers.
class Machine {
public:
  /// The last of \p Levels is \p Shared, which is set if it has expired.
  Machine(llvm::ArrayRef<CacheGeometry> Levels,
          std::weak_ptr<LowerLevel> &Shared);

  /// For each of \p Part's misses, how many levels it misses.
  llvm::ArrayRef<uint8_t> serve(const Batch &Part);

  /// Where a site last missed, and how far that was from the miss before.
  struct Trail {
    uint64_t Block = 0;
    int64_t Step = 0;
  };
  /// Takes each miss in turn, and tells whether a prefetcher foresaw it.
  bool foresees(uint64_t Block, Trail &Site);

private:
  struct RecentMiss {
    uint32_t Block = 0;
    uint32_t Number = 0;
  };

  std::vector<std::shared_ptr<LowerLevel>> Lower;
  std::vector<uint8_t> Depths;
  /// The blocks that have missed so far, and their places in Depths.
  llvm::SmallVector<std::pair<uint64_t, uint32_t>, 0> Waiting;
  std::vector<RecentMiss> Recent = std::vector<RecentMiss>(1024);
  uint32_t NumMisses = 0;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_MACHINE_H
