//===- LineKeys.cpp - Finding a line by its key ---------------------------===//

#include "carl/Cache/LineKeys.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

static uint64_t minimum(ArrayRef<uint64_t> Values) {
  uint64_t Least = UINT64_MAX;
  for (uint64_t Value : Values)
    Least = std::min(Least, Value);
  return Least;
}

/// Without a branch for each value, which could not be predicted.
static uint32_t findAtMost(ArrayRef<uint64_t> Values, uint64_t Limit) {
  uint32_t Found = 1;
  for (uint64_t Value : reverse(Values))
    Found = Found * 2 + (Value <= Limit);
  return countr_zero(Found);
}

uint32_t LineKeys::strideFor(const CacheGeometry &Cache) {
  return Cache.ways() <= Fanout ? Cache.ways() : alignTo(Cache.ways(), Fanout);
}

LineKeys::LineKeys(const CacheGeometry &Cache)
    : Ways(Cache.ways()), Stride(strideFor(Cache)), Keys(Cache.sets() * Stride),
      LeafBounds(divideCeil(Keys.size(), Fanout)) {
  for (size_t First = 0; First != Keys.size(); First += Stride)
    std::fill_n(Keys.begin() + First + Ways, Stride - Ways, UINT64_MAX);
  for (uint32_t PerSet = Stride / Fanout; PerSet > 1;) {
    PerSet = divideCeil(PerSet, Fanout);
    Levels.push_back({PerSet, std::vector<uint64_t>(Cache.sets() * PerSet)});
  }
}

inline ArrayRef<uint64_t> LineKeys::children(uint32_t Set, size_t Depth,
                                             uint32_t Node) const {
  uint32_t PerSet = Depth ? Levels[Depth - 1].PerSet : Stride / Fanout;
  return ArrayRef(Depth ? Levels[Depth - 1].Bounds : LeafBounds)
      .slice(Set * PerSet + Node * Fanout,
             std::min(Fanout, PerSet - Node * Fanout));
}

void LineKeys::lower(uint32_t Line, uint64_t Key) {
  LeafBounds[Line / Fanout] = Key;
  uint32_t Set = Line / Stride, Node = Line % Stride / Fanout;
  for (Level &Above : Levels) {
    uint64_t &Bound = Above.Bounds[Set * Above.PerSet + (Node /= Fanout)];
    Bound = std::min(Bound, Key);
  }
}

void LineKeys::correct(uint32_t Set, uint32_t Leaf) {
  uint32_t First = Set * Stride + Leaf * Fanout, Node = Leaf;
  LeafBounds[First / Fanout] = minimum({&Keys[First], Fanout});
  for (auto [Depth, Above] : enumerate(Levels)) {
    Node /= Fanout;
    Above.Bounds[Set * Above.PerSet + Node] =
        minimum(children(Set, Depth, Node));
  }
}

std::optional<uint32_t> LineKeys::firstAtMost(uint32_t Set, uint64_t Limit) {
  if (Levels.empty()) {
    uint32_t Way = findAtMost({&Keys[Set * Stride], Ways}, Limit);
    return Way == Ways ? std::nullopt : std::optional(Set * Stride + Way);
  }
  while (Levels.back().Bounds[Set] <= Limit) {
    uint32_t Node = 0;
    for (size_t Depth = Levels.size(); Depth--;)
      Node = Node * Fanout + findAtMost(children(Set, Depth, Node), Limit);
    uint32_t First = Set * Stride + Node * Fanout;
    if (uint32_t Way = findAtMost({&Keys[First], Fanout}, Limit); Way != Fanout)
      return First + Way;
    correct(Set, Node);
  }
  return std::nullopt;
}

uint32_t LineKeys::least(uint32_t Set) {
  while (true) {
    uint64_t Bound = Levels.empty() ? minimum({&Keys[Set * Stride], Ways})
                                    : Levels.back().Bounds[Set];
    if (std::optional<uint32_t> Line = firstAtMost(Set, Bound))
      return *Line;
  }
}
