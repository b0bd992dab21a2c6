//===- UpperLevels.cpp - Caches in front of the one under study -----------===//
//
// A lower cache sees another stream than the program makes. Behind a cache of
// two lines, a a b a c c a b arrives as a b c b: the reuse interval of b is 2
// there, where the program's is 5. Since no level acts on those above it, that
// stream is the same whatever the lower cache does. So the upper levels are a
// filter on the trace, and whatever reads a trace works behind them unchanged.
//
//===----------------------------------------------------------------------===//

#include "carl/Cache/UpperLevels.h"
#include "carl/Cache/Factories.h"
#include "carl/Support/Random.h"

using namespace llvm;
using namespace carl;

UpperLevels::UpperLevels(const Hierarchy &Upper, const MemorySystem &Memory,
                         uint32_t LineSize)
    : PageSeed(Memory.PageSeed), Outflows(Upper.Levels.size()) {
  for (auto [Level, Below] : zip_equal(Upper.Levels, Outflows)) {
    CacheConfig Config = {cantFail(Level.geometry(LineSize))};
    Config.Below = &Below;
    Config.IsBlind = Memory.IsBlind;
    Below.TakesWriteBacks = Upper.WriteBacks;
    Caches.push_back(createReplacement(*findPolicy(Level.Policy), Config));
  }
  // The page that follows a physical one has nothing to do with it.
  unsigned ReachBits = std::min(64 - Log2_32(LineSize), 63u);
  if (PageSeed)
    ReachBits = PageBits = Log2_32(MemorySystem::PageSize / LineSize);
  std::vector<PrefetchKind> Kinds = Memory.Prefetchers;
  Kinds.resize(Caches.size() + 1, PrefetchKind::None);
  for (PrefetchKind Kind : Kinds)
    Prefetchers.emplace_back(Kind, ReachBits);
}

/// Each step can be undone, so no two pages get the same place.
ArrayRef<Access> UpperLevels::mapPages(ArrayRef<Access> Virtual) {
  if (!PageSeed)
    return Virtual;
  constexpr unsigned MixedBits = 36;
  constexpr uint64_t Mask = maxUIntN(MixedBits), Odd = 0x9E3779B97F4A7C15;
  uint64_t Key = Random(*PageSeed).next();
  Physical.assign(Virtual.begin(), Virtual.end());
  for (Access &A : Physical) {
    uint64_t Page = A.Block >> PageBits & Mask, Place = Page;
    for (int Round = 0; Round != 3; ++Round) {
      Place = (Place + Key) * Odd & Mask;
      Place ^= Place >> MixedBits / 2;
    }
    A.Block ^= (Page ^ Place) << PageBits;
  }
  return Physical;
}

void UpperLevels::pass(ArrayRef<Access> Issued, const Catalog &Program,
                       AccessList &Passed) {
  while (!Issued.empty()) {
    // A touch has no scope, so each scope's accesses go through by themselves.
    uint32_t Scope = Issued.front().Scope;
    Touches.clear();
    Numbers.number(mapPages(Issued.take_front(4096).take_while(
                       [&](const Access &A) { return A.Scope == Scope; })),
                   Touches);
    Issued = Issued.drop_front(Touches.size());
    size_t NumSites = Program.Sites.size();
    ArrayRef<Touch> Stream = Prefetchers[0].addTo(Touches, NumSites, Numbers);
    for (auto [Cache, Below, Next] :
         zip_equal(Caches, Outflows, drop_begin(Prefetchers))) {
      Below.Touches.clear();
      Cache->simulate({Stream, {}, Numbers.blocks(), Program});
      Stream = Next.addTo(Below.Touches, NumSites, Numbers);
    }
    for (Touch T : Stream)
      Passed.push_back({Numbers.blocks()[T.Block], T.Site, Scope,
                        bool(T.IsWrite), bool(T.EndsLine), T.kind()});
  }
}

void UpperLevels::addTo(MutableArrayRef<Traffic> Sums) const {
  for (auto [Cache, Sum] : zip_equal(Caches, Sums))
    Sum += Cache->stats();
}

Error UpperLevels::check(const Hierarchy &Upper, const MemorySystem &Memory,
                         uint32_t LineSize) {
  if (Error E = Memory.check(Upper))
    return E;
  if (Memory.PageSeed && LineSize > MemorySystem::PageSize)
    return createStringError(
        "a line is larger than a page; drop --random-pages");
  for (const UpperLevel &Level : Upper.Levels) {
    Expected<CacheGeometry> Cache = Level.geometry(LineSize);
    if (Error E = Cache ? CacheModel::checkSize(*Cache) : Cache.takeError())
      return E;
    const PolicyInfo *Policy = findPolicy(Level.Policy);
    if (!Policy || !Policy->canBeUpper())
      return createStringError("cannot be put behind " + Level.str() +
                               "; give --upper a hardware policy");
  }
  return Error::success();
}
