//===- CacheTest.cpp - Simulators against naive references ----------------===//

#include "TestTraces.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Cache/Stacks.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/Prediction.h"
#include "carl/Support/Random.h"
#include "llvm/ADT/Sequence.h"
#include <gtest/gtest.h>

using namespace llvm;
using namespace carl;

namespace {

constexpr uint64_t Seed = 7;
const CacheGeometry Shapes[] = {{64, 1, 0},  {64, 2, 0},  {64, 12, 1},
                                {64, 12, 4}, {64, 16, 0}, {64, 57, 19},
                                {64, 48, 0}, {64, 300, 0}};

struct Line {
  uint64_t Block;
  bool Dirty;
  /// What it means is up to the policy.
  uint64_t State;
  uint64_t LastUse = 0;
};
using Set = std::vector<Line>;

/// A cache that searches its sets. \p Touched sets a line's state.
struct Naive {
  std::function<size_t(Set &)> Victim;
  std::function<void(Set &, Line &, size_t Time, bool Hit)> Touched;
  std::function<bool(Set &, size_t Time)> Bypasses = [](Set &, size_t) {
    return false;
  };

  CacheStats run(ArrayRef<Access> Trace, const CacheGeometry &Cache) const {
    CacheStats Stats;
    Stats.SiteMisses.resize(NumTestSites);
    std::vector<Set> Sets(Cache.sets());
    for (size_t Time = 0; Time != Trace.size(); ++Time) {
      const Access &A = Trace[Time];
      Set &S = Sets[A.Block % Sets.size()];
      size_t Way =
          find_if(S, [&](Line &L) { return L.Block == A.Block; }) - S.begin();
      bool Hit = Way != S.size(), Bypass = Bypasses(S, Time);
      Stats.Misses += !Hit;
      Stats.SiteMisses[A.Site] += !Hit;
      if (!Hit && Bypass) {
        Stats.WriteBacks += A.IsWrite;
        continue;
      }
      if (!Hit && S.size() < Cache.ways())
        S.push_back({A.Block, false, 0});
      else if (!Hit)
        S[Way = Victim(S)] = {A.Block, false, 0};
      Stats.WriteBacks += A.IsWrite && !std::exchange(S[Way].Dirty, true);
      S[Way].LastUse = Time;
      Touched(S, S[Way], Time, Hit);
    }
    return Stats;
  }
};

bool byState(const Line &A, const Line &B) { return A.State < B.State; }
size_t least(Set &S) { return min_element(S, byState) - S.begin(); }
size_t greatest(Set &S) { return max_element(S, byState) - S.begin(); }
void stamp(Set &, Line &L, size_t Time, bool) { L.State = Time; }

Naive belady(ArrayRef<Access> Trace) {
  return {greatest, [Trace](Set &, Line &L, size_t Time, bool) {
            for (L.State = Time + 1;
                 L.State != Trace.size() && Trace[L.State].Block != L.Block;)
              ++L.State;
          }};
}

/// Feeds the trace in small batches.
CacheStats simulate(CacheModel &Cache, ArrayRef<Access> Accesses) {
  BlockNumbering Numbers;
  Catalog Program = numberedSites(NumTestSites);
  for (size_t Done = 0; Done < Accesses.size(); Done += 23) {
    SmallVector<Touch, 0> Touches;
    Numbers.number(Accesses.drop_front(Done).take_front(23), Touches);
    Cache.simulate({Touches, {}, Numbers.blocks(), Program});
  }
  return Cache.stats();
}

void expectSame(const CacheStats &Actual, const CacheStats &Expected) {
  EXPECT_EQ(Actual.Misses, Expected.Misses);
  EXPECT_EQ(Actual.SiteMisses, Expected.SiteMisses);
  EXPECT_EQ(Actual.WriteBacks, Expected.WriteBacks);
}

void forEachCase(
    function_ref<void(ArrayRef<Access>, const CacheGeometry &)> Check) {
  for (auto [Index, Cache] : enumerate(Shapes)) {
    SCOPED_TRACE(Cache.str());
    Check(randomAccesses(Index, 4 * Cache.Blocks + 3, 4000), Cache);
  }
}

void check(CacheFactory *Create, const Naive &Reference) {
  forEachCase([&](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    expectSame(simulate(*Create({Cache, Seed}), Trace),
               Reference.run(Trace, Cache));
  });
}

TEST(Cache, NumbersBlocksAsTheyFirstAppear) {
  BlockNumbering Numbers;
  std::map<uint64_t, uint32_t> Reference;
  Random Dice(Seed);
  for (unsigned Round = 0; Round != 40; ++Round) {
    // Neighbours, blocks with the same low bits, and both ends of the range.
    std::vector<Access> Trace(1000);
    for (Access &A : Trace)
      A.Block = (uint64_t(Dice.below(30)) << Dice.below(8) * 8) +
                Dice.below(200) - 100;
    SmallVector<Touch, 0> Touches;
    Numbers.number(Trace, Touches);
    for (auto [A, T] : zip_equal(Trace, Touches)) {
      ASSERT_EQ(T.Block,
                Reference.emplace(A.Block, Reference.size()).first->second);
      ASSERT_EQ(Numbers.blocks()[T.Block], A.Block);
    }
  }
}

TEST(Cache, LRU) { check(createLRU, {least, stamp}); }

TEST(Cache, PassesOnMissesAndWriteBacks) {
  // Two lines: write a, read b, read a, read c (evicts b), read b (evicts a).
  const Access Trace[] = {{10, 0, 0, true}, {12, 1}, {10, 2}, {14, 3}, {12, 4}};
  // As block number, site, and whether it is a write-back.
  using Passed = std::tuple<uint32_t, uint32_t, bool>;
  const std::vector<Passed> Wanted = {
      {0, 0, false}, {1, 1, false}, {2, 3, false}, {0, 4, true}, {1, 4, false}};
  for (CacheGeometry Cache : {CacheGeometry{64, 2, 0}, {64, 4, 2}}) {
    Outflow Below;
    CacheConfig Config = {Cache};
    Config.Below = &Below;
    simulate(*createLRU(Config), Trace);
    std::vector<Passed> Seen;
    Seen.reserve(Below.Touches.size());
    for (const Touch T : Below.Touches)
      Seen.emplace_back(T.Block, T.Site, T.isWriteBack());
    EXPECT_EQ(Seen, Wanted) << Cache.str();
  }
}

TEST(Cache, LRUOnALongTrace) {
  std::vector<Access> Trace = randomAccesses(1, 60, 50000);
  expectSame(simulate(*createLRU({{64, 40}}), Trace),
             Naive{least, stamp}.run(Trace, {64, 40}));
}

TEST(Cache, MRU) { check(createMRU, {greatest, stamp}); }

TEST(Cache, PLRU) {
  forEachCase([&](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    auto SetBit = [&](Set &S, Line &Touched, size_t, bool) {
      Touched.State = 1;
      if (S.size() == Cache.ways() && S[least(S)].State)
        for (Line &L : S)
          L.State = &L == &Touched;
    };
    expectSame(simulate(*createPLRU({Cache, Seed}), Trace),
               Naive{least, SetBit}.run(Trace, Cache));
  });
}

TEST(Cache, TreePLRU) {
  // From the root down, take the subtree whose last use is the older.
  auto Descend = [](Set &S) {
    ArrayRef<Line> Part = S;
    while (Part.size() != 1) {
      size_t Half = Part.size() / 2;
      Part = max_element(Part, byState) < Part.begin() + Half
                 ? Part.drop_front(Half)
                 : Part.take_front(Half);
    }
    return size_t(Part.data() - S.data());
  };
  check(createTreePLRU, {Descend, stamp});
  // Block 4 evicts 2, so 1 hits, which under LRU it would not.
  const Access Trace[] = {{0, 0}, {1, 0}, {2, 0}, {3, 0},
                          {0, 0}, {4, 0}, {1, 0}};
  EXPECT_EQ(simulate(*createTreePLRU({{64, 4}}), Trace).Misses, 5u);
}

TEST(Cache, SRRIP) {
  auto Age = [](Set &S) {
    while (S[greatest(S)].State != 3)
      for (Line &L : S)
        ++L.State;
    return greatest(S);
  };
  check(createSRRIP,
        {Age, [](Set &, Line &L, size_t, bool Hit) { L.State = Hit ? 0 : 2; }});
}

TEST(Cache, Random) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    Random Dice(Seed);
    Naive Reference = {[&](Set &S) { return Dice.below(S.size()); }, stamp};
    expectSame(simulate(*createRandom({Cache, Seed}), Trace),
               Reference.run(Trace, Cache));
  });
}

