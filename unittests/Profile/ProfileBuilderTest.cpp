//===- ProfileBuilderTest.cpp - Profiles from accesses --------------------===//

#include "TestProfiles.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/Histogram.h"
#include <gtest/gtest.h>
#include <map>
#include <random>

using namespace carl;

using Counts = std::map<uint64_t, uint64_t>;

static Counts countsOf(const SiteProfile &Site) {
  Counts Result;
  for (const Cell &C : Site.Cells)
    Result[C.Interval] += C.Count;
  return Result;
}

// Table 1 of Prechtl et al., "CLAM: Compiler Lease of Cache Memory", which
// misprints both counts of 1021 * 1021.
TEST(ProfileBuilder, GivesTheStencilsHistograms) {
  Profile P = stencilProfile(1024, -1);
  const Counts Expected[] = {
      {{7, 1043462}, {6135, 1021}, {NeverReused, 1}},
      {{6128, 1042441}, {NeverReused, 2043}},
      {{4, 1043462}, {NeverReused, 1022}},
      {{NeverReused, 1044484}},
      {{6124, 1042441}, {6128, 1021}, {NeverReused, 1022}},
      {{NeverReused, 1044484}}};
  ASSERT_EQ(P.Sites.size(), 6u);
  for (size_t I = 0; I != 6; ++I)
    EXPECT_EQ(countsOf(P.Sites[I]), Expected[I]) << "site " << I;
}

/// The forward reuse interval of each access.
static std::vector<uint64_t> intervalsOf(const std::vector<uint64_t> &Blocks) {
  std::vector<uint64_t> Intervals(Blocks.size(), NeverReused);
  std::map<uint64_t, size_t> Next;
  for (size_t Time = Blocks.size(); Time--;) {
    if (Next.count(Blocks[Time]))
      Intervals[Time] = Next[Blocks[Time]] - Time;
    Next[Blocks[Time]] = Time;
  }
  return Intervals;
}

TEST(ProfileBuilder, AgreesWithAPlainCount) {
  std::mt19937_64 Random(1);
  for (size_t Length : {1, 2, 127, 128, 129, 256, 257, 1000, 5000}) {
    TestProfiler Builder;
    std::vector<uint64_t> Blocks(Length);
    for (uint64_t &Block : Blocks)
      Block = (Random() % 20 - 10) ^ Random() << 63;
    using Key = std::tuple<uint64_t, uint64_t, uint32_t, uint32_t>;
    std::map<Key, uint64_t> Expected, Actual;
    std::vector<uint64_t> Intervals = intervalsOf(Blocks);
    for (size_t Time = 0; Time != Length; ++Time) {
      uint32_t Site = Random() % 4, Scope = Random() % 2;
      Builder.access(Blocks[Time], Site, Scope);
      ++Expected[{Site, Intervals[Time], Scope,
                  carlEpochOf(Time, Length, carlEpochShift(Length))}];
    }
    Catalog Program = numberedSites(5);
    Program.Scopes.emplace_back().Kind = ScopeKind::Manual;
    Profile P = Builder.finish(Program, 64);
    for (size_t I = 0; I != P.Sites.size(); ++I) {
      EXPECT_FALSE(P.Sites[I].Cells.empty());
      for (const Cell &C : P.Sites[I].Cells)
        Actual[{P.Program.Sites[I].Ordinal, C.Interval, C.Scope, C.Epoch}] =
            C.Count;
    }
    EXPECT_EQ(Actual, Expected) << Length << " accesses";
  }
}

TEST(ProfileBuilder, BinsKeepHitsAndCostExact) {
  std::mt19937_64 Random(2);
  std::vector<uint64_t> Blocks(40000);
  TestProfiler Builder;
  for (uint64_t &Block : Blocks)
    Builder.access(Block = Random() % 3000, 0);
  Profile P = Builder.finish(numberedSites(1), 64);
  ASSERT_TRUE(P.Sites[0].Binned);

  std::vector<uint64_t> Intervals = intervalsOf(Blocks);
  Counts LongestOfBin;
  for (uint64_t Interval : Intervals)
    if (Interval != NeverReused)
      LongestOfBin[carlBinOf(Interval)] =
          std::max(LongestOfBin[carlBinOf(Interval)], Interval);
  Histogram H(P.Sites[0]);
  EXPECT_EQ(H.buckets().size(), LongestOfBin.size());
  for (auto [Bin, Lease] : LongestOfBin) {
    uint64_t Hits = 0, Cost = 0;
    for (uint64_t Interval : Intervals) {
      bool Hit = Interval != NeverReused && Interval <= Lease;
      Hits += Hit;
      Cost += Hit ? Interval : Lease;
    }
    ASSERT_EQ(H.hits(Lease), Hits);
    ASSERT_EQ(uint64_t(H.cost(Lease)), Cost);
  }
}

