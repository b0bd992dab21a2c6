//===- LowerLevels.h - What becomes of a miss on a machine ------*- C++ -*-===//

#ifndef CARL_CACHE_LOWERLEVELS_H
#define CARL_CACHE_LOWERLEVELS_H

#include "carl/Cache/Touches.h"
#include <memory>

namespace carl {

/// What becomes of a miss in the first level.
struct MissFate {
  /// How many levels it misses.
  uint8_t Depth = 1;
  /// A prefetcher would have asked for its line in time.
  bool IsForeseen = false;
};

/// An LRU cache behind the first. It sees only misses, many of which miss
/// again, and for that a search of one set is far quicker than a CacheModel.
struct LowerLevel {
  static constexpr uint64_t MaxWays = 4096;

  explicit LowerLevel(const CacheGeometry &Cache);

  uint64_t Sets, Ways;
  /// A tag for each line of each set, the latest first, and then some room.
  std::vector<uint32_t> Tags;
};

/// One thread's levels behind the first, and its prefetchers.
class LowerLevels {
public:
  /// \p Levels start with the first. The last of several is \p Shared, which is
  /// set if it has expired.
  LowerLevels(llvm::ArrayRef<CacheGeometry> Levels,
              std::weak_ptr<LowerLevel> &Shared);

  /// Gives the fate of the touches at the positions \p Misses. Prefetchers do
  /// not watch a warm-up.
  void serve(const TouchBatch &Part, llvm::ArrayRef<uint32_t> Misses,
             bool IsWarmUp, std::vector<MissFate> &Fates);

private:
  /// Where a site last missed, and how far that was from the miss before.
  struct Trail {
    uint64_t Block = 0;
    int64_t Step = 0;
  };
  struct RecentMiss {
    uint32_t Block = 0;
    uint32_t Number = 0;
  };

  bool foresees(uint64_t Block, Trail &Site);

  std::vector<std::shared_ptr<LowerLevel>> Lower;
  /// The blocks that have missed so far, and their places among the misses.
  llvm::SmallVector<std::pair<uint64_t, uint32_t>, 0> Waiting;
  std::vector<Trail> Trails;
  std::vector<RecentMiss> Recent = std::vector<RecentMiss>(1024);
  uint32_t NumMisses = 0;
};

} // namespace carl

#endif // CARL_CACHE_LOWERLEVELS_H