TEST(Cache, OPT) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    expectSame(simulate(*createOPT({Cache, Seed}), Trace),
               belady(Trace).run(Trace, Cache));
  });
}

/// Tries every choice at every miss. A cache's contents are a bit for each
/// block.
uint64_t fewestMisses(ArrayRef<Access> Trace, const CacheGeometry &Cache) {
  std::map<uint32_t, uint64_t> MissesTo = {{0, 0}};
  for (const Access &A : Trace) {
    uint32_t Bit = 1u << A.Block, SameSet = 0;
    for (uint64_t B = A.Block % Cache.sets(); B < 32; B += Cache.sets())
      SameSet |= 1u << B;
    std::map<uint32_t, uint64_t> Next;
    auto Reach = [&](uint32_t Held, uint64_t Misses) {
      uint64_t &Best = Next.try_emplace(Held, Misses).first->second;
      Best = std::min(Best, Misses);
    };
    for (auto [Held, Misses] : MissesTo) {
      Reach(Held, Misses + !(Held & Bit));
      if (Held & Bit)
        continue;
      if (uint64_t(popcount(Held & SameSet)) < Cache.ways())
        Reach(Held | Bit, Misses + 1);
      for (uint32_t Left = Held & SameSet; Left; Left &= Left - 1)
        Reach((Held ^ (Left & -Left)) | Bit, Misses + 1);
    }
    MissesTo = std::move(Next);
  }
  return *min_element(make_second_range(MissesTo));
}

