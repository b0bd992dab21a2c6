//===- GradedTest.cpp - Graded leases against their definition ------------===//

#include "ErrorChecks.h"
#include "TestProfiles.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/WorthCurve.h"
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

using namespace llvm;
using namespace carl;

static Assignment grade(const Profile &P, double Hedge = 0,
                        uint64_t Blocks = 128) {
  AssignOptions Options("graded", {64, Blocks});
  Options.Hedge = Hedge;
  return valueOf(assignLeases(P, Options));
}

static const WorthCurve &curveOf(const Assignment &Leases, size_t Site) {
  uint32_t Key = Leases.Sites[Site].Curve;
  return Leases.Curves->ByKey.at(Key ? Key : Leases.Curves->DefaultKey);
}

/// Half of one step of the code of a worth.
static constexpr double Rounding = 0.011;

TEST(Graded, HalfAreReusedAfterTen) {
  Assignment Leases = grade(profileOf({{{10, 500}, {NeverReused, 500}}}));
  const WorthCurve &Curve = curveOf(Leases, 0);
  EXPECT_NEAR(Curve.worthAt(0) * 20, 1, Rounding);
  EXPECT_NEAR(Curve.worthAt(9) * 2, 1, Rounding);
  EXPECT_EQ(Curve.worthAt(10), 0);
}

TEST(Graded, AWorthIsTheBestRatioOfHitsToCost) {
  // Ages below 32 have a code each.
  for (unsigned Seed = 0; Seed != 50; ++Seed) {
    std::mt19937 Dice(Seed);
    std::vector<Cell> Cells;
    for (uint64_t Interval = 0; Interval != 31; ++Interval)
      if (Dice() % 3 == 0 || Interval == 7)
        Cells.push_back({Interval, 1 + Dice() % 1000});
    Assignment Leases = grade(profileOf({Cells}));
    for (uint64_t Age = 0; Age != 31; ++Age) {
      double Best = 0;
      for (uint64_t Until = Age + 1; Until != 32; ++Until) {
        uint64_t Hits = 0, Cost = 0;
        for (const Cell &C : Cells) {
          uint64_t Interval = C.Interval ? C.Interval : UINT64_MAX;
          if (Interval <= Age)
            continue;
          Hits += Interval <= Until ? C.Count : 0;
          Cost += C.Count * (std::min(Interval, Until) - Age);
        }
        Best = std::max(Best, Cost ? double(Hits) / double(Cost) : 0);
      }
      EXPECT_NEAR(curveOf(Leases, 0).worthAt(Age), Best, Best * Rounding)
          << "seed " << Seed << ", age " << Age;
    }
  }
}

TEST(Graded, TheCodeOfAnAgeIsWhatASmallCounterHolds) {
  for (uint64_t Touched : {0, 1, 37, 4095, 123456789}) {
    unsigned Counter = 0;
    for (uint64_t Now = Touched + 1; Now != Touched + 100000; ++Now) {
      uint64_t Width =
          carl_age_of_code(Counter + 1) - carl_age_of_code(Counter);
      Counter += Now % Width == 0;
      ASSERT_EQ(carl_age_code(Now, Touched), Counter) << Now - Touched;
    }
  }
}

TEST(Graded, AHedgeKeepsABlockPastItsProfiledInterval) {
  Profile P = profileOf({{{1000, 10000}, {NeverReused, 10}}});
  auto WorthAt = [&](double Hedge, uint64_t Age) {
    return curveOf(grade(P, Hedge), 0).worthAt(carl_age_code(Age, 0));
  };
  EXPECT_EQ(WorthAt(0, 2000), 0);
  EXPECT_GT(WorthAt(0.9, 2000), 1e-4);
  EXPECT_EQ(WorthAt(0.9, 20000), 0);
}

TEST(Graded, ManySitesShareFewCurvesThatFitThemAndEveryCache) {
  std::vector<std::vector<Cell>> Sites;
  for (uint64_t Site = 0; Site != 600; ++Site)
    Sites.push_back({{uint64_t(40 * std::pow(1.01, Site)), 1000000}});
  Profile P = profileOf(Sites);
  Assignment Leases = grade(P), Larger = grade(P, 0, 4096);
  EXPECT_LE(Leases.Curves->ByKey.size(), 64u);
  for (size_t Site = 0; Site != P.Sites.size(); ++Site) {
    // A block that is reused after N is worth 1 / N at first.
    double Interval = double(P.Sites[Site].Cells.begin()->Interval);
    EXPECT_NEAR(curveOf(Leases, Site).worthAt(0) * Interval, 1, 0.25);
    EXPECT_EQ(Leases.Sites[Site].Curve, Larger.Sites[Site].Curve);
  }

  std::string Text = leaseFileToJSON(P.Program, Leases).dump();
  LeaseFile Read = valueOf(parseLeaseFile({Text, "leases"}));
  EXPECT_EQ(Read.Leases.Sites, Leases.Sites);
  EXPECT_EQ(Read.Leases.Curves->DefaultKey, Leases.Curves->DefaultKey);
}

TEST(Graded, TheOnlyRowGoesToTheSiteThatNeedsIt) {
  // The default curve suits a block that is reused at once, but not a stream.
  Profile P = profileOf({{{1, 3000}}, {{NeverReused, 1000}}});
  AssignOptions Options("graded");
  Options.Limits.Rows = 1;
  Assignment Leases = valueOf(assignLeases(P, Options));
  EXPECT_TRUE(Leases.fitsLimits());
  for (auto [Site, Value] : zip_equal(P.Sites, Leases.Sites))
    EXPECT_EQ(Value.Curve != 0, Site.Cells.begin()->Interval == NeverReused);
}

TEST(Graded, TheLastWorthOfAListHoldsForLaterAges) {
  LeaseFile Read = valueOf(parseLeaseFile(
      {R"({"sites": [{"pc": 1, "lease": 1}], "curves": [[1023, 991.0]]})",
       "f"}));
  EXPECT_EQ(Read.Leases.Policy, "graded");
  EXPECT_EQ(curveOf(Read.Leases, 0).worthAt(0), 1);
  EXPECT_EQ(curveOf(Read.Leases, 0).worthAt(400), 0.5);
}

TEST(Graded, BadCurvesAreRefused) {
  for (StringRef Text :
       {R"({"sites": [], "curves": [[1024]]})",
        R"({"sites": [], "curves": [[]]})",
        R"({"sites": [], "curves": [[1]], "default_curve": 1})",
        R"({"sites": [{"pc": 1, "lease": 1, "curve": 1}], "curves": [[1]]})",
        R"({"sites": [{"pc": 1, "lease": 1, "curve": 0}]})"})
    EXPECT_TRUE(failsWith(parseLeaseFile({Text, "f"}), "curve")) << Text.str();
}
