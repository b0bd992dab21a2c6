//===- LineKeys.cpp - Finding a line by its key ---------------------------===//

#include "carl/Cache/Units/LineKeys.h"
#include "carl/Support/Vectorized.h"
#include <algorithm>

using namespace carl;

static constexpr uint32_t Fanout = LineKeys::Fanout;

[[gnu::always_inline]] static inline uint64_t minimum(const uint64_t *Values,
                                                      uint32_t Size = Fanout) {
  uint64_t Least = LineKeys::MaxKey;
  for (uint32_t I = 0; I != Size; ++I)
    Least = std::min<int64_t>(Least, Values[I]);
  return Least;
}

/// A bit for each value. Branches on them could not be predicted.
[[gnu::always_inline]] static inline uint64_t
atMost(const uint64_t *Values, uint64_t Limit, uint32_t Size = Fanout) {
  uint64_t Found = 0;
  for (uint32_t I = 0; I != Size; ++I)
    Found |= int64_t(Values[I]) <= int64_t(Limit) ? uint64_t(1) << I : 0;
  return Found;
}

namespace {
struct LeafHit {
  uint32_t First;
  uint32_t Mask;
};
} // namespace

/// Finds the first of \p Count leaves that has a key of at most \p Limit, and
/// corrects the bounds of those before it.
CARL_VECTORIZED static LeafHit searchLeaves(uint64_t *Bounds, uint32_t Count,
                                            const uint64_t *Keys,
                                            uint64_t Limit) {
  for (uint64_t Leaves = Count == Fanout ? atMost(Bounds, Limit)
                                         : atMost(Bounds, Limit, Count);
       Leaves; Leaves &= Leaves - 1) {
    uint32_t Leaf = __builtin_ctzll(Leaves);
    if (uint32_t Mask = atMost(Keys + Leaf * Fanout, Limit))
      return {Leaf * Fanout, Mask};
    Bounds[Leaf] = minimum(Keys + Leaf * Fanout);
  }
  return {0, 0};
}

LineKeys::LineKeys(uint32_t Sets, uint32_t Ways)
    : Ways(Ways), Stride(strideFor(Ways)) {
  // The first Used of each set's entries are 0, and no search finds the rest.
  auto Padded = [&](uint32_t PerSet, uint32_t Used) {
    std::vector<uint64_t> Values(size_t(Sets) * PerSet, MaxKey);
    for (size_t First = 0; First != Values.size(); First += PerSet)
      std::fill_n(Values.begin() + First, Used, 0);
    return Values;
  };
  Keys = Padded(Stride, Ways);
  if (Ways <= Fanout) {
    LeafBounds.resize(groupsOf(Keys.size()));
    return;
  }
  uint32_t Nodes = groupsOf(Ways);
  LeafBounds.resize(size_t(Sets) * Nodes);
  while (Nodes > 1) {
    Nodes = groupsOf(Nodes);
    uint32_t PerSet = Nodes > 1 ? groupsOf(Nodes) * Fanout : 1;
    Levels.push_back({PerSet, Padded(PerSet, Nodes)});
  }
}

void LineKeys::lower(uint32_t Line, uint64_t Key) {
  LeafBounds[Line / Fanout] = Key;
  uint32_t Set = Keys.size() == Stride ? 0 : Line / Stride;
  uint32_t Node = (Line - Set * Stride) / Fanout;
  for (Level &Above : Levels) {
    uint64_t &Bound = Above.Bounds[Set * Above.PerSet + (Node /= Fanout)];
    Bound = std::min(Bound, Key);
  }
}

LineKeys::Found LineKeys::search(uint32_t Set, size_t Depth, uint32_t Node,
                                 uint64_t Limit) {
  uint64_t *Children;
  uint32_t Count = Fanout;
  if (Depth) {
    Level &Below = Levels[Depth - 1];
    Children = &Below.Bounds[Set * Below.PerSet + Node * Fanout];
    for (uint64_t Mask = atMost(Children, Limit); Mask; Mask &= Mask - 1)
      if (Found Hit = search(Set, Depth - 1,
                             Node * Fanout + __builtin_ctzll(Mask), Limit))
        return Hit;
  } else {
    uint32_t First = Set * Stride + Node * Fanout * Fanout;
    Children = &LeafBounds[First / Fanout];
    Count = std::min(Fanout, Stride / Fanout - Node * Fanout);
    if (LeafHit Hit = searchLeaves(Children, Count, &Keys[First], Limit);
        Hit.Mask)
      return {First + Hit.First, Hit.Mask};
  }
  Levels[Depth].Bounds[Set * Levels[Depth].PerSet + Node] =
      Count == Fanout ? minimum(Children) : minimum(Children, Count);
  return {};
}

LineKeys::Found LineKeys::firstAtMost(uint32_t Set, uint64_t Limit) {
  if (Levels.empty())
    return {Set * Stride, uint32_t(atMost(&Keys[Set * Stride], Limit, Ways))};
  if (Levels.back().Bounds[Set] > Limit)
    return {};
  return search(Set, Levels.size() - 1, 0, Limit);
}

uint32_t LineKeys::least(uint32_t Set) {
  while (true) {
    uint64_t Bound = Levels.empty() ? minimum(&Keys[Set * Stride], Ways)
                                    : Levels.back().Bounds[Set];
    if (Found Hit = firstAtMost(Set, Bound))
      return Hit.line();
  }
}