TEST(Cache, OPTBypassEqualsBruteForce) {
  const CacheGeometry Small[] = {{64, 1}, {64, 2},    {64, 3},
                                 {64, 5}, {64, 3, 1}, {64, 4, 2}};
  std::mt19937 Dice(Seed);
  for (const CacheGeometry &Cache : Small)
    for (unsigned Round = 0; Round != 14; ++Round) {
      std::vector<Access> Trace(80);
      for (Access &A : Trace)
        A = {Dice() % (3 + Round % 7), 0};
      ASSERT_EQ(simulate(*createOPTBypass({Cache}), Trace).Misses,
                fewestMisses(Trace, Cache))
          << Cache.str() << ", round " << Round;
    }
}

TEST(Cache, OPTBypassIsALowerBound) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    uint64_t Bound = simulate(*createOPTBypass({Cache}), Trace).Misses;
#define CARL_REPLACEMENT(Name, Function, ...)                                  \
  EXPECT_LE(Bound, simulate(*Function({Cache}), Trace).Misses) << (Name);
#include "carl/Options/Policies.def"
  });
}

void checkLeaseCache(ArrayRef<Access> Trace, const CacheGeometry &Cache,
                     Eviction Evict) {
  uint64_t N = Cache.Blocks;
  Assignment Leases;
  Leases.Evict = Evict;
  // In 9 bits the chances are 154 and 0.
  Leases.Sites = {{0, 20 * N, 0.3},     Lease::single(9 * N), Lease::single(0),
                  Lease::single(3 * N), {2, 999, 0.0009},     Lease::single(N)};

  Random LeaseDice(Seed), VictimDice(~Seed);
  uint64_t Now = 0, Length = 0;
  VacancyStats Expected;
  Naive Reference;
  bool TakesOldest = Evict.Expired == ExpiredRule::Oldest;
  auto IsExpired = [&](Line &L) { return L.State <= Now; };
  Reference.Bypasses = [&](Set &S, size_t Time) {
    Now = Time;
    const Lease &L = Leases.Sites[Trace[Time].Site];
    bool IsLong = !Trace[Time].Site && LeaseDice.next() >> 23 < 154;
    Length = IsLong ? L.Long : L.Short;
    bool HasRoom = S.size() < Cache.ways() || any_of(S, IsExpired);
    return !Length && !(TakesOldest && HasRoom);
  };
  Reference.Touched = [&](Set &, Line &L, size_t, bool) {
    L.State = Now + Length;
  };
  Reference.Victim = [&](Set &S) -> size_t {
    ++Expected.Evictions;
    Expected.MultipleVacancy += count_if(S, IsExpired) > 1;
    if (TakesOldest && any_of(S, IsExpired))
      return min_element(S,
                         [&](Line &A, Line &B) {
                           return std::pair(!IsExpired(A), A.LastUse) <
                                  std::pair(!IsExpired(B), B.LastUse);
                         }) -
             S.begin();
    if (any_of(S, IsExpired))
      return find_if(S, IsExpired) - S.begin();
    ++Expected.NoVacancy;
    if (Evict.Victim == VictimRule::Random)
      return VictimDice.below(S.size());
    auto *Choose = Evict.Victim == VictimRule::Shortest ? least : greatest;
    if (!Evict.Pool || Evict.Pool >= S.size())
      return Choose(S);
    Set Pool;
    while (Pool.size() != Evict.Pool) {
      size_t Way = VictimDice.below(S.size());
      Pool.push_back({Way, false, S[Way].State});
    }
    return Pool[Choose(Pool)].Block;
  };

  ScheduledLeaseCache Model({Cache, Seed},
                            {numberedSites(NumTestSites), Leases});
  CacheStats Actual = simulate(Model, Trace);
  expectSame(Actual, Reference.run(Trace, Cache));
  EXPECT_GT(Expected.NoVacancy, 0u);
  EXPECT_EQ(Actual.Vacancy->Evictions, Expected.Evictions);
  EXPECT_EQ(Actual.Vacancy->NoVacancy, Expected.NoVacancy);
  EXPECT_EQ(Actual.Vacancy->MultipleVacancy, Expected.MultipleVacancy);
}

