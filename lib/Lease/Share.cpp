//===- Share.cpp - Dividing a cache among programs ------------------------===//
//
// Each step by which CARL lengthens a lease gains some hits, and holds some
// blocks on average. A program's steps gain ever fewer hits for a block (Ding
// et al., "CARL: Compiler Assigned Reference Leasing", section 4.2). So to take
// the steps of all programs in that order, until the cache is full, gives the
// division with the most hits.
//
// Say A makes 100 accesses with the interval 4, and B 300 with the interval 8.
// A block gains A 25 hits and B 37.5. So of 10 blocks B gets 8, and A the other
// 2. The cache's clock counts the accesses of both, so A's leases are then made
// 4 times as long, and B's 4/3 times.
//
// Graded and compact leases need no share, since the cache itself compares the
// programs' blocks in this order. They need only the common clock.
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Share.h"
#include "carl/Lease/Allocator.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static std::vector<Share>
divide(ArrayRef<std::shared_ptr<const Profile>> Programs, double Room) {
  struct Step {
    double Hits, Blocks;
    size_t Program;
  };
  std::vector<Step> Steps;
  std::vector<Share> Shares;
  for (auto [Program, P] : enumerate(Programs)) {
    auto Accesses = double(P->accesses());
    Shares.push_back({0, Accesses});
    for (const SiteProfile &Site : P->Sites)
      for (const LeaseStep &Each : buildHull(Histogram(Site)))
        Steps.push_back(
            {double(Each.Hits), double(Each.Cost) / Accesses, Program});
  }
  sort(Steps, [](const Step &A, const Step &B) {
    return std::tuple(B.Hits / B.Blocks, A.Program, A.Hits) <
           std::tuple(A.Hits / A.Blocks, B.Program, B.Hits);
  });
  for (const Step &Each : Steps) {
    double Taken = std::min(Each.Blocks, Room);
    Room -= Taken;
    Shares[Each.Program].Blocks += Taken;
    Shares[Each.Program].Misses -= Each.Hits * Taken / Each.Blocks;
  }
  for (Share &Each : Shares)
    Each.Blocks += Room / double(Shares.size());
  return Shares;
}

/// Puts plain leases on a clock that runs \p Scale times as fast.
static void stretch(Assignment &Leases, double Scale, bool KeepsDefault) {
  auto Stretch = [&](uint64_t &Length) {
    Length = Leases.Limits.clamp(
        uint64_t(std::min(std::ceil(double(Length) * Scale), 0x1p62)));
  };
  uint64_t Default = Leases.DefaultLease;
  if (!KeepsDefault)
    Stretch(Leases.DefaultLease);
  Stretch(Leases.UniformLease);
  for (Lease &Value : Leases.Sites) {
    // With few rows, a site that has none must go on needing none.
    if (Leases.Limits.Rows && Value.Short == Default && !Value.isDual()) {
      Value.Short = Value.Long = Leases.DefaultLease;
      continue;
    }
    Stretch(Value.Short);
    Stretch(Value.Long);
  }
}

Expected<std::vector<Share>>
carl::assignShares(ArrayRef<std::shared_ptr<const Profile>> Programs,
                   const AssignOptions &Options) {
  const PolicyInfo &Policy = *findPolicy(Options.Policy);
  if (Policy.Source != PolicySource::Assigned || Policy.has(PolicyInfo::Scoped))
    return createStringError("'" + Policy.Name +
                             "' cannot divide a cache among programs; use "
                             "carl, prl, ful, graded or compact");
  double Ticks = 0;
  for (const auto &P : Programs)
    Ticks += double(P->accesses());
  auto Blocks = double(Options.Cache.Blocks);
  std::vector<Share> Shares = divide(Programs, Blocks);
  for (auto [P, Own] : zip_equal(Programs, Shares)) {
    AssignOptions Part = Options;
    Part.BudgetScale = Own.Blocks / Blocks;
    Part.ClockScale = Ticks / double(P->accesses());
    Part.UniformLease = Options.Limits.clamp(Options.UniformLease.value_or(
        chooseUniformLease(Histogram::merged(*P), uint64_t(Own.Blocks))));
    if (Error E = assignLeases(*P, Part).moveInto(Own.Leases))
      return E;
    stretch(Own.Leases, Part.ClockScale, Options.DefaultLease.has_value());
  }
  return Shares;
}
