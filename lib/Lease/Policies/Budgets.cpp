//===- Budgets.cpp - From a profile to the allocator's accounts -----------===//
//
// The allocator knows only items, which take leases, and accounts, which pay
// for them. This file puts a profile into those terms, for CARL, PRL, SHEL and
// C-SHEL alike, and turns the allocator's answer into tables of leases.
//
// A policy divides the run into parts: one for CARL, phases for PRL, scopes for
// SHEL. There is an account for each cache set in each part, and it holds the
// set's blocks times the part's accesses. With 8 blocks in 2 sets, and phases
// of 100 and 300 accesses, the four accounts hold 400, 400, 1200 and 1200.
// If the profile stands for several inputs, each has such accounts of its own.
//
// An item is a site in one table. It has a histogram of all its accesses, which
// gives its steps, and a share for each account that it uses: a histogram of
// just the accesses in that part and set, which gives what a step costs there.
//
// The profile of a long trace tells only how a site's accesses spread over the
// sets in the whole run, for each range of intervals. Such a site has one pool
// for each part in place of its shares. If a step costs 80 in a phase, and over
// the run a quarter of its cost falls in set 0, that set pays 20 in that phase.
//
// Under C-SHEL, a lease that outlives its scope is paid for by two accounts.
// Take an access with the interval 50, made 10 accesses before its scope ends.
// A lease L costs min(L, 50) in all, which is divided like this:
//
//   its own scope   min(L, 10)                 10 if L is 30
//   the next scope  min(L, 50) - min(L, 10)    20 if L is 30
//
// Each term is the cost of a histogram, so a share is one histogram that is
// charged (Gross) less another that is paid back (Rebate).
//
// If the oldest expired line is evicted, the lines that hold no lease are an
// LRU cache. A part of each budget is then left unspent, for the accesses that
// the profile does not see and the reuse that it did not foresee. On the
// papers' hardware such room would mostly lie idle.
//
// A table in hardware may have too few rows. The items that gain least over the
// default lease then lose their rows and take that lease, and the budgets are
// spent again on the rest. Each table is cut to its size at once and a dropped
// item never returns, so this ends.
//
// A copy that is left to the C library has the default lease from the start.
// That lease may be far longer than a real cache can honour: a fill of many
// lines evicts its own. In full it would use up the budget and leave every
// other site with no lease. So it is charged up to the number of blocks, the
// longest lease that cannot overfill the cache.
//
//===----------------------------------------------------------------------===//

#include "Budgets.h"
#include "carl/Lease/Allocator.h"
#include "carl/Lease/Combine.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Parallel.h"
#include <map>

using namespace llvm;
using namespace carl;

namespace {

/// What an item's lease costs one account: its cost in Gross, less that in
/// Rebate.
struct Share {
  uint32_t Account;
  Histogram Gross;
  Histogram Rebate;

  /// Includes \p Other, which is what else the item owes the account.
  BlockTime cost(uint64_t From, uint64_t To, BlockTime Other = 0) const {
    BlockTime Plus = Other + Gross.cost(To) + Rebate.cost(From);
    BlockTime Minus = Gross.cost(From) + Rebate.cost(To);
    return Plus > Minus ? Plus - Minus : 0;
  }
};

/// The accesses that a spread tells of.
struct SpreadAccesses {
  const SetSpread *Spread;
  Histogram Intervals;
};

/// A site in one table.
struct Item {
  uint32_t Site;
  Histogram Whole;
  SmallVector<Share, 0> Shares = {};
  /// Each is for all the sets of an input in a part, and names the first of
  /// their accounts. They are in ascending order.
  SmallVector<Share, 0> Pools = {};
  SmallVector<SpreadAccesses, 0> Spreads = {};
  /// It has no row, and so the default lease.
  bool Dropped = false;
};

class Spender {
public:
  Spender(const Profile &P, const AssignOptions &Options,
          const RunDivision &Division, uint64_t DefaultLease);

  std::vector<Lease> allocate(uint64_t CacheBlocks) const;
  /// Drops the least useful items of each table that has too many rows, and
  /// tells whether there was one.
  bool dropRows(ArrayRef<Lease> Leases);
  void store(ArrayRef<Lease> Leases, Assignment &Result) const;

private:
  struct Sides {
    std::vector<Cell> Gross, Rebate;
  };

  bool isCall(const Item &I) const {
    return !Division.LeasesCalls && I.Site < P.Program.Sites.size() &&
           P.Program.Sites[I.Site].Form == SiteForm::Call;
  }
  void addItem(uint32_t Site, uint32_t Table, ArrayRef<Cell> Cells);
  void chargePools(const Item &I, uint64_t From, uint64_t To,
                   SmallVectorImpl<Charge> &Out) const;
  /// Sets \p Out to what it costs to lengthen the lease of \p I.
  void charge(const Item &I, uint64_t From, uint64_t To,
              SmallVectorImpl<Charge> &Out) const;

