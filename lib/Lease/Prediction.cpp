//===- Prediction.cpp - What leases are expected to do --------------------===//
//
// Predicts misses from a profile alone, with no simulation. That is possible
// for the variable-size cache, where a block stays for exactly its lease: a
// reuse hits if its interval is at most the lease, whatever other blocks do. A
// dual lease counts as its two leases, weighted by their probabilities.
//
// With the intervals 2, 2, 2, 10 and never, a lease of 2 hits 3 times and costs
// 10, and a lease of 10 hits 4 times and costs 26. If the longer has the
// probability 1/4, the site expects 3.25 hits, 1.75 misses and a cost of 14. In
// a run of 10 accesses, that is 1.4 blocks on average.
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Prediction.h"
#include "carl/Profile/Histogram.h"
#include "llvm/ADT/STLExtras.h"
#include <map>

using namespace llvm;
using namespace carl;

Prediction carl::predictSite(const Histogram &H, const Lease &L,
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
