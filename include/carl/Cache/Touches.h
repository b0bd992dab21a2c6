//===- Touches.h - A trace as the simulators see it -------------*- C++ -*-===//
//
// Blocks are numbered as they first appear, once for all simulators, which can
// then keep their state in plain arrays.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_TOUCHES_H
#define CARL_CACHE_TOUCHES_H

#include "carl/Trace/TraceReader.h"
#include "llvm/ADT/DenseMap.h"

namespace carl {

/// An Access with its block numbered.
struct Touch {
  uint32_t Block;
  uint32_t Site : 28;
  uint32_t Kind : 2;
  uint32_t EndsLine : 1;
  uint32_t IsWrite : 1;

  RequestKind kind() const { return RequestKind(Kind); }
  bool isDemand() const { return kind() == RequestKind::Demand; }
  bool isWriteBack() const { return kind() == RequestKind::WriteBack; }
  bool isPrefetch() const { return !isDemand() && !isWriteBack(); }
  /// If not, it came from in front, and advances the clock of profiles and
  /// plain leases.
  bool isOwn() const { return kind() == RequestKind::OwnPrefetch; }
  /// What is in front waits for the line. Only such a request advances the
  /// clock of graded and compact leases.
  bool isAwaited() const { return kind() <= RequestKind::Prefetch; }

  /// A request of \p Kind for \p Other, which this one causes.
  Touch causing(RequestKind Kind, uint32_t Other) const {
    bool Writes = Kind == RequestKind::WriteBack;
    return {Other, Site, uint32_t(Kind), /*EndsLine=*/Writes, Writes};
  }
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
  uint32_t numberOf(uint64_t Block) { return findOrAdd(Block) - 1; }
  llvm::ArrayRef<uint64_t> blocks() const { return Blocks; }

private:
  /// Neighbouring blocks are looked up as a group, to keep the tables small.
  static constexpr unsigned GroupSize = 16;
  struct Recent {
    /// Its blocks divided by GroupSize, which never gives this value.
    uint64_t Group = UINT64_MAX;
    /// Added to one of its blocks, this gives the block's place in Ordinals.
    uint64_t Offset = 0;
  };

  uint32_t findOrAdd(uint64_t Block);

  /// By their low bits, the groups that were lately asked for.
  std::vector<Recent> Recents = std::vector<Recent>(1024);
  llvm::DenseMap<uint64_t, uint64_t> Offsets;
  /// One more than each block's number, or 0 if it has none.
  std::vector<uint32_t> Ordinals;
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