  const Profile &P;
  const AssignOptions &Options;
  const RunDivision &Division;
  uint64_t DefaultLease;
  std::vector<Item> Items;
  /// Parallel to Items.
  std::vector<uint32_t> Tables;
  std::vector<Hull> Hulls;
  uint32_t NumSets;
  uint32_t NumInputs;
  /// By part, and within that by input.
  std::vector<uint64_t> PartAccesses;
  /// By account, the cells of the item that is being added.
  std::vector<Sides> Scratch;
};

} // namespace

Spender::Spender(const Profile &P, const AssignOptions &Options,
                 const RunDivision &Division, uint64_t DefaultLease)
    : P(P), Options(Options), Division(Division), DefaultLease(DefaultLease),
      NumSets(Division.BySet ? P.Sets : 1), NumInputs(countInputs(P)),
      PartAccesses(size_t(Division.NumParts) * NumInputs),
      Scratch(PartAccesses.size() * NumSets) {
  Items.reserve(P.Sites.size());
  for (auto [Site, Recorded] : enumerate(P.Sites)) {
    std::map<uint32_t, std::vector<Cell>> ByScope;
    if (!Division.ByScope)
      ByScope.try_emplace(0);
    for (Cell C : Recorded.Cells) {
      C.Set = Division.BySet ? C.Set : C.Set / P.Sets;
      ByScope[Division.ByScope ? Division.PartOf(C) : 0].push_back(C);
    }
    for (const auto &[Scope, Cells] : ByScope)
      addItem(Site, Scope, Cells);
  }
}

/// Gives each of \p Spreads its accesses among \p Cells, if it has any.
static SmallVector<SpreadAccesses, 0> matchSpreads(ArrayRef<SetSpread> Spreads,
                                                   ArrayRef<Cell> Cells) {
  SmallVector<SpreadAccesses, 0> Matched;
  std::vector<Cell> Own;
  for (const SetSpread &Spread : Spreads) {
    Own.clear();
    const Cell *C = partition_point(Cells, [&](const Cell &Shorter) {
      return SetSpread::rangeOf(Shorter.Interval) < Spread.Range;
    });
    for (; C != Cells.end() && SetSpread::rangeOf(C->Interval) == Spread.Range;
         ++C)
      if (C->Scope == Spread.Scope && C->Set == Spread.FirstSet)
        appendForHistogram(Own, *C);
    if (!Own.empty())
      Matched.push_back({&Spread, Histogram(Own)});
  }
  return Matched;
}

void Spender::addItem(uint32_t Site, uint32_t Table, ArrayRef<Cell> Cells) {
  SmallVector<uint32_t> Touched;
  auto Account = [&](uint32_t Part, uint32_t Set) -> Sides & {
    uint32_t Number = Part * NumInputs * NumSets + Set;
    if (Scratch[Number].Gross.empty() && Scratch[Number].Rebate.empty())
      Touched.push_back(Number);
    return Scratch[Number];
  };
  auto MoveTo = [&](SmallVectorImpl<Share> &Shares) {
    Shares.reserve(Shares.size() + Touched.size());
    for (uint32_t Number : Touched) {
      auto &[Gross, Rebate] = Scratch[Number];
      Shares.push_back({Number, Histogram(Gross), Histogram(Rebate)});
      Gross.clear();
      Rebate.clear();
    }
    Touched.clear();
  };
  Item &New = Items.emplace_back(Item{Site, Histogram(Cells)});
  New.Dropped = isCall(New);
  Tables.push_back(Table);
  Hulls.push_back(New.Dropped ? Hull()
                              : buildHull(New.Whole, Options.Limits.minLease(),
                                          Options.Limits.maxLease()));
  if (Division.BySet)
    New.Spreads = matchSpreads(P.Sites[Site].Spreads, Cells);

  // An input with a short trace has no spreads, though another may.
  SmallVector<bool> IsPooled(NumInputs);
  for (const SpreadAccesses &S : New.Spreads)
    IsPooled[S.Spread->FirstSet / NumSets] = true;
  auto AddCells = [&](bool Pooled) {
    for (const Cell &C : Cells) {
      uint32_t Input = NumInputs == 1 ? 0 : C.Set / NumSets;
      if (IsPooled[Input] != Pooled)
        continue;
      uint32_t Part = Division.PartOf(C);
      PartAccesses[Part * NumInputs + Input] += C.Count;
      appendForHistogram(Account(Part, C.Set).Gross, C);
    }
  };
  if (!New.Spreads.empty()) {
    AddCells(/*Pooled=*/true);
    sort(Touched);
    MoveTo(New.Pools);
  }
  AddCells(/*Pooled=*/false);
  if (!Division.Crossings.empty()) {
    for (const Crossing &C : Division.Crossings[Site]) {
      if (C.Scope != Table)
        continue;
      Cell Held = {C.Interval, C.Count}, Inside = {C.Left, C.Count};
      Account(Table, C.Set).Rebate.push_back(Held);
      Account(Table, C.Set).Gross.push_back(Inside);
      Account(C.NextScope, C.Set).Gross.push_back(Held);
      Account(C.NextScope, C.Set).Rebate.push_back(Inside);
    }
  }
  MoveTo(New.Shares);

  // A histogram of an irregular site is far longer than its hull. The default
  // lease of a call may be charged in part, so that keeps it all.
  if (New.Dropped)
    return;
  SmallVector<uint64_t> Possible = {Options.Limits.minLease(), DefaultLease};
  for (const LeaseStep &Step : Hulls.back())
    Possible.push_back(Step.To);
  sort(Possible);
  New.Whole.keepOnly(Possible);
  for (Share &S : concat<Share>(New.Shares, New.Pools)) {
    S.Gross.keepOnly(Possible);
    S.Rebate.keepOnly(Possible);
  }
  for (SpreadAccesses &S : New.Spreads)
    S.Intervals.keepOnly(Possible);
}

