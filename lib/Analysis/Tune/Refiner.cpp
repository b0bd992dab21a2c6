//===- Refiner.cpp - Improving leases one at a time -----------------------===//
//
// CARL's leases are the best for a cache whose size may vary. A real cache has
// a fixed size: too much demand at one moment evicts leased blocks, and an
// expired block may still hit. No formula gives the best leases there, so the
// refiner tries small changes, one site at a time, and keeps each that saves
// misses in a simulation.
//
// Rounds take turns between two kinds of change. One gives a site more or less
// of the cache, spent as CARL would spend it. The other scales the lease or its
// probability. For example, a site with the lease "600 with probability 0.4,
// else 0" is tried with 300 and 1,200 for the lease, 0.2 and 0.8 for the
// probability, and a brief lease in place of the 0. Later rounds take smaller
// steps.
//
// A gain must exceed a margin, since random victims alone move the count a
// little. The search ends when a whole cycle of rounds finds no gain, or when
// its effort is spent.
//
//===----------------------------------------------------------------------===//

#include "Refiner.h"
#include <cmath>

using namespace llvm;
using namespace carl;

Refiner::Refiner(const Profile &P, Assignment Start, uint64_t Misses,
                 Judge &Trials, const Effort &Budget)
    : Current(std::move(Start)), Trials(Trials), Budget(Budget),
      Margin(Misses / 2000 / (Current.Tables.size() + 1)),
      TableAccesses(Current.Tables.size() + 1) {
  Trials.forget();
  for (auto [Site, Recorded] : enumerate(P.Sites)) {
    std::map<const ScopeTable *, std::vector<Cell>> ByTable;
    for (const Cell &C : Recorded.Cells)
      ByTable[Current.tableOf(C.Scope)].push_back(C);
    for (const auto &[Table, Cells] : ByTable)
      addItem(Table ? Table - Current.Tables.data() + 1 : 0, Site,
              Table ? Table->find(Site) - Table->Sites.data() : Site, Cells);
  }
  erase_if(Items, [&](const Item &I) {
    return I.AtStake <= 4 * Margin ||
           P.Program.Sites[I.Site].Form == SiteForm::Call;
  });
  // In the order of the run, the judge's checkpoints stay valid longest.
  auto Rank = [&](const Item &I) {
    return std::tuple(I.Table ? Trials.windowOf(I.Table, I.Site).Begin : 0,
                      I.Table, ~I.AtStake, I.Site);
  };
  sort(Items, [&](const Item &A, const Item &B) { return Rank(A) < Rank(B); });
}

void Refiner::addItem(size_t Table, uint32_t Site, size_t Row,
                      ArrayRef<Cell> Cells) {
  Histogram H(Cells);
  TableAccesses[Table] += H.accesses();
  Items.push_back({Table, Site, Row, H,
                   buildHull(H, 0, Current.Limits.maxLease()),
                   H.accesses() - H.hits(Current.Cache.ways() / 2)});
}

Lease &Refiner::leaseOf(const Item &I, Assignment &Leases) {
  return I.Table ? Leases.Tables[I.Table - 1].Sites[I.Row].second
                 : Leases.Sites[I.Row];
}

void Refiner::mixTables(ArrayRef<Assignment> Others, double Until) {
  for (size_t Index = 0; Index != Current.Tables.size(); ++Index) {
    if (Budget.used() >= Until)
      return;
    Judge::Window Where;
    for (const auto &Row : Current.Tables[Index].Sites) {
      Judge::Window Part = Trials.windowOf(Index + 1, Row.first);
      Where = {std::min(Where.Begin, Part.Begin),
               std::max(Where.End, Part.End)};
    }
    std::vector<Assignment> Variants;
    for (const Assignment &Other : Others) {
      auto IsSame = [&](const Assignment &A) {
        return A.Tables[Index].Sites == Other.Tables[Index].Sites;
      };
      if (!IsSame(Current) && none_of(Variants, IsSame))
        Variants.emplace_back(Current).Tables[Index] = Other.Tables[Index];
    }
    Trials.improve(Current, Variants, Where, Margin);
  }
}

