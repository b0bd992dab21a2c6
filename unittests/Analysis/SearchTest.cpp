//===- SearchTest.cpp - The searches against brute force ------------------===//

#include "TestTraces.h"
#include "Tune/Refiner.h"
#include "Tune/UniformSweep.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

/// The lease cache of one set, for single leases and the victim with the
/// longest lease left, which draws no random number.
static uint64_t plainMisses(ArrayRef<Access> Trace, const Assignment &Leases) {
  std::vector<std::pair<uint64_t, uint64_t>> BlocksAndEnds;
  uint64_t Misses = 0, Now = 0;
  for (const Access &A : Trace) {
    uint64_t Length = Leases.leaseOf(A.Site, A.Scope).Short;
    ++Now;
    auto Line =
        find_if(BlocksAndEnds, [&](auto L) { return L.first == A.Block; });
    if (Line == BlocksAndEnds.end()) {
      ++Misses;
      if (!Length)
        continue;
      if (BlocksAndEnds.size() < Leases.Cache.Blocks) {
        BlocksAndEnds.emplace_back(A.Block, Now + Length);
        continue;
      }
      Line = find_if(BlocksAndEnds, [&](auto L) { return L.second <= Now; });
      if (Line == BlocksAndEnds.end())
        Line = max_element(BlocksAndEnds, less_second());
    }
    *Line = {A.Block, Now + Length};
  }
  return Misses;
}

static Assignment leasesOf(uint64_t Blocks, ArrayRef<uint64_t> Lengths) {
  Assignment Leases({"", {64, Blocks}, 1, {VictimRule::Longest}});
  for (uint64_t Length : Lengths)
    Leases.Sites.push_back(Lease::single(Length));
  return Leases;
}

static Profile profileOfTrace(ArrayRef<Access> Trace) {
  TestProfiler Builder;
  for (const Access &A : Trace)
    Builder.access(A.Block, A.Site);
  return Builder.finish(numberedSites(NumTestSites), 64);
}

TEST(Judge, ScoresScopedLeasesAsAPlainCacheDoes) {
  for (unsigned Seed = 0; Seed != 20; ++Seed) {
    std::mt19937 Dice(Seed);
    // Fewer accesses than chunks, too.
    std::vector<Access> Accesses = randomAccesses(Seed, 40, 30 + 100 * Seed);
    MemoryTrace Trace = traceOf(Accesses);
    Trace.Program.Scopes = {Scope::numbered(1), Scope::numbered(2),
                            Scope::numbered(3)};
    uint16_t Current = 0;
    for (auto [Position, A] : enumerate(Accesses)) {
      if (Dice() % 50 == 0)
        Trace.Events.push_back(
            {uint32_t(Position), Current = 1 + Dice() % 3, 0});
      A.Scope = Current;
    }
    // Scope 2 has no table, and so shares table 0.
    Assignment Leases = leasesOf(8, {0, 9, 30, 4, 17, 2});
    for (uint16_t Scope : {1, 3})
      Leases.Tables.push_back({Scope,
                               Scope,
                               {{0, Lease::single(Dice() % 40)},
                                {Scope, Lease::single(Dice() % 40)}}});
    Effort Budget(1e9);
    Judge Trials(Trace, {Leases.Cache}, Trace.Program, Leases, Budget);
    EXPECT_EQ(Trials.score(Leases).front(), plainMisses(Accesses, Leases));
  }
}

/// Site 0 cycles through three blocks, with an interval of 6. Between its
/// accesses site 1 touches blocks that are never used again.
static std::vector<Access> cycleAndStream() {
  std::vector<Access> Accesses;
  for (uint64_t I = 0; I != 300; ++I)
    append_values(Accesses, Access{I % 3, 0}, Access{100 + I, 1});
  return Accesses;
}

TEST(Judge, TakesTheBestVariantOnlyIfItGainsEnough) {
  std::vector<Access> Accesses = cycleAndStream();
  MemoryTrace Trace = traceOf(Accesses);
  Catalog Program = numberedSites(2);
  // 600 misses; then 600 again, and 3 + 300 with the cycle kept.
  Assignment Current = leasesOf(3, {0, 0});
  const Assignment Variants[] = {leasesOf(3, {0, 5}), leasesOf(3, {6, 0})};
  Effort Budget(1e9);
  Judge Trials(Trace, {Current.Cache}, Program, Current, Budget);
  EXPECT_FALSE(Trials.improve(Current, Variants, Trials.windowOf(0, 0), 297));
  EXPECT_TRUE(Trials.improve(Current, Variants, Trials.windowOf(0, 0), 296));
  EXPECT_EQ(Current.Sites, Variants[1].Sites);
}

TEST(Refiner, FindsTheLeasesThatLeaveOnlyFirstTouches) {
  std::vector<Access> Accesses = cycleAndStream();
  MemoryTrace Trace = traceOf(Accesses);
  Profile P = profileOfTrace(Accesses);
  Assignment Start = leasesOf(3, {0, 0});
  Effort Budget(1e9);
  Judge Trials(Trace, {Start.Cache}, P.Program, Start, Budget);
  Refiner Local(P, Start, 600, Trials, Budget);
  Local.refineSites(1);
  EXPECT_EQ(Trials.score(Local.result()).front(), 303u);
}

TEST(UniformSweep, ComesCloseToTheBestOfAllLeases) {
  for (unsigned Seed = 0; Seed != 5; ++Seed) {
    std::vector<Access> Accesses = randomAccesses(Seed, 64, 1500);
    MemoryTrace Trace = traceOf(Accesses);
    Profile P = profileOfTrace(Accesses);
    Assignment Leases = leasesOf(12, {1, 1, 1, 1, 1, 1});
    Effort Budget(1e9);
    Judge Trials(Trace, {Leases.Cache}, P.Program, Leases, Budget);
    uint64_t Found =
        plainMisses(Accesses, sweepUniformLease(P, Leases, Trials));
    uint64_t Fewest = UINT64_MAX;
    for (uint64_t Length = 1; Length != 200; ++Length) {
      Leases.makeUniform(Length);
      Fewest = std::min(Fewest, plainMisses(Accesses, Leases));
    }
    EXPECT_LE(Found, Fewest + Fewest / 50) << "seed " << Seed;
  }
}
