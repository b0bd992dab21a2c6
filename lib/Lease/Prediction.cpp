//===- Prediction.cpp - What leases are expected to do --------------------===//

#include "carl/Lease/Prediction.h"
#include "carl/Profile/Histogram.h"
#include "llvm/ADT/STLExtras.h"
#include <map>

using namespace llvm;
using namespace carl;

static Prediction predictSite(const Histogram &H, const Lease &L,
                              uint64_t RunLength) {
  auto Expect = [&](auto Short, auto Long) {
    return double(Short) + L.LongProbability * (double(Long) - double(Short));
  };
  uint64_t ShortHits = H.hits(L.Short), LongHits = H.hits(L.Long);
  Prediction Site;
  Site.Accesses = H.accesses();
  Site.Hits = Expect(ShortHits, LongHits);
  Site.Misses = Expect(Site.Accesses - ShortHits, Site.Accesses - LongHits);
  if (RunLength)
    Site.AverageBlocks =
        Expect(H.cost(L.Short), H.cost(L.Long)) / double(RunLength);
  return Site;
}

ProgramPrediction carl::predict(const Profile &P, const Assignment &Leases) {
  ProgramPrediction Result;
  Result.Total.Accesses = P.accesses();
  Result.Sites.reserve(P.Sites.size());
  auto Add = [](Prediction &Sum, const Prediction &Part) {
    Sum.Hits += Part.Hits;
    Sum.Misses += Part.Misses;
    Sum.AverageBlocks += Part.AverageBlocks;
  };
  for (auto [Index, Site] : enumerate(P.Sites)) {
    std::map<uint32_t, std::vector<Cell>> ByScope;
    for (const Cell &C : Site.Cells)
      ByScope[Leases.Tables.empty() ? 0 : C.Scope].push_back(C);
    Prediction &Sum = Result.Sites.emplace_back();
    Sum.Accesses = Site.accesses();
    for (const auto &[Scope, Cells] : ByScope)
      Add(Sum, predictSite(Histogram(Cells), Leases.leaseOf(Index, Scope),
                           Result.Total.Accesses));
    Add(Result.Total, Sum);
  }
  return Result;
}
