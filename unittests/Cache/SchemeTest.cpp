//===- SchemeTest.cpp - LRU-MRU and the learned leases --------------------===//

#include "TestTraces.h"
#include "carl/Cache/CacheModel.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/Stacks.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

namespace {

/// Site 1 is the marked one.
std::vector<uint32_t> distancesOf(const MemoryTrace &Trace) {
  BipartiteStack Stack;
  std::vector<uint32_t> Distances;
  Distances.reserve(Trace.Touches.size());
  for (Touch T : Trace.Touches)
    Distances.push_back(Stack.access(T.Block, T.Site == 1));
  return Distances;
}

TEST(Bipartite, GivesTheDistancesOfThePapersTable1) {
  StringRef Keys = "hfiicbbedbgbedaceacifbafcceicf";
  StringRef IsLRU = "ynynyynnnyyyyyyyyyyyyynnnynnyy";
  std::vector<Access> Accesses;
  for (auto [Key, Flag] : zip_equal(Keys, IsLRU))
    Accesses.push_back({uint64_t(Key), Flag == 'n', 0, false});
  constexpr uint32_t N = InfiniteDistance;
  EXPECT_EQ(
      distancesOf(traceOf(Accesses)),
      (std::vector<uint32_t>{N, N, N, 1, N, N, 1, N, N, N, N, 2, N, N, N,
                             6, 4, 3, 3, N, N, 7, 5, 3, 5, 1, 6, 4, 2, 6}));
}

/// A stack of slots, with the top first.
uint64_t naiveMisses(const MemoryTrace &Trace, size_t Size) {
  std::vector<int64_t> Slots(Size, -1);
  uint64_t Misses = 0;
  for (Touch T : Trace.Touches) {
    auto At = find(Slots, T.Block);
    Misses += At == Slots.end();
    Slots.erase(At == Slots.end() ? At - 1 : At);
    Slots.insert(T.Site == 1 ? Slots.end() : Slots.begin(), T.Block);
  }
  return Misses;
}

TEST(Bipartite, DistancesAgreeWithSimulationAtEverySize) {
  Assignment Marks;
  Marks.Sites.resize(NumTestSites);
  Marks.Sites[1].Mark = MRUMark::Always;
  for (unsigned Seed = 0; Seed != 12; ++Seed) {
    std::vector<Access> Accesses = randomAccesses(Seed, 30, 1500);
    std::mt19937 Dice(Seed);
    for (Access &A : Accesses)
      A.Site = Dice() % 12 < Seed;
    MemoryTrace Trace = traceOf(Accesses);
    std::vector<uint32_t> Distances = distancesOf(Trace);
    for (uint64_t Size = 1; Size != 33; ++Size) {
      uint64_t Expected = naiveMisses(Trace, Size);
      EXPECT_EQ(
          uint64_t(count_if(Distances, [&](uint32_t D) { return D > Size; })),
          Expected);
      auto Cache = createBipartite({{64, Size}}, {Trace.Program, Marks});
      Cache->simulate(Trace.batch());
      EXPECT_EQ(Cache->stats().Misses, Expected);
    }
  }
}

double hitRate(CacheFactory *Create, uint64_t Lines, uint64_t Keys,
               bool Sawtooth, uint64_t Seed = 1) {
  std::vector<Access> Accesses;
  for (uint64_t I = 0; I != 10000; ++I)
    Accesses.push_back(
        {Sawtooth && I / Keys % 2 ? Keys - 1 - I % Keys : I % Keys, 0});
  MemoryTrace Trace = traceOf(Accesses);
  auto Cache = Create({{64, Lines}, Seed});
  Cache->simulate(Trace.batch());
  return 1 - double(Cache->stats().Misses) / 10000;
}

TEST(Learned, HitThreeTenthsOfACycleOfThreeWithTwoLines) {
  for (CacheFactory *Create : {createPAUL, createLLAMA}) {
    double Sum = 0;
    for (uint64_t Seed = 1; Seed <= 10; ++Seed)
      Sum += hitRate(Create, 2, 3, false, Seed);
    EXPECT_NEAR(Sum / 10, 0.3, 0.01);
  }
}

TEST(Learned, BaselinesAreThoseOfTheThesis) {
  EXPECT_NEAR(hitRate(createMRU, 20, 21, false), 0.9481, 1e-9);
  EXPECT_NEAR(hitRate(createMRU, 20, 30, true), 0.6641, 1e-9);
  EXPECT_NEAR(hitRate(createLRU, 20, 30, true), 0.665, 1e-9);
}

} // namespace
