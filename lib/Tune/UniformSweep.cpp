//===- UniformSweep.cpp - Searching for the best uniform lease ------------===//
//
// Misses are not convex in the lease: they drop as it passes a frequent
// interval. So the sweep tries those intervals and a geometric series, and then
// closes in on the best of them.
//
//===----------------------------------------------------------------------===//

#include "UniformSweep.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Lease/Policies.h"
#include "carl/Support/Progress.h"
#include "llvm/Support/Parallel.h"
#include <cmath>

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

uint64_t carl::sweepUniformLease(const MemoryTrace &Trace, const Profile &P,
                                 const TrainingOptions &Options) {
  const AssignOptions &Assign = Options.Assign;
  std::map<uint64_t, uint64_t> Misses;
  auto Try = [&](ArrayRef<uint64_t> Leases) {
    std::vector<std::pair<const uint64_t, uint64_t> *> New;
    for (uint64_t Lease : Leases)
      if (auto [It, IsNew] = Misses.try_emplace(
              std::clamp<uint64_t>(Lease, 1, Assign.Limits.maxLease()));
          IsNew)
        New.push_back(&*It);
    parallelForEach(New, [&](auto *Trial) {
      LeaseBook Book = LeaseBook::uniform(Trial->first);
      Book.Evict = Assign.Evict.value_or(Eviction());
      ScheduledLeaseCache Cache(Options.config(SearchSeed), std::move(Book));
      Cache.hardware().skipVacancyCount();
      Cache.simulate(Trace.batch());
      Trial->second = Cache.hardware().misses();
    });
  };
  auto Best = [&] { return min_element(Misses, less_second())->first; };

  Progress Bar("Sweeping");
  Try(firstCandidates(P, Assign.Cache.Blocks));
  constexpr int Rounds = 6;
  for (int Round = 0; Round != Rounds; ++Round) {
    Bar.update(Misses.size() * Trace.Touches.size(),
               double(Round + Rounds) / (2 * Rounds));
    uint64_t Lease = Best(), Step = divideCeil(Lease, 5 << Round);
    Try({Lease - Step, Lease + Step});
  }
  return Best();
}
