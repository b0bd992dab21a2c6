//===- Touches.h - A trace as the simulators see it -------------*- C++ -*-===//
//
// Blocks are numbered as they first appear, once for all simulators, which can
// then keep their state in plain arrays.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_TOUCHES_H
#define CARL_CACHE_TOUCHES_H

#include "carl/Trace/TraceReader.h"

namespace carl {

/// An Access with its block numbered.
struct Touch {
  uint32_t Block;
  uint32_t Site : 29;
  uint32_t IsWriteBack : 1;
  uint32_t EndsLine : 1;
  uint32_t IsWrite : 1;
};

struct TouchBatch {
  llvm::ArrayRef<Touch> Touches;
  /// Positions count from the start of Touches.
  llvm::ArrayRef<ScopeEvent> Events;
  /// By number, the address of each block so far, divided by the line size.
  llvm::ArrayRef<uint64_t> Blocks;
  const Catalog &Program;
  /// Positions are as in Events.
  llvm::ArrayRef<SizeEvent> Sizes = {};
};

/// Gives the events of \p Batch to \p OnScope and \p OnSizes, by position.
template <typename BatchT, typename ScopeFn, typename SizesFn>
void forEachEvent(BatchT &Batch, ScopeFn OnScope, SizesFn OnSizes) {
  auto Next = Batch.Sizes.begin();
  for (auto &Event : Batch.Events) {
    while (Next != Batch.Sizes.end() && Next->Position < Event.Position)
      OnSizes(*Next++);
    OnScope(Event);
  }
  std::for_each(Next, Batch.Sizes.end(), OnSizes);
}

class BlockNumbering {
public:
  static constexpr size_t MaxBlocks = size_t(1) << 30;

  /// Appends the touches of \p Batch to \p Touches.
  void number(llvm::ArrayRef<Access> Batch,
              llvm::SmallVectorImpl<Touch> &Touches);
  llvm::ArrayRef<uint64_t> blocks() const { return Blocks; }

private:
  uint32_t &find(uint64_t Block);
  uint32_t findOrAdd(uint64_t Block);

  /// Blocks that were lately asked for, by their low bits. The hash table is
  /// too large to stay in the processor's own cache.
  struct Recent {
    uint64_t Block;
    uint32_t Number;
  };
  static constexpr size_t NumRecent = 1024;
  std::vector<Recent> Recents;

  unsigned Bits = 12;
  /// A hash table of one more than each number, with 0 for an empty bucket.
  std::vector<uint32_t> Buckets = std::vector<uint32_t>(size_t(1) << Bits);
  std::vector<uint64_t> Blocks;
};

/// A whole trace, for a search that simulates it many times.
struct MemoryTrace {
  llvm::SmallVector<Touch, 0> Touches;
  std::vector<ScopeEvent> Events;
  std::vector<SizeEvent> Sizes;
  std::vector<uint64_t> Blocks;
  Catalog Program;

  TouchBatch batch() const { return {Touches, Events, Blocks, Program, Sizes}; }
};

} // namespace carl

#endif // CARL_CACHE_TOUCHES_H