TEST(Cache, FixedLeases) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    checkLeaseCache(Trace, Cache, {});
    for (VictimRule Rule : {VictimRule::Shortest, VictimRule::Longest})
      for (uint32_t Pool : {0, 3})
        checkLeaseCache(Trace, Cache, {Rule, Pool});
  });
}

TEST(Cache, OldestExpiredLine) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    for (VictimRule Rule :
         {VictimRule::Random, VictimRule::Shortest, VictimRule::Longest})
      checkLeaseCache(Trace, Cache, {Rule, 0, ExpiredRule::Oldest});
  });
}

TEST(Cache, VariableLeasesGivePredictedMisses) {
  forEachCase([](ArrayRef<Access> Trace, const CacheGeometry &Cache) {
    TestProfiler Builder;
    for (const Access &A : Trace)
      Builder.access(A.Block, A.Site);
    Profile P = Builder.finish(numberedSites(NumTestSites), 64);
    Assignment Leases;
    Leases.Sites = assignCARL(P, Cache.Blocks);
    EXPECT_NEAR(
        simulate(*createVariableLeaseCache({P.Program, Leases}), Trace).Misses,
        predict(P, Leases).Total.Misses, 0.501);
  });
}

TEST(Cache, VariableLeasesHoldBlocksUntilTheyEnd) {
  std::vector<Access> Trace = randomAccesses(1, 40, 150000);
  for (size_t Time = 0; Time < Trace.size(); Time += 9000)
    Trace[Time] = {100 + Time % 81000 % 54000, 0, 0, true};
  const uint64_t Lengths[NumTestSites] = {70000, 30, 0, 1, 200, 5};
  Assignment Leases;
  append_range(Leases.Sites, map_range(Lengths, Lease::single));

  std::map<uint64_t, uint64_t> Ends;
  uint64_t Misses = 0, Sum = 0, Most = 0, Now = 0;
  for (const Access &A : Trace) {
    Misses += Ends[A.Block] < ++Now;
    Ends[A.Block] = Now + Lengths[A.Site];
    uint64_t Size = count_if(Ends, [&](auto &E) { return E.second > Now; });
    Sum += Size;
    Most = std::max(Most, Size);
  }
  CacheStats Stats = simulate(
      *createVariableLeaseCache({numberedSites(NumTestSites), Leases}), Trace);
  EXPECT_EQ(Stats.Misses, Misses);
  EXPECT_DOUBLE_EQ(Stats.Size->Average, double(Sum) / double(Now));
  EXPECT_EQ(Stats.Size->Maximum, Most);
}