/// The next whole number above \p Cost. Converting to 128 bits is slow.
static BlockTime roundUp(double Cost) {
  return (Cost < 0x1p63 ? BlockTime(uint64_t(int64_t(Cost)))
                        : BlockTime(Cost)) +
         1;
}

void Spender::chargePools(const Item &I, uint64_t From, uint64_t To,
                          SmallVectorImpl<Charge> &Out) const {
  // What the step costs over the whole run, by input and set.
  std::vector<double> BySet(size_t(NumInputs) * NumSets);
  SmallVector<double> ByInput(NumInputs);
  for (const auto &[Spread, Intervals] : I.Spreads) {
    BlockTime Before = Intervals.cost(From), After = Intervals.cost(To);
    if (After <= Before)
      continue;
    auto Cost = double(After - Before);
    ByInput[Spread->FirstSet / NumSets] += Cost;
    for (auto [Set, Fraction] : Spread->Shares)
      BySet[Spread->FirstSet + Set] += Cost * Fraction;
  }
  for (const Share &Pool : I.Pools) {
    uint32_t Input = Pool.Account / NumSets % NumInputs;
    auto Cost = double(Pool.cost(From, To));
    if (Cost == 0 || ByInput[Input] == 0)
      continue;
    double Part = Cost / ByInput[Input];
    const double *Sets = &BySet[size_t(Input) * NumSets];
    for (uint32_t Set = 0; Set != NumSets; ++Set)
      if (Sets[Set] > 0)
        Out.push_back({Pool.Account + Set, roundUp(Part * Sets[Set])});
  }
}

void Spender::charge(const Item &I, uint64_t From, uint64_t To,
                     SmallVectorImpl<Charge> &Out) const {
  Out.clear();
  if (!I.Pools.empty())
    chargePools(I, From, To, Out);
  size_t NumPooled = Out.size();
  for (const Share &S : I.Shares) {
    MutableArrayRef<Charge> Pooled(Out.data(), NumPooled);
    Charge *Same = partition_point(
        Pooled, [&](const Charge &C) { return C.Account < S.Account; });
    if (Same != Pooled.end() && Same->Account == S.Account)
      Same->Cost = S.cost(From, To, Same->Cost);
    else
      Out.push_back({S.Account, S.cost(From, To)});
  }
}

std::vector<Lease> Spender::allocate(uint64_t CacheBlocks) const {
  double Scale = Options.BudgetScale;
  if (P.Program.LacksAccesses && Options.Expired == ExpiredRule::Oldest)
    Scale *= LeasedShare;
  auto Blocks = uint64_t(double(CacheBlocks) * Scale);
  std::vector<BlockTime> Budgets;
  for (uint64_t Accesses : PartAccesses)
    Budgets.insert(Budgets.end(), NumSets,
                   BlockTime(Blocks) * Accesses / NumSets);

  const HardwareLimits &Limits = Options.Limits;
  auto FirstLease = [&](const Item &I) {
    return I.Dropped ? DefaultLease : Limits.minLease();
  };
  SmallVector<Charge> Charges;
  for (const Item &I : Items) {
    if (!FirstLease(I))
      continue;
    charge(I, 0,
           isCall(I) ? std::min(DefaultLease, CacheBlocks) : FirstLease(I),
           Charges);
    for (const Charge &C : Charges)
      Budgets[C.Account] -= std::min(Budgets[C.Account], C.Cost);
  }

  std::vector<Lease> Leases = allocateLeases(
      Hulls, std::move(Budgets),
      [&](size_t Index, const LeaseStep &Step, SmallVectorImpl<Charge> &Out) {
        charge(Items[Index], Step.From, Step.To, Out);
      },
      {Tables, Limits, Division.Crossings.empty() ? 0 : NumInputs * NumSets});
  for (auto [I, L] : zip_equal(Items, Leases))
    if (!L.Long)
      L = Lease::single(FirstLease(I));
  return Leases;
}