/// The lease with the most hits for about \p Cost.
Lease Refiner::leaseAtCost(const Item &I, double Cost) const {
  for (const LeaseStep &Step : I.Steps) {
    if (Cost < double(Step.Cost))
      return {Step.From, Step.To, std::max(Cost, 0.0) / double(Step.Cost)};
    Cost -= double(Step.Cost);
  }
  return Lease::single(I.Steps.empty() ? 0 : I.Steps.back().To);
}

std::vector<Lease> Refiner::neighbours(const Item &I, unsigned Round) {
  const Lease L = leaseOf(I, Current);
  double Step = std::ldexp(1, -int(Round / 2 % 4));
  if (Round % 2 == 0) {
    // More or less of the cache, spent as CARL would.
    double Short = double(I.Intervals.cost(L.Short));
    double Cost =
        Short + L.LongProbability * (double(I.Intervals.cost(L.Long)) - Short);
    double Change = Step / 6 * double(Current.Cache.Blocks) *
                    double(TableAccesses[I.Table]);
    return {leaseAtCost(I, Cost - Change), leaseAtCost(I, Cost + Change),
            leaseAtCost(I, Cost - 5 * Change),
            leaseAtCost(I, Cost + 5 * Change)};
  }

  // A real cache also rewards leases that match no interval: an expired line
  // may still hit, and a lease's length ranks it as a victim.
  auto Scale = [&](uint64_t Length, double Factor) {
    return uint64_t(std::min(double(Length) * Factor, 0x1p62));
  };
  uint64_t Brief = divideCeil(Current.Cache.Blocks, 4);
  std::vector<Lease> Values;
  for (double Factor : {1 / (1 + Step), 1 + Step}) {
    if (!L.isDual()) {
      Values.push_back(Lease::single(Scale(L.Long, Factor)));
      continue;
    }
    Values.push_back({L.Short, Scale(L.Long, Factor), L.LongProbability});
    Values.push_back({L.Short, L.Long, L.LongProbability * Factor});
  }
  if (L.isDual())
    Values.push_back({L.Short < Brief ? Brief : 0, L.Long, L.LongProbability});
  else if (L.Long < Brief)
    append_values(Values, Lease::single(!L.Long),
                  Lease::single(Scale(Brief, 8 * Step)));
  else
    Values.push_back({std::min(Brief, L.Long / 4), L.Long, 1 - Step / 2});
  return Values;
}

bool Refiner::tryLeases(const Item &I, ArrayRef<Lease> Values) {
  const HardwareLimits &Limits = Current.Limits;
  double Units = std::ldexp(
      1, int(Limits.ProbabilityBits.value_or(CacheConfig().ProbabilityBits)));
  std::vector<Lease> Tried = {leaseOf(I, Current)};
  std::vector<Assignment> Variants;
  for (Lease L : Values) {
    L.Short = Limits.clamp(L.Short);
    L.Long = Limits.clamp(L.Long);
    L.LongProbability = std::round(L.LongProbability * Units) / Units;
    if (L.LongProbability >= 1 || L.Long <= L.Short)
      L = Lease::single(L.Long);
    else if (!L.isDual())
      L = Lease::single(L.Short);
    if (is_contained(Tried, L))
      continue;
    Tried.push_back(L);
    leaseOf(I, Variants.emplace_back(Current)) = L;
    if (!Variants.back().fitsLimits())
      Variants.pop_back();
  }
  return Trials.improve(Current, Variants, Trials.windowOf(I.Table, I.Site),
                        Margin);
}

void Refiner::refineSites(double Until) {
  constexpr unsigned RoundsInCycle = 8;
  for (unsigned Round = 0, Idle = 0; Idle != RoundsInCycle; ++Round) {
    ++Idle;
    for (const Item &I : Items) {
      if (Budget.used() >= Until)
        return;
      if (tryLeases(I, neighbours(I, Round)))
        Idle = 0;
    }
    // Changes that are each judged in part of the run might undo one another.
    if (Round == 8 * RoundsInCycle)
      return;
  }
}
