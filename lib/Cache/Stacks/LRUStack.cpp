//===- LRUStack.cpp - LRU's stack distances -------------------------------===//
//
// A miss-ratio curve needs the misses at every cache size. Under LRU and OPT a
// larger cache always holds what a smaller one does, so each access has a
// distance: the smallest cache in which it hits. One pass that counts distances
// gives the whole curve (Mattson et al., "Evaluation Techniques for Storage
// Hierarchies").
//
// Under LRU the distance is the number of distinct blocks touched since the
// block's last access, itself included. In a b c b a, the second b has distance
// 2 and the second a has 3. A bit marks the time of each block's last access,
// and a Fenwick tree over the words of those bits counts them in logarithmic
// time. Most reuses are so short that they need only the newest word.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/Stacks.h"
#include "carl/Support/Vectorized.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/bit.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

void LRUStack::add(uint32_t Word, int Amount) {
  for (size_t At = Word + 1; At <= Tree.size(); At += At & -At)
    Tree[At - 1] += Amount;
}

LLVM_ATTRIBUTE_ALWAYS_INLINE void LRUStack::push(uint32_t Block) {
  uint32_t Word = Now / WordBits;
  Words[Word] |= uint64_t(1) << Now % WordBits;
  LastTouch[Block] = Now;
  if (++Now % WordBits == 0)
    add(Word, popcount(Words[Word]));
}

/// Closes the gaps between times, so that the tree stays small.
void LRUStack::renumber() {
  std::vector<uint32_t> Before = {0}, ByAge(LastTouch.size());
  for (uint64_t Word : Words)
    Before.push_back(Before.back() + popcount(Word));
  for (auto [Block, Time] : enumerate(LastTouch))
    ByAge[Before[Time / WordBits] +
          popcount(Words[Time / WordBits] &
                   maskTrailingOnes<uint64_t>(Time % WordBits))] = Block;
  // There is room for 16 accesses for each block, while times fit.
  Words.assign(
      std::min<size_t>(LastTouch.size() / 4 + 64, UINT32_MAX / WordBits), 0);
  Tree.assign(Words.size(), 0);
  Now = 0;
  for (uint32_t Block : ByAge)
    push(Block);
}

LLVM_ATTRIBUTE_ALWAYS_INLINE uint32_t LRUStack::access(uint32_t Block) {
  if (Now / WordBits == Words.size())
    renumber();
  uint32_t Distance = InfiniteDistance;
  if (Block == LastTouch.size()) {
    LastTouch.push_back(0);
  } else {
    uint32_t Word = LastTouch[Block] / WordBits,
             Bit = LastTouch[Block] % WordBits;
    Distance = popcount(Words[Word] >> Bit);
    if (Word != Now / WordBits) {
      Distance += LastTouch.size();
      for (uint32_t At = Word + 1; At; At &= At - 1)
        Distance -= Tree[At - 1];
      add(Word, -1);
    }
    Words[Word] ^= uint64_t(1) << Bit;
  }
  push(Block);
  return Distance;
}

CARL_VECTORIZED static void accessAll(LRUStack &Stack, ArrayRef<Touch> Touches,
                                      uint32_t *Distances) {
  for (Touch T : Touches)
    *Distances++ = Stack.access(T.Block);
}

void LRUStack::access(ArrayRef<Touch> Touches, uint32_t *Distances) {
  accessAll(*this, Touches, Distances);
}
