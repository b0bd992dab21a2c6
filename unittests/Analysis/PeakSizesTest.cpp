//===- PeakSizesTest.cpp - Many lease caches against one at a time --------===//

#include "Curves/PeakSizes.h"
#include "TestTraces.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/LeaseCache.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

TEST(PeakSizes, AgreeWithVariableLeaseCaches) {
  MemoryTrace Trace = traceOf(randomAccesses(2, 900, 60000));
  // Leases mostly grow from one assignment to the next, but need not.
  Random Dice(7);
  std::vector<std::vector<Lease>> Assignments;
  for (uint32_t Bound : {1, 3, 40, 10, 500, 4000, 40000}) {
    std::vector<Lease> &Leases = Assignments.emplace_back();
    while (Leases.size() != NumTestSites) {
      uint64_t Short = Dice.below(Bound);
      Leases.push_back({Short, Short + Dice.below(Bound), 0.3 * Dice.below(3)});
    }
  }

  auto PeaksAt = [&](uint64_t Rate) {
    PeakSizes All(Trace.Program, Assignments, Rate);
    All.simulate(Trace.batch());
    return All.finish();
  };
  for (auto [Sites, Peak, Estimate] :
       zip_equal(Assignments, PeaksAt(PeakSizes::Exact),
                 PeaksAt(PeakSizes::Exact / 60))) {
    Assignment Leases;
    Leases.Sites = Sites;
    auto Cache = createVariableLeaseCache({Trace.Program, Leases});
    Cache->simulate(Trace.batch());
    EXPECT_EQ(Peak, Cache->stats().Size->Maximum);
    // It looks at some of the same sizes, and a random trace has no brief peak.
    EXPECT_LE(Estimate, Peak);
    EXPECT_GE(Estimate, 0.9 * Peak - 5);
  }
}

TEST(PeakSizes, CountTheTimeWithinEachLimit) {
  // It is long enough for several windows.
  MemoryTrace Trace = traceOf(randomAccesses(3, 40, 300000));
  Random Dice(5);
  std::vector<std::vector<Lease>> Assignments;
  for (uint32_t Bound : {1, 8, 30, 200}) {
    std::vector<Lease> &Leases = Assignments.emplace_back();
    while (Leases.size() != NumTestSites)
      Leases.push_back(Lease::single(Dice.below(Bound)));
  }
  std::vector<uint64_t> Limits = {1, 2, 2, 3, 9, 10, 25, UINT32_MAX};
  PeakSizes All(Trace.Program, Assignments, PeakSizes::Exact, Limits);
  All.simulate(Trace.batch());
  All.finish();

  for (auto [Index, Leases] : enumerate(Assignments)) {
    std::vector<uint64_t> Ends(Trace.batch().Blocks.size());
    std::vector<uint64_t> Within(Limits.size());
    uint64_t Now = 0;
    for (Touch T : Trace.batch().Touches) {
      Ends[T.Block] = ++Now + Leases[T.Site].Short;
      uint64_t Size = count_if(Ends, [&](uint64_t End) { return End > Now; });
      for (auto [Limit, Count] : zip_equal(Limits, Within))
        Count += Size <= Limit;
    }
    EXPECT_EQ(All.looksWithin(Index), Within);
  }
}
