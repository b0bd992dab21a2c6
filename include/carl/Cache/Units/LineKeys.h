//===- LineKeys.h - Finding a line by its key -------------------*- C++ -*-===//
//
// Nearly every access changes a key, and few need a search. So the tree above
// the keys holds only lower bounds: raising a key leaves them alone, and a
// search corrects those that mislead it.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_LINEKEYS_H
#define CARL_CACHE_UNITS_LINEKEYS_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace carl {

/// A key for each line of a cache, 0 at first. Lines are numbered as in Lines,
/// with the stride that strideFor() gives.
class LineKeys {
public:
  static constexpr uint32_t Fanout = 16;
  /// Every key is below this.
  static constexpr uint64_t MaxKey = INT64_MAX;
  static uint32_t strideFor(uint32_t Ways) {
    return Ways <= Fanout ? Ways : groupsOf(Ways) * Fanout;
  }

  LineKeys(uint32_t Sets, uint32_t Ways);

  uint64_t operator[](uint32_t Line) const { return Keys[Line]; }
  void set(uint32_t Line, uint64_t Key) {
    Keys[Line] = Key;
    if (__builtin_expect(Key < LeafBounds[Line / Fanout], false))
      lower(Line, Key);
  }
  /// As set(), but quicker for keys that keep falling.
  void setFalling(uint32_t Line, uint64_t Key) {
    Keys[Line] = Key;
    if (__builtin_expect(LeafBounds[Line / Fanout], 0))
      lower(Line, 0);
  }

  /// Some neighbouring lines, by a bit for each.
  struct Found {
    uint32_t First = 0;
    uint32_t Mask = 0;

    explicit operator bool() const { return Mask; }
    uint32_t line() const { return First + __builtin_ctz(Mask); }
    bool hasSeveral() const { return Mask & (Mask - 1); }
  };
  /// The first line of \p Set with a key of at most \p Limit, and perhaps more.
  Found firstAtMost(uint32_t Set, uint64_t Limit);
  /// The first line of \p Set with the least key.
  uint32_t least(uint32_t Set);

private:
  /// Bounds for each set, each covering Fanout of those in the level below.
  struct Level {
    uint32_t PerSet;
    std::vector<uint64_t> Bounds;
  };

  static uint32_t groupsOf(uint32_t Count) {
    return (Count + Fanout - 1) / Fanout;
  }
  void lower(uint32_t Line, uint64_t Key);
  /// Searches below a node, and corrects its bound if that finds nothing.
  Found search(uint32_t Set, size_t Depth, uint32_t Node, uint64_t Limit);

  uint32_t Ways;
  uint32_t Stride;
  std::vector<uint64_t> Keys;
  /// For each Fanout keys. They stay 0 if a set has no more keys than that.
  std::vector<uint64_t> LeafBounds;
  /// From the leaves' parents to one bound for each set.
  std::vector<Level> Levels;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_LINEKEYS_H
