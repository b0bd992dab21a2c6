//===- OPTStack.cpp - OPT in caches of many sizes at once -----------------===//
//
// In one cache, a reuse hits if a spare line has been free since its block was
// left, and it takes the one that fell free last (see SpareLines.h). A larger
// cache has all the free times of a smaller one, and some more. So one list of
// times serves every size, if each is labelled with the smallest cache that has
// it.
//
// The largest cache takes the last time that is early enough. Caches that lack
// that one take the last of theirs, which lies further back, and so on. Each
// time that a smaller cache takes stays with the larger ones, so it gets the
// label of the one before. With caches 1, 2 and 3:
//
//   times       10  11  12  13      A block that was left at 12 returns at 20.
//   labels       1   3   2   1      Caches 2 and 3 take 12; cache 1 takes 10.
//   afterwards   2   3   -   1      Time 20 is added, with label 1.
//
// The last label that moves is the smallest cache in which the reuse hits. The
// work is a search for each label that moves, however large the caches are.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/Stacks.h"
#include "llvm/Support/MathExtras.h"
#ifdef __SSE2__
#include <emmintrin.h>
#endif

using namespace llvm;
using namespace carl;

namespace {

/// The labels of the spare lines, in the order in which they fell free. A label
/// is only ever raised, so a lower bound that was once true stays true. Bounds
/// start at 0, and a search corrects those that mislead it.
template <typename Label> class FreeList {
public:
  static constexpr Label Gone = std::numeric_limits<Label>::max();
  static constexpr size_t None = SIZE_MAX;

  Label &operator[](size_t Place) { return Levels[0][Place]; }
  size_t capacity() const { return Levels[0].size() - Fanout; }

  void resize(size_t Capacity) {
    Levels.resize(1);
    Levels[0].resize(alignTo(Capacity, Fanout) + Fanout);
    Floors.assign(Levels[0].size() / Fanout, 0);
    while (Levels.back().size() > Fanout)
      Levels.emplace_back(alignTo(Levels.back().size() / Fanout, Fanout));
  }

  /// The last place before \p End with a label below \p Limit, or None.
  size_t lastBelow(size_t End, Label Limit) {
    if (uint64_t Mask = before(0, End, Limit))
      return alignDown(End, Fanout) + Log2_64(Mask);
    return Floors[End / Fanout] >= Limit ? None : climb(End / Fanout, Limit);
  }

private:
  static constexpr size_t Fanout = 64;

  /// A bit for each entry of a node that is below \p Limit.
  uint64_t below(size_t Level, size_t Node, Label Limit) const {
    const Label *Entries = &Levels[Level][Node * Fanout];
    uint64_t Mask = 0;
#ifdef __SSE2__
    for (size_t I = 0; I != Fanout; I += 16) {
      const auto *Part = reinterpret_cast<const __m128i *>(Entries + I);
      auto Wide = [&](int N) {
        return _mm_cmplt_epi32(_mm_loadu_si128(Part + N),
                               _mm_set1_epi32(Limit));
      };
      __m128i Less =
          sizeof(Label) == 1
              ? _mm_cmplt_epi8(_mm_loadu_si128(Part), _mm_set1_epi8(Limit))
              : _mm_packs_epi16(_mm_packs_epi32(Wide(0), Wide(1)),
                                _mm_packs_epi32(Wide(2), Wide(3)));
      Mask |= uint64_t(_mm_movemask_epi8(Less)) << I;
    }
#else
    for (size_t I = 0; I != Fanout; ++I)
      Mask |= uint64_t(Entries[I] < Limit) << I;
#endif
    return Mask;
  }
  /// The same for those that precede \p End in its node.
  uint64_t before(size_t Level, size_t End, Label Limit) const {
    return below(Level, End / Fanout, Limit) &
           ((uint64_t(1) << End % Fanout) - 1);
  }

  /// Searches under the entries of a node that \p Mask names, the last first.
  size_t descend(size_t Level, size_t Node, uint64_t Mask, Label Limit) {
    for (; Mask; Mask ^= bit_floor(Mask)) {
      size_t Entry = Node * Fanout + Log2_64(Mask);
      if (!Level)
        return Entry;
      size_t Found =
          descend(Level - 1, Entry, below(Level - 1, Entry, Limit), Limit);
      if (Found != None)
        return Found;
      Label Least = Gone;
      for (Label Each : ArrayRef(&Levels[Level - 1][Entry * Fanout], Fanout))
        Least = std::min(Least, Each);
      Levels[Level][Entry] = Least;
    }
    return None;
  }

  /// Searches the leaves before \p Leaf.
  size_t climb(size_t Leaf, Label Limit) {
    for (size_t Level = 1, End = Leaf; End; ++Level, End /= Fanout) {
      size_t Found =
          descend(Level, End / Fanout, before(Level, End, Limit), Limit);
      if (Found != None)
        return Found;
    }
    Floors[Leaf] = Limit;
    return None;
  }

  /// The labels, and then a lower bound for each node of the level before.
  SmallVector<std::vector<Label>, 6> Levels{1};
  /// For each leaf, a lower bound on all the leaves before it.
  std::vector<Label> Floors;
};

template <typename Label> class LabelledStack final : public OPTStack {
public:
  explicit LabelledStack(ArrayRef<uint64_t> Sizes) : Sizes(Sizes) {
    Lines.resize(0);
  }
  void access(ArrayRef<Touch> Touches, std::vector<uint64_t> &Hits) override;

private:
  static constexpr Label Gone = FreeList<Label>::Gone;
  static constexpr size_t None = FreeList<Label>::None;
  static constexpr uint32_t Unseen = UINT32_MAX;

  Label takeUnusedLine();
  Label takeLine(size_t End);
  void compact();

  std::vector<uint64_t> Sizes;
  FreeList<Label> Lines;
  uint32_t Length = 0;
  uint64_t NumUsed = 0;
  /// By block, the length of the list just after the block was left. The lines
  /// before that place have been free ever since.
  std::vector<uint32_t> Ends;
  uint32_t Current = UINT32_MAX;
};

} // namespace

