//===- LineKeys.h - Finding a line by its key -------------------*- C++ -*-===//
//
// Nearly every access changes a key, and few need a search. So the tree above
// the keys holds only lower bounds: raising a key leaves them alone, and a
// search corrects those that mislead it.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_LINEKEYS_H
#define CARL_CACHE_LINEKEYS_H

#include "carl/Support/CacheGeometry.h"
#include "llvm/ADT/SmallVector.h"
#include <optional>
#include <vector>

namespace carl {

/// A key for each line of a cache, 0 at first. Lines are numbered as in Lines,
/// with the stride that strideFor() gives.
class LineKeys {
public:
  static constexpr uint32_t Fanout = 16;
  static uint32_t strideFor(const CacheGeometry &Cache);

  explicit LineKeys(const CacheGeometry &Cache);

  uint64_t operator[](uint32_t Line) const { return Keys[Line]; }
  void set(uint32_t Line, uint64_t Key) {
    Keys[Line] = Key;
    if (LLVM_UNLIKELY(Key < LeafBounds[Line / Fanout]))
      lower(Line, Key);
  }
  /// As set(), but quicker for keys that keep falling.
  void setFalling(uint32_t Line, uint64_t Key) {
    Keys[Line] = Key;
    if (LLVM_UNLIKELY(LeafBounds[Line / Fanout]))
      lower(Line, 0);
  }

  /// The first line of \p Set with a key of at most \p Limit.
  std::optional<uint32_t> firstAtMost(uint32_t Set, uint64_t Limit);
  /// The first line of \p Set with the least key.
  uint32_t least(uint32_t Set);

private:
  /// Bounds for each set, each covering Fanout of those in the level below.
  struct Level {
    uint32_t PerSet;
    std::vector<uint64_t> Bounds;
  };

  void lower(uint32_t Line, uint64_t Key);
  void correct(uint32_t Set, uint32_t Leaf);
  /// The bounds of \p Set that node \p Node of level \p Depth covers.
  llvm::ArrayRef<uint64_t> children(uint32_t Set, size_t Depth,
                                    uint32_t Node) const;

  uint32_t Ways;
  uint32_t Stride;
  std::vector<uint64_t> Keys;
  /// For each Fanout keys. They stay 0 if a set has no more keys than that.
  std::vector<uint64_t> LeafBounds;
  /// From the leaves' parents to one bound for each set.
  llvm::SmallVector<Level, 4> Levels;
};

} // namespace carl

#endif // CARL_CACHE_LINEKEYS_H