bool Spender::dropRows(ArrayRef<Lease> Leases) {
  if (!Options.Limits.Rows)
    return false;
  auto NeedsRow = [&](size_t I) {
    return !(Leases[I] == Lease::single(DefaultLease));
  };
  auto Worth = [&](size_t I) {
    const Histogram &H = Items[I].Whole;
    const Lease &L = Leases[I];
    double Hits = double(H.hits(L.Short)) +
                  L.LongProbability * double(H.hits(L.Long) - H.hits(L.Short));
    return std::tuple(NeedsRow(I), Hits - double(H.hits(DefaultLease)),
                      H.accesses(), ~I);
  };
  std::map<uint32_t, std::vector<size_t>> ByTable;
  for (auto [Index, Table] : enumerate(Tables))
    ByTable[Table].push_back(Index);
  bool Dropped = false;
  for (std::vector<size_t> &Members : make_second_range(ByTable)) {
    if (uint64_t(count_if(Members, NeedsRow)) <= *Options.Limits.Rows)
      continue;
    sort(Members, [&](size_t A, size_t B) { return Worth(A) > Worth(B); });
    for (size_t I : drop_begin(Members, *Options.Limits.Rows)) {
      Dropped = Items[I].Dropped = true;
      Hulls[I].clear();
    }
  }
  return Dropped;
}

void Spender::store(ArrayRef<Lease> Leases, Assignment &Result) const {
  // Table 0 serves a site in any scope where the profile did not see it. A site
  // with no lease of its own there gets the one from its busiest scope, unless
  // rows or dual leases are limited, when table 0 may have no room for it.
  bool Lends = !Options.Limits.Rows && !Options.Limits.DualLeases;
  Result.Sites.assign(P.Sites.size(), Lease::single(DefaultLease));
  std::vector<uint64_t> Claim(P.Sites.size());
  std::map<uint32_t, ScopeTable> ByScope;
  for (auto [I, Table, L] : zip_equal(Items, Tables, Leases)) {
    uint64_t Weight = !Table ? UINT64_MAX : Lends ? I.Whole.accesses() : 0;
    if (Weight > Claim[I.Site]) {
      Claim[I.Site] = Weight;
      Result.Sites[I.Site] = L;
    }
    if (Table)
      ByScope[Table].Sites.emplace_back(I.Site, L);
  }

  uint64_t LastNumber = 0;
  for (const Scope &S : P.Program.Scopes)
    if (S.Kind == ScopeKind::Manual)
      LastNumber = std::max(LastNumber, S.Ordinal);
  for (auto &[Number, Table] : ByScope) {
    const Scope &S = P.Program.Scopes[Number - 1];
    uint64_t Own = S.Kind == ScopeKind::Manual ? S.Ordinal : ++LastNumber;
    Table.Scope = Number;
    // assignLeases refuses a table that has no number.
    Table.Number = Own <= UINT16_MAX ? Own : 0;
    Result.Tables.push_back(std::move(Table));
  }
}

void carl::spendBudgets(const Profile &P, const AssignOptions &Options,
                        const RunDivision &Division, Assignment &Result) {
  Spender Budgets(P, Options, Division, Result.DefaultLease);
  std::vector<Lease> Leases = Budgets.allocate(Options.Cache.Blocks);
  while (Budgets.dropRows(Leases))
    Leases = Budgets.allocate(Options.Cache.Blocks);
  Budgets.store(Leases, Result);
  // Few spills get past another cache, and longer leases may break a limit.
  // Stretches put calls in outer loops that run far less than they seem to.
  bool HasStretches =
      any_of(P.Program.Scopes, [](const Scope &S) { return S.FirstIteration; });
  Result.AdjustsToClock = P.Program.LacksAccesses && P.Upper.empty() &&
                          !HasStretches && !Options.Limits.Rows &&
                          !Options.Limits.LeaseBits;
}

std::vector<std::vector<Lease>>
carl::assignCARLBySize(const Profile &P, ArrayRef<uint64_t> Sizes) {
  AssignOptions Options;
  auto WholeRun = [](const Cell &) { return 0; };
  RunDivision Division = {1, WholeRun};
  Division.BySet = false;
  Division.LeasesCalls = true;
  Spender Budgets(P, Options, Division, Assignment().DefaultLease);
  std::vector<std::vector<Lease>> Leases(Sizes.size());
  parallelFor(0, Sizes.size(),
              [&](size_t I) { Leases[I] = Budgets.allocate(Sizes[I]); });
  return Leases;
}
