//===- ReplacingCache.h - What a replacement policy builds on ---*- C++ -*-===//

#ifndef CARL_LIB_CACHE_REPLACINGCACHE_H
#define CARL_LIB_CACHE_REPLACINGCACHE_H

#include "carl/Cache/Factories.h"
#include "carl/Cache/Lines.h"

namespace carl {

/// An access as a replacement policy sees it.
struct Request : Touch {
  uint32_t Set;
};

/// A cache whose hardware chooses the victims. \p Policy derives from this, and
/// has:
///
///   void hit(Request, uint32_t Line)
///   uint32_t victim(Request)             A line of the set, or Bypass.
///   void filled(Request, uint32_t Line)
///
/// It may also override prepare() and bypassed(), and hide
/// FillsEmptyLinesFirst.
template <typename Policy> class ReplacingCache : public CacheModel {
public:
  static constexpr uint32_t Bypass = Lines::None;
  /// If set, victim() is asked only when the set is full.
  static constexpr bool FillsEmptyLinesFirst = true;

  /// Comes before each batch, which may have new blocks and sites.
  virtual void prepare(const TouchBatch &) {}
  virtual void bypassed(Request) {}

  void simulate(const TouchBatch &Batch) final {
    Contents.extend(Batch);
    Blocks = Batch.Blocks;
    auto &Self = static_cast<Policy &>(*this);
    Self.prepare(Batch);
    Lines::Finder Find = Contents.finder();
    for (Touch T : Batch.Touches) {
      if (uint32_t Line = Find.lookUp(T); Line != Lines::None)
        Self.hit({T, Contents.setOf(T)}, Line);
      else
        miss(Self, {T, Contents.setOf(T)});
    }
  }
  CacheStats stats() const final {
    CacheStats Result = Contents.stats();
    Result.Adapted = Adapted;
    return Result;
  }

protected:
  /// The address that \p R touches, divided by the line size.
  uint64_t blockOf(Request R) const { return Blocks[R.Block]; }

  Lines Contents;
  /// As in CacheStats.
  std::string Adapted;

private:
  friend Policy;
  explicit ReplacingCache(const CacheConfig &Config, uint32_t Stride = 0)
      : Contents(Config, Stride) {}

  void miss(Policy &Self, Request R) {
    uint32_t Line = Policy::FillsEmptyLinesFirst && !Contents.isFull(R.Set)
                        ? Contents.takeEmptyLine(R.Set)
                        : Self.victim(R);
    if (Line != Bypass)
      return Self.filled(R, Contents.replace(R, Line));
    Contents.bypass(R);
    Self.bypassed(R);
  }

  llvm::ArrayRef<uint64_t> Blocks;
};

} // namespace carl

#endif // CARL_LIB_CACHE_REPLACINGCACHE_H
