//===- Prediction.cpp - What leases are expected to do --------------------===//

#include "carl/Lease/Prediction.h"
#include "carl/Profile/Histogram.h"
#include "llvm/ADT/STLExtras.h"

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
  for (auto [Site, L] : zip_equal(P.Sites, Leases.Sites)) {
    const Prediction &Part = Result.Sites.emplace_back(
        predictSite(Histogram(Site), L, Result.Total.Accesses));
    Result.Total.Hits += Part.Hits;
    Result.Total.Misses += Part.Misses;
    Result.Total.AverageBlocks += Part.AverageBlocks;
  }
  return Result;
}