template <typename Label> Label LabelledStack<Label>::takeUnusedLine() {
  if (!Sizes.empty() && NumUsed + 1 == Sizes.back())
    return Gone;
  uint64_t Size = ++NumUsed + 1;
  return Sizes.empty() ? Size - 1 : lower_bound(Sizes, Size) - Sizes.begin();
}

template <typename Label> Label LabelledStack<Label>::takeLine(size_t End) {
  Label Taken = Gone;
  while ((End = Lines.lastBelow(End, Taken)) != None)
    std::swap(Taken, Lines[End]);
  return Taken == Gone ? takeUnusedLine() : Taken;
}

template <typename Label> void LabelledStack<Label>::compact() {
  std::vector<uint32_t> Moved(size_t(Length) + 1);
  for (uint32_t Place = 0; Place != Length; ++Place) {
    Lines[Moved[Place]] = Lines[Place];
    Moved[Place + 1] = Moved[Place] + (Lines[Place] != Gone);
  }
  for (uint32_t &End : Ends)
    End = End == Unseen ? End : Moved[End];
  Length = Moved.back();
  Lines.resize(Length + 2 * Ends.size() + 4096);
}

template <typename Label>
void LabelledStack<Label>::access(ArrayRef<Touch> Touches,
                                  std::vector<uint64_t> &Hits) {
  // With no sizes, each access can bring one more line into use.
  Hits.resize(std::max<size_t>(Hits.size(), Sizes.empty()
                                                ? NumUsed + 1 + Touches.size()
                                                : Sizes.size()));
  for (Touch T : Touches) {
    if (T.Block == Current) {
      ++Hits[0];
      continue;
    }
    if (Length == Lines.capacity())
      compact();
    if (T.Block >= Ends.size() || Ends[T.Block] == Unseen) {
      Ends.resize(std::max<size_t>(Ends.size(), T.Block + 1), Unseen);
      Ends[T.Block] = 0;
    } else if (Label Taken = takeLine(Ends[T.Block]); Taken != Gone) {
      Lines[Length++] = Taken;
      ++Hits[Taken];
    }
    if (Current != UINT32_MAX)
      Ends[Current] = Length;
    Current = T.Block;
  }
}

std::unique_ptr<OPTStack> OPTStack::create(ArrayRef<uint64_t> Sizes) {
  if (!Sizes.empty() && Sizes.size() < INT8_MAX)
    return std::make_unique<LabelledStack<int8_t>>(Sizes);
  return std::make_unique<LabelledStack<int32_t>>(Sizes);
}
