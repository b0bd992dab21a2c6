//===- Hierarchy.h - The caches in front of another -------------*- C++ -*-===//

#ifndef CARL_SUPPORT_HIERARCHY_H
#define CARL_SUPPORT_HIERARCHY_H

#include "carl/Support/CacheGeometry.h"
#include <optional>
#include <vector>

namespace carl {

/// A cache in front of the one under study, with the same size of line.
struct UpperLevel {
  uint64_t Bytes = 0;
  /// Zero for a fully associative cache.
  uint32_t Ways = 0;
  /// A replacement policy, in lower case.
  std::string Policy = "lru";

  /// Reads "SIZE:WAYS[:POLICY]". Whether the policy exists is not checked.
  static llvm::Expected<UpperLevel> parse(llvm::StringRef Text);
  /// What parse() reads, as in "32K:8:lru".
  std::string str() const;
  llvm::Expected<CacheGeometry> geometry(uint32_t LineSize) const;

  bool operator==(const UpperLevel &Other) const {
    return Bytes == Other.Bytes && Ways == Other.Ways && Policy == Other.Policy;
  }
};

/// Each level sees the misses of the one before, and the cache under study
/// those of the last. No level holds what another does of necessity, and each
/// fills a line on a store that misses.
struct Hierarchy {
  static constexpr size_t MaxLevels = 4;

  /// The nearest to the processor first.
  std::vector<UpperLevel> Levels;
  /// Each level also passes on the dirty blocks that it evicts, just before the
  /// miss that evicts them and as an access of the same site.
  bool WriteBacks = false;

  bool empty() const { return Levels.empty(); }
  /// As in "32K:8:lru and 256K:16:lru, with write-backs", or "no cache".
  std::string str() const;
  /// Whether the recorder knows the policy of every level.
  bool isRecordable() const;

  bool operator==(const Hierarchy &Other) const {
    return Levels == Other.Levels && WriteBacks == Other.WriteBacks;
  }
  bool operator!=(const Hierarchy &Other) const { return !(*this == Other); }
};

enum class PrefetchKind : uint8_t { None, NextLine, Stride };
constexpr llvm::StringLiteral PrefetchNames[] = {"none", "next-line", "stride"};

/// What else shapes the requests that the caches get. Unlike a Hierarchy, it is
/// no part of a profile or a table.
struct MemorySystem {
  static constexpr uint32_t PageSize = 4096;

  /// Empty, or one for each upper level and then the cache under study.
  std::vector<PrefetchKind> Prefetchers;
  /// A prefetch carries no PC.
  bool IsBlind = false;
  /// If set, pages are mapped to random places, which are drawn from this.
  std::optional<uint64_t> PageSeed;

  /// Fails unless there is a prefetcher for each level, or none at all.
  llvm::Error check(const Hierarchy &Upper) const;
  /// Whether the cache under study has one.
  bool endsInPrefetcher() const {
    return !Prefetchers.empty() && Prefetchers.back() != PrefetchKind::None;
  }
  bool empty() const { return Prefetchers.empty() && !PageSeed; }
  /// As in "prefetchers next-line,none; random pages from seed 1".
  std::string str() const;
};

} // namespace carl

#endif // CARL_SUPPORT_HIERARCHY_H
