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

using namespace llvm;
using namespace carl;

UpperLevels::UpperLevels(const Hierarchy &Upper, uint32_t LineSize)
    : Outflows(Upper.Levels.size()) {
  for (auto [Level, Below] : zip_equal(Upper.Levels, Outflows)) {
    CacheConfig Config = {cantFail(Level.geometry(LineSize))};
    Config.Below = &Below;
    Below.TakesWriteBacks = Upper.WriteBacks;
    Caches.push_back(createReplacement(*findPolicy(Level.Policy), Config));
  }
}

void UpperLevels::pass(ArrayRef<Access> Issued, const Catalog &Program,
                       AccessList &Passed, MutableArrayRef<uint64_t> Misses) {
  while (!Issued.empty()) {
    // A touch has no scope, so each scope's accesses go through by themselves.
    uint16_t Scope = Issued.front().Scope;
    Touches.clear();
    Numbers.number(Issued.take_front(4096).take_while(
                       [&](const Access &A) { return A.Scope == Scope; }),
                   Touches);
    Issued = Issued.drop_front(Touches.size());
    ArrayRef<Touch> Stream = Touches;
    for (auto [Cache, Below, Count] : zip_equal(Caches, Outflows, Misses)) {
      Below.Touches.clear();
      Cache->simulate({Stream, {}, Numbers.blocks(), Program});
      Stream = Below.Touches;
      Count += count_if(Stream, [](Touch T) { return !T.IsWriteBack; });
    }
    for (Touch T : Stream)
      Passed.push_back({Numbers.blocks()[T.Block], T.Site, Scope,
                        bool(T.IsWrite), bool(T.EndsLine),
                        bool(T.IsWriteBack)});
  }
}

Error UpperLevels::check(const Hierarchy &Upper, uint32_t LineSize) {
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
