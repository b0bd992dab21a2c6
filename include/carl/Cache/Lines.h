//===- Lines.h - Which block is in which line -------------------*- C++ -*-===//

#ifndef CARL_CACHE_LINES_H
#define CARL_CACHE_LINES_H

#include "carl/Cache/CacheModel.h"

namespace carl {

/// The contents of a cache, and its counts. A policy only chooses victims.
class Lines {
public:
  static constexpr uint32_t None = NoLine;

  /// Line W of set S is number S * \p Stride + W; 0 is for no gap between sets.
  explicit Lines(const CacheConfig &Config, uint32_t Stride = 0)
      : Ways(Config.Cache.ways()), Stride(Stride ? Stride : Ways),
        Used(Config.Cache.sets()), BlockIn(Used.size() * this->Stride, None),
        Uses(BlockIn.size()), Below(Config.Below) {}

  /// Makes room for the blocks and sites of \p Batch.
  void extend(const TouchBatch &Batch) {
    LineOf.resize(Batch.Blocks.size(), None);
    Stats.SiteMisses.resize(Batch.Program.Sites.size());
    while (Used.size() > 1 && SetOf.size() < Batch.Blocks.size())
      SetOf.push_back(Batch.Blocks[SetOf.size()] % Used.size());
  }

  uint32_t ways() const { return Ways; }
  size_t size() const { return BlockIn.size(); }
  uint32_t firstLine(uint32_t Set) const { return Set * Stride; }
  uint32_t setOf(Touch T) const { return SetOf.empty() ? 0 : SetOf[T.Block]; }
  bool isFull(uint32_t Set) const { return Used[Set] == Ways; }

  /// Holds what a loop should keep in registers, until the next extend().
  struct Finder {
    const uint32_t *LineOf;
    LineUse *Uses;

    uint32_t lineOf(Touch T) const { return LineOf[T.Block]; }
    /// The line that \p T hits, or None.
    uint32_t lookUp(Touch T) const {
      uint32_t Line = LineOf[T.Block];
      if (LLVM_LIKELY(Line != None))
        Uses[Line].hit(T);
      return Line;
    }
  };
  Finder finder() { return {LineOf.data(), Uses.data()}; }

  /// The first line of \p Set that has not been taken. There must be one.
  uint32_t takeEmptyLine(uint32_t Set) { return firstLine(Set) + Used[Set]++; }

  /// Counts a miss, and gives its block an empty line of \p Set or else the one
  /// that \p ChooseVictim returns.
  template <typename Fn> uint32_t fill(Touch T, uint32_t Set, Fn ChooseVictim) {
    return replace(T, isFull(Set) ? ChooseVictim() : takeEmptyLine(Set));
  }

  /// Serves \p Touches with the leases in \p Rows, as \p Unit decides.
  template <typename UnitT, typename RowT>
  void serve(UnitT &Unit, llvm::ArrayRef<Touch> Touches,
             llvm::ArrayRef<RowT> Rows) {
    Finder Find = finder();
    for (Touch T : Touches) {
      if (uint32_t Line = Find.lookUp(T); LLVM_LIKELY(Line != None))
        Unit.hit({T.kind(), setOf(T), Rows[T.Site]}, Line);
      else
        miss(Unit, T, Rows[T.Site]);
    }
  }

  /// Counts a miss, and gives its block \p Line.
  uint32_t replace(Touch T, uint32_t Line) {
    Stats.count(T);
    if (BlockIn[Line] != None)
      LineOf[BlockIn[Line]] = None;
    Uses[Line].addTo(Stats);
    if (LLVM_UNLIKELY(Below)) {
      if (Uses[Line].isDirty())
        Below->writeBack(T, BlockIn[Line]);
      Below->fill(T);
    }
    BlockIn[Line] = T.Block;
    Uses[Line].fill(T);
    return LineOf[T.Block] = Line;
  }

  /// Counts a miss that leaves the cache as it is.
  void bypass(Touch T) {
    Stats.count(T);
    Stats.WriteBacks += T.IsWrite;
    if (LLVM_UNLIKELY(Below))
      Below->bypass(T);
  }

  uint64_t fetches() const { return Stats.Fetches; }
  CacheStats stats() const {
    CacheStats Result = Stats;
    for (LineUse Use : Uses)
      Use.addTo(Result);
    return Result;
  }

private:
  template <typename UnitT>
  LLVM_ATTRIBUTE_NOINLINE void miss(UnitT &Unit, Touch T,
                                    const UnitLease &Row) {
    uint32_t Set = setOf(T);
    uint32_t Empty = isFull(Set) ? None : firstLine(Set) + Used[Set];
    uint32_t Line = Unit.miss({T.kind(), Set, Row}, Empty);
    if (Line == None)
      return bypass(T);
    Used[Set] += Line == Empty;
    replace(T, Line);
  }

  uint32_t Ways;
  uint32_t Stride;
  std::vector<uint32_t> Used;
  std::vector<uint32_t> BlockIn;
  std::vector<LineUse> Uses;
  Outflow *Below;
  std::vector<uint32_t> LineOf;
  /// Empty if there is one set.
  std::vector<uint32_t> SetOf;
  CacheStats Stats;
};

} // namespace carl

#endif // CARL_CACHE_LINES_H