TEST(Cache, BlocksAreNumberedAsTheyAppear) {
  std::vector<Access> Trace = randomAccesses(3, 5000, 40000);
  // Dense, strided and distant blocks, which collide in different ways.
  for (auto [Time, A] : enumerate(Trace))
    A.Block <<= Time % 5 * 12;
  SmallVector<Touch, 0> Touches;
  BlockNumbering().number(Trace, Touches);
  std::map<uint64_t, uint32_t> Numbers;
  for (auto [A, T] : zip_equal(Trace, Touches))
    ASSERT_EQ(T.Block,
              Numbers.try_emplace(A.Block, Numbers.size()).first->second);
}

TEST(Cache, SetsAreHardlyPadded) {
  EXPECT_EQ(LineKeys::strideFor(17), 32U);
  EXPECT_EQ(LineKeys::strideFor(64), 64U);
}

void checkStacks(ArrayRef<Access> Trace, ArrayRef<uint64_t> Sizes) {
  MemoryTrace Numbered = traceOf(Trace);
  std::vector<uint32_t> Distances(Trace.size());
  LRUStack().access(Numbered.Touches, Distances.data());
  std::vector<uint64_t> Whole, Chosen;
  OPTStack::create({})->access(Numbered.Touches, Whole);
  OPTStack::create(Sizes)->access(Numbered.Touches, Chosen);
  auto MissesOf = [&](ArrayRef<uint64_t> Hits, size_t NumSizes) {
    return Trace.size() - sum_of(Hits.take_front(NumSizes));
  };
  for (auto [Index, Size] : enumerate(Sizes)) {
    SCOPED_TRACE(Size);
    CacheGeometry Cache = {64, Size, 0};
    EXPECT_EQ(count_if(Distances, [&](uint32_t D) { return D > Cache.Blocks; }),
              (Naive{least, stamp}.run(Trace, Cache).Misses));
    uint64_t Fewest = belady(Trace).run(Trace, Cache).Misses;
    EXPECT_EQ(MissesOf(Whole, Size), Fewest);
    EXPECT_EQ(MissesOf(Chosen, Index + 1), Fewest);
  }
}

TEST(Stacks, AgreeWithSimulationAtEverySize) {
  for (unsigned Round = 0; Round != 3; ++Round)
    checkStacks(randomAccesses(Round, 40, 2500),
                to_vector(seq<uint64_t>(1, 43)));
}

// Long enough for the stacks to renumber their times.
TEST(Stacks, AgreeWithSimulationOnALongTrace) {
  checkStacks(randomAccesses(4, 150, 90000), {1, 3, 17, 70});
}

} // namespace
