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
// and a tree over the words of those bits counts them in logarithmic time. Its
// nodes are wide, so that vectors add them up with no branch to mispredict.
// Most reuses are short, so the newest few words are left out of the tree
// and counted directly.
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
  for (uint32_t Start : RowStarts) {
    Tree[Start + Word] += Amount;
    Word /= Fan;
  }
}

void LRUStack::startWord() {
  if (Now / WordBits >= Words.size())
    renumber();
  for (; Young + YoungWords < Now / WordBits; ++Young)
    add(Young, popcount(Words[Young]));
}

/// Closes the gaps between times, so that the tree stays small.
void LRUStack::renumber() {
  std::vector<uint32_t> Before = {0};
  for (uint64_t Word : Words)
    Before.push_back(Before.back() + popcount(Word));
  for (uint32_t &Time : LastTouch)
    Time = Before[Time / WordBits] +
           popcount(Words[Time / WordBits] &
                    maskTrailingOnes<uint64_t>(Time % WordBits));
  // There is room for 16 accesses for each block, while times fit.
  Words.assign(
      std::min<size_t>(LastTouch.size() / 4 + 256, UINT32_MAX / WordBits),
      UINT64_MAX);
  Tree.clear();
  RowStarts.clear();
  for (size_t Size = Words.size(); Size > 1; Size = divideCeil(Size, Fan)) {
    RowStarts.push_back(Tree.size());
    Tree.resize(Tree.size() + alignTo(Size, Fan));
  }
  Young = 0;
  Now = LastTouch.size();
}

/// Inlined into functions that are compiled for each processor.
struct carl::LRUStackLoop {
  static constexpr uint32_t WordBits = LRUStack::WordBits;

  LLVM_ATTRIBUTE_ALWAYS_INLINE static uint32_t
  distance(const LRUStack &S, uint32_t Then, uint32_t Now) {
    uint32_t Word = Then / WordBits;
    uint32_t Count = popcount(S.Words[Word] >> Then % WordBits);
    if (Word < S.Young) {
      // Each lane adds up the entries that come before the word's in a node.
      using Lanes = int32_t __attribute__((vector_size(4 * LRUStack::Fan / 2)));
      constexpr Lanes Numbers = {0, 1, 2, 3, 4, 5, 6, 7};
      Lanes Before = {}, Node[2];
      Count -= S.Tree[Word];
      for (uint32_t Start : S.RowStarts) {
        auto Own = int32_t(Word % LRUStack::Fan);
        memcpy(Node, &S.Tree[Start + Word - Own], sizeof(Node));
        Before += (Node[0] & (Numbers < Own)) + (Node[1] & (Numbers + 8 < Own));
        Word /= LRUStack::Fan;
      }
      for (unsigned Lane = 0; Lane != LRUStack::Fan / 2; ++Lane)
        Count -= Before[Lane];
      return Count + S.LastTouch.size();
    }
    while (Word != Now / WordBits)
      Count += popcount(S.Words[++Word]);
    return Count - (WordBits - Now % WordBits);
  }

  static void prefetch(const LRUStack &S, Touch T) {
    if (T.Block < S.LastTouch.size())
      __builtin_prefetch(&S.LastTouch[T.Block]);
  }

  /// \p IsWanted is asked of each position in turn.
  template <typename Fn>
  LLVM_ATTRIBUTE_ALWAYS_INLINE static void
  run(LRUStack &S, ArrayRef<Touch> Touches, uint32_t *Distances, Fn IsWanted) {
    for (size_t At = 0; At != Touches.size();) {
      S.startWord();
      uint32_t Now = S.Now, Young = S.Young, *LastTouch = S.LastTouch.data();
      uint64_t *Words = S.Words.data();
      size_t Known = S.LastTouch.size();
      for (size_t End =
               std::min<size_t>(Touches.size(), At + WordBits - Now % WordBits);
           At != End; ++At, ++Now) {
        uint32_t Block = Touches[At].Block;
        if (LLVM_UNLIKELY(Block == Known)) {
          if (IsWanted(At))
            Distances[At] = InfiniteDistance;
          S.LastTouch.push_back(Now);
          LastTouch = S.LastTouch.data();
          ++Known;
          continue;
        }
        uint32_t Then = std::exchange(LastTouch[Block], Now);
        if (IsWanted(At))
          Distances[At] = distance(S, Then, Now);
        Words[Then / WordBits] &= ~(uint64_t(1) << Then % WordBits);
        if (LLVM_UNLIKELY(Then / WordBits < Young))
          S.add(Then / WordBits, -1);
      }
      S.Now = Now;
    }
  }
};

CARL_VECTORIZED static void accessAll(LRUStack &Stack, ArrayRef<Touch> Touches,
                                      uint32_t *Distances) {
  LRUStackLoop::run(Stack, Touches, Distances, [](size_t) { return true; });
}

CARL_VECTORIZED static void accessSome(LRUStack &Stack, ArrayRef<Touch> Touches,
                                       ArrayRef<uint32_t> Wanted,
                                       uint32_t *Distances) {
  size_t Taken = 0;
  auto Pop = [&] {
    return Taken == Wanted.size() ? SIZE_MAX : Wanted[Taken++];
  };
  size_t Next = Pop();
  LRUStackLoop::run(Stack, Touches, Distances, [&](size_t At) {
    if (LLVM_LIKELY(At != Next))
      return false;
    Next = Pop();
    // Those that are wanted tend to be long unused, here as well.
    constexpr size_t Ahead = 8;
    LRUStackLoop::prefetch(
        Stack, Touches[Wanted[std::min(Taken + Ahead, Wanted.size() - 1)]]);
    return true;
  });
}

void LRUStack::access(ArrayRef<Touch> Touches, uint32_t *Distances) {
  accessAll(*this, Touches, Distances);
}

void LRUStack::access(ArrayRef<Touch> Touches, ArrayRef<uint32_t> Wanted,
                      uint32_t *Distances) {
  accessSome(*this, Touches, Wanted, Distances);
}
