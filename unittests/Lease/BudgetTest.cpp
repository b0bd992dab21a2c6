//===- BudgetTest.cpp - Scopes, sets and hardware limits ------------------===//

#include "ErrorChecks.h"
#include "TestProfiles.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/Prediction.h"
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

using namespace llvm;
using namespace carl;

namespace {

constexpr uint32_t NumSites = 9, NumScopes = 3, Blocks = 12;

struct Step {
  uint64_t Block;
  uint32_t Site;
  uint32_t Scope;
};

/// Visits each of three scopes twice. Sites differ in how far they roam.
std::vector<Step> randomRun(unsigned Seed) {
  std::mt19937 Dice(Seed);
  std::vector<Step> Run;
  for (uint32_t Visit = 0; Visit != 2 * NumScopes; ++Visit) {
    for (size_t Left = 100 + Dice() % 200; Left--;) {
      uint32_t Scope = Visit % NumScopes + 1, Site = Dice() % (3 * Scope);
      Run.push_back({Dice() % (2 + Site * Site) * (Site % 2 + 1), Site, Scope});
    }
  }
  return Run;
}

Profile profileOfRun(ArrayRef<Step> Run, uint32_t Sets) {
  TestProfiler Builder({Sets, /*Crossings=*/true});
  for (const Step &S : Run)
    Builder.access(S.Block, S.Site, S.Scope);
  Catalog Program = numberedSites(NumSites);
  for (uint32_t Number = 1; Number <= NumScopes; ++Number)
    Program.Scopes.push_back(Scope::numbered(Number));
  return Builder.finish(Program, 64);
}

/// The fullest of the accounts, as a fraction of its budget, found by charging
/// each access in turn.
double fullestAccount(ArrayRef<Step> Run, const Assignment &Leases) {
  uint64_t Sets = Leases.Cache.sets();
  auto PartOf = [&](size_t Time) {
    return Leases.Tables.empty() ? 0 : Run[Time].Scope;
  };
  std::map<std::pair<uint32_t, uint64_t>, double> Spent;
  std::map<uint32_t, double> Budget;
  for (size_t Time = 0; Time != Run.size(); ++Time) {
    const Step &S = Run[Time];
    auto Until = [&](auto Ends) {
      auto *It = std::find_if(&S + 1, Run.end(), Ends);
      return It == Run.end() ? UINT64_MAX : uint64_t(It - &S);
    };
    uint64_t Interval = Until([&](auto &T) { return T.Block == S.Block; });
    uint64_t Left = Leases.Policy == "cshel"
                        ? Until([&](auto &T) { return T.Scope != S.Scope; })
                        : UINT64_MAX;
    const Lease &L = Leases.leaseOf(S.Site, S.Scope);
    for (auto [Length, Chance] : {std::pair(L.Short, 1 - L.LongProbability),
                                  {L.Long, L.LongProbability}}) {
      uint64_t Held = std::min(Length, Interval);
      Spent[{PartOf(Time), S.Block % Sets}] += Chance * std::min(Held, Left);
      if (Held > Left)
        Spent[{PartOf(Time + Left), S.Block % Sets}] += Chance * (Held - Left);
    }
    Budget[PartOf(Time)] += Leases.Cache.ways();
  }
  double Fullest = 0;
  for (auto [Account, Cost] : Spent)
    Fullest = std::max(Fullest, Cost / Budget[Account.first]);
  return Fullest;
}

TEST(Budgets, HoldAndAreSpentInEveryScopeAndSet) {
  for (unsigned Seed = 0; Seed != 12; ++Seed) {
    std::vector<Step> Run = randomRun(Seed);
    for (const char *Policy : {"carl", "shel", "cshel"}) {
      for (uint32_t Ways : {Blocks, 3u}) {
        SCOPED_TRACE(Policy + std::to_string(Seed));
        Assignment Leases = valueOf(assignLeases(
            profileOfRun(Run, Blocks / Ways), {Policy, {64, Blocks, Ways}}));
        EXPECT_LE(fullestAccount(Run, Leases), 1 + 1e-9);
        EXPECT_GE(fullestAccount(Run, Leases), 0.99);
      }
    }
  }
}

TEST(Budgets, KeepToHardwareLimits) {
  for (unsigned Seed = 0; Seed != 12; ++Seed) {
    std::vector<Step> Run = randomRun(Seed);
    Profile P = profileOfRun(Run, 1);
    for (StringRef Policy : assignedPolicies()) {
      AssignOptions Options = {Policy.str(), {64, 6}};
      Options.Limits = {/*Rows=*/4, /*LeaseBits=*/6, /*ProbabilityBits=*/3,
                        /*DualLeases=*/Seed % 2};
      Assignment Leases = valueOf(assignLeases(P, Options));
      for (uint32_t Scope = 1; Scope <= NumScopes; ++Scope) {
        unsigned Rows = 0, Duals = 0;
        for (uint32_t Site = 0; Site != NumSites; ++Site) {
          const Lease &L = Leases.leaseOf(Site, Scope);
          Rows += L.isDual() || L.Long != Leases.DefaultLease;
          Duals += L.isDual();
          EXPECT_LT(L.Long, 64u);
          EXPECT_EQ(std::fmod(8 * L.LongProbability, 1), 0);
        }
        EXPECT_LE(Rows, 4u);
        EXPECT_LE(Duals, Seed % 2);
      }
    }
  }
}

TEST(Budgets, FreedByADroppedRowAreSpentAgain) {
  // The budget is 2 x 40. Site 0 would take 40 for 10 hits, and leave site 1
  // a sixth of the 240 that its 30 hits cost. With one row, site 0 keeps it
  // and site 1 pays 30 for the default lease.
  Profile P = profileOf({{{4, 10}}, {{8, 30}}});
  AssignOptions Options = {"carl", {64, 2}};
  Options.Limits.Rows = 1;
  EXPECT_EQ(valueOf(assignLeases(P, Options)).Sites,
            (std::vector{Lease::single(4), Lease::single(1)}));
  // With 160, site 1 gains more: 15 hits. Dropping site 0 frees 30 for it.
  Options.Cache.Blocks = 4;
  EXPECT_EQ(valueOf(assignLeases(P, Options)).Sites,
            (std::vector{Lease::single(1), Lease{0, 8, 150.0 / 240}}));
}

TEST(Budgets, ScopesSurviveALeaseFile) {
  Profile P = profileOfRun(randomRun(1), 1);
  AssignOptions Options = {"shel", {64, Blocks}};
  Options.Evict = {VictimRule::Longest, 8};
  Assignment Leases = valueOf(assignLeases(P, Options));
  std::string Text = leaseFileToJSON(P.Program, Leases).dump();
  LeaseFile Read = valueOf(parseLeaseFile({Text, "leases"}));
  ASSERT_EQ(Read.Leases.Tables.size(), NumScopes);
  for (auto [Before, After] : zip_equal(Leases.Tables, Read.Leases.Tables))
    EXPECT_EQ(std::tie(Before.Number, Before.Sites),
              std::tie(After.Number, After.Sites));
  EXPECT_EQ(Read.Leases.Evict, Leases.Evict);
}

} // namespace

// A hundred accesses with the interval 8 cost 800, of which set 1 pays 600.
// Each set has 2 blocks and so a budget of 200, which is a third of that.
TEST(Budgets, SpreadsDivideACostAmongTheSets) {
  Profile P = profileOf({{{8, 100}}});
  P.Sets = 2;
  P.Sites[0].Spreads = {{0, SetSpread::rangeOf(8), 0, {{0, 0.25}, {1, 0.75}}}};
  Lease L = assignCARL(P, /*Blocks=*/4)[0];
  EXPECT_EQ(L.Long, 8u);
  EXPECT_NEAR(L.LongProbability, 1.0 / 3, 0.001);
}
