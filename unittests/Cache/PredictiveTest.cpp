//===- PredictiveTest.cpp - DRRIP, SHiP++, Hawkeye and Mockingjay ---------===//

#include "TestTraces.h"
#include "carl/Cache/Factories.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

namespace {

CacheFactory *const Predictive[] = {createDRRIP, createSHiP, createHawkeye,
                                    createMockingjay};
constexpr CacheGeometry Published = {64, 32768, 16};

CacheStats run(CacheFactory *Create, const CacheConfig &Config,
               const MemoryTrace &Trace) {
  std::unique_ptr<CacheModel> Cache = Create(Config);
  Cache->simulate(Trace.batch());
  return Cache->stats();
}

/// Two loops, random accesses to a growing range, and a stream.
MemoryTrace fourPatterns(uint64_t Rounds) {
  std::vector<Access> Accesses;
  uint64_t X = 1;
  for (uint64_t I = 0; I != Rounds; ++I) {
    X = 6364136223846793005 * X + 1442695040888963407;
    const uint64_t Blocks[] = {
        I % 20000, I % 70001, (X >> 33) % (1000 + 15000 * (I / 250000)), I / 4};
    for (uint32_t Site = 0; Site != 4; ++Site)
      Accesses.push_back(
          {uint64_t(Site + 1) * 0x10000000 / 64 + Blocks[Site], Site});
  }
  MemoryTrace Trace = traceOf(Accesses);
  for (auto [Index, Each] : enumerate(Trace.Program.Sites))
    Each.Ordinal = 0x401000 + 20 * Index;
  return Trace;
}

// The counts are those of the authors' and ChampSim's implementations.
TEST(Predictive, GiveTheReferenceMissCounts) {
  MemoryTrace Trace = fourPatterns(1000000);
  auto Expect = [&](CacheFactory *Create, CacheGeometry Cache,
                    uint64_t Misses) {
    CacheStats Stats = run(Create, {Cache}, Trace);
    EXPECT_EQ(Stats.Misses, Misses);
    EXPECT_EQ(Stats.Adapted, "");
  };
  Expect(createLRU, Published, 2757486);
  Expect(createDRRIP, Published, 2452916);
  Expect(createSHiP, Published, 2104004);
  Expect(createHawkeye, Published, 2112824);
  Expect(createMockingjay, Published, 1940792);
  Expect(createMockingjay, {64, 4096, 16}, 2979779);
}

TEST(Predictive, RunInAnyCacheAndSayIfAdapted) {
  // A letter for each of the policies that is adapted.
  const std::pair<CacheGeometry, StringRef> Cases[] = {
      {{64, 1}, "DSHM"},        {{64, 128}, "DSHM"},
      {{64, 1031}, "DSHM"},     {{64, 32768}, "DSHM"},
      {{64, 21, 3}, "DSHM"},    {{64, 512, 8}, "D..M"},
      {{64, 1024, 16}, "D..."}, {{64, 1024, 1}, "..HM"},
      {{64, 1536, 12}, "...M"}, {{64, 1600, 16}, "DSHM"},
      {{64, 1024, 4}, "...."},  {{64, 4096, 32}, "...."},
      {{64, 8192, 64}, "..HM"}, {{32, 4096, 16}, "DSHM"}};
  for (auto [Cache, Adapted] : Cases) {
    SCOPED_TRACE(Cache.str());
    MemoryTrace Trace = traceOf(randomAccesses(1, 4 * Cache.Blocks, 20000));
    uint64_t Bound = run(createOPTBypass, {Cache}, Trace).Misses;
    for (auto [Create, Letter] : zip_equal(Predictive, Adapted)) {
      CacheStats Stats = run(Create, {Cache}, Trace);
      EXPECT_EQ(Stats.Adapted.empty(), Letter == '.') << Stats.Adapted;
      EXPECT_GE(Stats.Misses, Bound);
    }
  }
}

TEST(Predictive, StillLearnWhenAdapted) {
  for (CacheGeometry Cache :
       {CacheGeometry{64, 128}, {64, 128, 8}, {64, 1200, 12}}) {
    // A loop over two thirds of the cache, which LRU loses to a stream.
    std::vector<Access> Accesses;
    const uint64_t Rounds = 100 * Cache.Blocks;
    for (uint64_t I = 0; I != Rounds; ++I) {
      Accesses.push_back({I % (Cache.Blocks * 2 / 3), 1});
      // With an even period, every 32nd insertion would be the stream's.
      Accesses.push_back({Cache.Blocks + 2 * I, 2});
      Accesses.push_back({Cache.Blocks + 2 * I + 1, 2});
    }
    MemoryTrace Trace = traceOf(Accesses);
    ASSERT_EQ(run(createLRU, {Cache}, Trace).SiteMisses[1], Rounds);
    // SHiP++ learns only from hits, and this loop starts with none.
    for (CacheFactory *Create :
         {createDRRIP, createHawkeye, createMockingjay}) {
      CacheStats Stats = run(Create, {Cache}, Trace);
      EXPECT_LT(Stats.SiteMisses[1], Rounds * 2 / 3)
          << Cache.str() << ": " << Stats.Adapted;
    }
  }
}

TEST(Predictive, TakeASitesPCFromItsAddressOrItsName) {
  MemoryTrace Foreign = traceOf(randomAccesses(1, 4096, 50000)),
              Named = Foreign;
  CacheConfig Bare = {{64, 1024, 16}}, Placed = Bare;
  Named.Program.Functions.emplace_back();
  for (auto [Index, Each] : enumerate(Named.Program.Sites)) {
    Each.Function = 0;
    // The sites share addresses, so ignoring the addresses would show.
    uint64_t PC = 0x401000 + Index / 5 * 20;
    Foreign.Program.Sites[Index].Ordinal = PC;
    Placed.SiteAddresses[Named.Program.siteKey(Index)] = PC;
  }
  MemoryTrace Renumbered = Named;
  std::reverse(Renumbered.Program.Sites.begin(),
               Renumbered.Program.Sites.end());
  for (Touch &T : Renumbered.Touches)
    T.Site = NumTestSites - 1 - T.Site;

  for (CacheFactory *Create : drop_begin(Predictive)) {
    uint64_t ByAddress = run(Create, Placed, Named).Misses;
    uint64_t ByName = run(Create, Bare, Named).Misses;
    EXPECT_EQ(ByAddress, run(Create, Bare, Foreign).Misses);
    EXPECT_NE(ByAddress, ByName);
    EXPECT_EQ(ByName, run(Create, Bare, Renumbered).Misses);
  }
}

/// Runs one set of two ways, with a letter for each access and a capital for a
/// write-back. One after a + is a prefetch. Tells whether the last access hits.
bool endsInHit(CacheFactory *Create, StringRef Letters) {
  std::vector<Access> Accesses;
  bool Prefetches = false;
  for (char Letter : Letters) {
    if (Letter == '+') {
      Prefetches = true;
      continue;
    }
    Access &A = Accesses.emplace_back(Access{uint64_t(Letter % 32), 1});
    A.IsWrite = Letter < 'a';
    A.Kind = uint32_t(A.IsWrite ? RequestKind::WriteBack : RequestKind::Demand);
    if (std::exchange(Prefetches, false))
      A.Kind = uint32_t(RequestKind::Prefetch);
  }
  Accesses.back().Site = 2;
  return !run(Create, {{64, 2}}, traceOf(Accesses)).SiteMisses[2];
}

TEST(Predictive, WriteBacksAreNoReuse) {
  // A hit lifts a above b, unless it is a write-back.
  for (CacheFactory *Create : {createDRRIP, createSHiP}) {
    EXPECT_TRUE(endsInHit(Create, "abaca"));
    EXPECT_FALSE(endsInHit(Create, "abAca"));
  }
  // A line that a write-back filled is the next to go.
  for (CacheFactory *Create : {createSHiP, createHawkeye, createMockingjay}) {
    EXPECT_FALSE(endsInHit(Create, "abca"));
    EXPECT_TRUE(endsInHit(Create, "aBca"));
  }
  // Mockingjay learns to bypass a stream, but never a write-back.
  EXPECT_FALSE(endsInHit(createMockingjay, "abcdefghijklmnopqrstt"));
  EXPECT_TRUE(endsInHit(createMockingjay, "abcdefghijklmnopqrsTt"));
}

TEST(Predictive, TreatPrefetchesAsTheirAuthorsDo) {
  // SHiP++ makes a prefetched line the next to go once it has been used, and a
  // second prefetch does not lift it. To DRRIP a prefetch is an access.
  EXPECT_TRUE(endsInHit(createSHiP, "abbcb"));
  EXPECT_FALSE(endsInHit(createSHiP, "a+bbcb"));
  EXPECT_FALSE(endsInHit(createSHiP, "+ab+aca"));
  EXPECT_TRUE(endsInHit(createDRRIP, "+ab+aca"));
  // What Mockingjay learns of a site's prefetches does not hold for its
  // demands.
  StringRef Stream = "+a+b+c+d+e+f+g+h+i+j+k+l+m+n+o+p+q+r+s";
  EXPECT_FALSE(endsInHit(createMockingjay, (Stream + "+tt").str()));
  EXPECT_TRUE(endsInHit(createMockingjay, (Stream + "tt").str()));
}

} // namespace
