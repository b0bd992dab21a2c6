//===- Stacks.h - Stack distances -------------------------------*- C++ -*-===//
//
// An access hits in every fully associative cache of at least as many blocks as
// its distance.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_STACKS_H
#define CARL_CACHE_STACKS_H

#include "carl/Cache/Touches.h"
#include <deque>
#include <list>
#include <memory>
#include <vector>

namespace carl {

/// The distance of an access that misses at every size.
constexpr uint32_t InfiniteDistance = UINT32_MAX;

/// Blocks are numbered from 0 in the order that they first appear.
class LRUStack {
public:
  /// Sets the distance of each of \p Touches.
  void access(llvm::ArrayRef<Touch> Touches, uint32_t *Distances);
  /// Sets only those at the \p Wanted positions, which ascend.
  void access(llvm::ArrayRef<Touch> Touches, llvm::ArrayRef<uint32_t> Wanted,
              uint32_t *Distances);

private:
  friend struct LRUStackLoop;
  static constexpr uint32_t WordBits = 64, YoungWords = 16, Fan = 16;

  void add(uint32_t Word, int Amount);
  /// Called when Now has come to another word.
  void startWord();
  void renumber();

  /// The time of each block's last access.
  std::vector<uint32_t> LastTouch;
  /// A bit for each time, set if it is in LastTouch or is still to come.
  std::vector<uint64_t> Words;
  /// The first row counts the bits of each word before Young, and each entry of
  /// another is the sum of Fan in the row before. The last has only that many.
  std::vector<uint32_t> Tree;
  llvm::SmallVector<uint32_t, 8> RowStarts;
  uint32_t Young = 0;
  uint32_t Now = 0;
};

class BipartiteStack {
public:
  uint32_t access(uint32_t Block, bool IsMRU);

private:
  /// Priorities, descending. That of an access is its time, or if it is MRU the
  /// negative of that.
  using Group = std::deque<int64_t>;

  /// Joins the neighbours up to \p Last that are in order.
  void mergeGroups(std::list<Group>::iterator Last);

  std::list<Group> Groups;
  /// By block.
  std::vector<int64_t> Priorities;
  int64_t Now = 0;
};

/// OPT in caches of many sizes at once.
class OPTStack {
public:
  /// \p Sizes are in blocks, and ascend. If there are none, it takes them all.
  static std::unique_ptr<OPTStack> create(llvm::ArrayRef<uint64_t> Sizes);
  virtual ~OPTStack() = default;

  /// Adds to \p Hits, for each size, the accesses that hit there and in no
  /// smaller cache.
  virtual void access(llvm::ArrayRef<Touch> Touches,
                      std::vector<uint64_t> &Hits) = 0;
};

} // namespace carl

#endif // CARL_CACHE_STACKS_H