// Site 0 is binned and site 1 is not. Together they have too many cells to
// count one by one.
TEST(ProfileBuilder, SummariesKeepIntervalsEpochsAndSets) {
  constexpr uint32_t Sets = 64;
  std::mt19937_64 Random(3);
  std::vector<uint64_t> Blocks(300000);
  TestProfiler Builder({Sets});
  for (auto [Time, Block] : llvm::enumerate(Blocks)) {
    Block = Time % 2 ? 5000 + Random() % 40 : Random() % 3000;
    Builder.access(Block, Time % 2);
  }
  Profile P = Builder.finish(numberedSites(2), 64);
  std::vector<uint64_t> Intervals = intervalsOf(Blocks);
  for (size_t Index : {0, 1}) {
    const SiteProfile &Site = P.Sites[Index];
    ASSERT_EQ(Site.Binned, Index == 0);
    auto KeyOf = [&](uint64_t I) { return Site.Binned ? carlBinOf(I) : I; };
    // What is left in these once the profile is taken away must be zero.
    Counts Number, Sum;
    std::map<std::pair<int, unsigned>, uint64_t> ByEpoch;
    std::map<unsigned, Counts> BySet;
    for (size_t Time = Index; Time < Blocks.size(); Time += 2) {
      uint64_t I = Intervals[Time];
      ++Number[KeyOf(I)];
      Sum[KeyOf(I)] += I;
      ++ByEpoch[{
          llvm::bit_width(I),
          carlEpochOf(Time, Blocks.size(), carlEpochShift(Blocks.size()))}];
      ++BySet[SetSpread::rangeOf(I)][Blocks[Time] % Sets];
    }
    for (const Cell &C : Site.Cells) {
      Number[KeyOf(C.Interval)] -= C.Count;
      Sum[KeyOf(C.Interval)] -= C.Count * C.Interval - C.Slack;
      ByEpoch[{llvm::bit_width(C.Interval), C.Epoch}] -= C.Count;
    }
    auto IsZero = [](const auto &Entry) { return !Entry.second; };
    EXPECT_TRUE(llvm::all_of(Number, IsZero));
    EXPECT_TRUE(llvm::all_of(Sum, IsZero));
    EXPECT_TRUE(llvm::all_of(ByEpoch, IsZero));

    ASSERT_EQ(Site.Spreads.size(), BySet.size());
    for (const SetSpread &Spread : Site.Spreads) {
      Counts &Expected = BySet[Spread.Range];
      auto Total = double(llvm::sum_of(llvm::make_second_range(Expected)));
      ASSERT_EQ(Spread.Shares.size(), Expected.size());
      for (auto [Set, Fraction] : Spread.Shares)
        EXPECT_NEAR(Fraction, double(Expected[Set]) / Total, 1e-6);
    }
  }
}

TEST(Normalize, BinsOnlyPastTheLimit) {
  std::vector<Cell> Cells = {{NeverReused, 1}};
  for (uint64_t I = 1; I <= CarlMaxExactIntervals; ++I)
    Cells.push_back({I, 1});
  EXPECT_FALSE(profileOf({Cells}).Sites[0].Binned);
  Cells.push_back({CarlMaxExactIntervals + 1, 1});
  EXPECT_TRUE(profileOf({Cells}).Sites[0].Binned);
}

TEST(CellList, GivesBackWhatItWasGiven) {
  std::mt19937_64 Random(4);
  // Small and huge, rising and falling, and often as in the cell before.
  auto Draw = [&] { return Random() % 3 ? Random() >> Random() % 64 : 0; };
  std::vector<Cell> Cells(3000);
  for (Cell &C : Cells)
    C = {Draw(),
         Draw(),
         Draw(),
         uint32_t(Draw() % 1000),
         uint32_t(Draw() % 128),
         uint32_t(Draw() % ProfileDetail::MaxSets)};
  auto Fields = [](const Cell &C) {
    return std::tie(C.Interval, C.Count, C.Slack, C.Scope, C.Epoch, C.Set);
  };
  std::vector<Cell> Back = CellList(Cells).unpack();
  for (auto [Given, Kept] : llvm::zip_equal(Cells, Back))
    ASSERT_EQ(Fields(Kept), Fields(Given));
}
