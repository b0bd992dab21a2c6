//===- UniformSweep.cpp - Searching for the best uniform lease ------------===//
//
// Misses do not fall smoothly as a uniform lease grows: they drop as it passes
// a frequent interval, and rise in between as blocks crowd the cache. If most
// reuses come after 500 accesses, a lease of 499 is among the worst and 500
// among the best. So the sweep tries the most frequent intervals and a
// geometric series, and then closes in on the best of them.
//
//===----------------------------------------------------------------------===//

#include "UniformSweep.h"
#include "carl/Lease/Policies.h"

using namespace llvm;
using namespace carl;

static std::vector<uint64_t> firstCandidates(const Profile &P,
                                             uint64_t Blocks) {
  Histogram Merged = Histogram::merged(P);
  std::vector<uint64_t> Leases = {1, chooseUniformLease(Merged, Blocks)};
  if (Merged.buckets().empty())
    return Leases;
  for (uint64_t Lease = divideCeil(Blocks, 4);
       Lease / 2 <= Merged.buckets().back().Interval;
       Lease += divideCeil(Lease, 2))
    Leases.push_back(Lease);

  std::vector<Histogram::Bucket> Frequent = Merged.buckets();
  erase_if(Frequent, [&](auto &B) { return B.Interval <= Blocks; });
  sort(Frequent, [](auto &A, auto &B) {
    return std::tie(B.Count, A.Interval) < std::tie(A.Count, B.Interval);
  });
  for (const Histogram::Bucket &B : ArrayRef(Frequent).take_front(12))
    Leases.push_back(B.Interval);
  return Leases;
}

Assignment carl::sweepUniformLease(const Profile &P, Assignment Leases,
                                   const Judge &Trials) {
  std::map<uint64_t, uint64_t> Misses;
  auto Try = [&](ArrayRef<uint64_t> Lengths) {
    std::vector<Assignment> New;
    for (uint64_t Length : Lengths) {
      Leases.makeUniform(Leases.Limits.clamp(std::max<uint64_t>(Length, 1)));
      if (Misses.try_emplace(Leases.UniformLease).second)
        New.push_back(Leases);
    }
    std::vector<uint64_t> Scores = Trials.score(New);
    for (auto [Tried, Score] : zip_equal(New, Scores))
      Misses[Tried.UniformLease] = Score;
  };
  auto Best = [&] { return min_element(Misses, less_second())->first; };

  Try(firstCandidates(P, Leases.Cache.Blocks));
  for (int Round = 0; Round != 6; ++Round) {
    uint64_t Length = Best(), Step = divideCeil(Length, 5 << Round);
    Try({Length - Step, Length + Step});
  }
  Leases.makeUniform(Best());
  return Leases;
}
