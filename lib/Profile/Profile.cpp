//===- Profile.cpp - Normalizing and merging profiles ---------------------===//

#include "carl/Profile/Profile.h"
#include "carl/Format/ProfileFormat.h"
#include "carl/Profile/CatalogMerger.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <numeric>
#include <tuple>

using namespace llvm;
using namespace carl;

uint64_t SiteProfile::accesses() const {
  uint64_t Total = 0;
  for (const Cell &C : Cells)
    Total += C.Count;
  return Total;
}

uint64_t Profile::accesses() const {
  uint64_t Total = 0;
  for (const SiteProfile &Site : Sites)
    Total += Site.accesses();
  return Total;
}

/// The indices of \p Items, in the order of their keys.
template <typename T, typename KeyFn>
static std::vector<uint32_t> sortedOrder(const std::vector<T> &Items,
                                         KeyFn Key) {
  std::vector<uint32_t> Order(Items.size());
  std::iota(Order.begin(), Order.end(), 0);
  sort(Order,
       [&](uint32_t A, uint32_t B) { return Key(Items[A]) < Key(Items[B]); });
  return Order;
}

/// Keeps the items that \p Order lists, and maps each old index to the new.
template <typename T>
static std::vector<uint32_t> reorder(std::vector<T> &Items,
                                     ArrayRef<uint32_t> Order) {
  std::vector<uint32_t> NewIndex(Items.size());
  std::vector<T> Kept;
  Kept.reserve(Order.size());
  for (uint32_t Old : Order) {
    NewIndex[Old] = Kept.size();
    Kept.push_back(std::move(Items[Old]));
  }
  Items = std::move(Kept);
  return NewIndex;
}

static auto nameOf(const Site &S) { return std::pair(S.Function, S.Ordinal); }
static auto nameOf(const Scope &S) {
  return std::tuple(S.Function, S.Ordinal, S.FirstIteration);
}

/// Drops what only advice needs. Gives, by function, whether it has no site or
/// scope, and so must not reach a lease file.
static std::vector<bool> dropFacts(Catalog &Program) {
  // Without facts, the catalog is an older one or has been through this.
  std::vector<bool> IsEmpty(
      Program.Functions.size(),
      !Program.Calls.empty() ||
          any_of(Program.Sites, [](const Site &S) { return S.Facts.Work; }));
  Program.Calls.clear();
  for (Site &S : Program.Sites) {
    S.Facts = {};
    if (!S.pc())
      IsEmpty[S.Function] = false;
  }
  for (const Scope &S : Program.Scopes)
    if (S.Function != NoFunction)
      IsEmpty[S.Function] = false;
  for (SourceLoop &Loop : Program.Loops)
    Loop = {Loop.Function, Loop.Parent, Loop.Location, Loop.Counter};
  Program.Layouts.clear();
  return IsEmpty;
}

/// Gives the new number of each scope.
static std::vector<uint32_t> sortCatalog(Profile &P) {
  Catalog &Program = P.Program;
  std::vector<bool> IsEmpty = dropFacts(Program);
  std::vector<uint32_t> FunctionOrder =
      sortedOrder(Program.Functions, [](const auto &F) {
        return std::tie(F.Unit, F.Symbol, F.Hash);
      });
  erase_if(FunctionOrder, [&](uint32_t I) { return IsEmpty[I]; });
  std::vector<uint32_t> NewFunction = reorder(Program.Functions, FunctionOrder);
  auto ByName = [&](auto &Parts) {
    for (auto &Part : Parts)
      if (Part.Function != NoFunction)
        Part.Function = NewFunction[Part.Function];
    return sortedOrder(Parts, [](const auto &Part) { return nameOf(Part); });
  };

  for (SourceLoop &Loop : Program.Loops)
    Loop.Function =
        IsEmpty[Loop.Function] ? NoFunction : NewFunction[Loop.Function];
  // A function's loops keep their order, in which a parent comes first.
  std::vector<uint32_t> LoopOrder =
      sortedOrder(Program.Loops, [](const SourceLoop &Loop) {
        return std::pair(Loop.Function, &Loop);
      });
  erase_if(LoopOrder,
           [&](uint32_t I) { return Program.Loops[I].Function == NoFunction; });
  std::vector<uint32_t> NewLoop = reorder(Program.Loops, LoopOrder);
  for (SourceLoop &Loop : Program.Loops)
    Loop.Parent = Loop.Parent ? NewLoop[Loop.Parent - 1] + 1 : 0;
  for (Site &S : Program.Sites)
    S.Loop = S.Loop ? NewLoop[S.Loop - 1] + 1 : 0;

  std::vector<uint32_t> SiteOrder = ByName(Program.Sites);
  erase_if(SiteOrder, [&](uint32_t I) {
    return none_of(P.Sites[I].Cells, [](const Cell &C) { return C.Count; });
  });
  reorder(Program.Sites, SiteOrder);
  reorder(P.Sites, SiteOrder);

  std::vector<uint32_t> NewScope = {0};
  for (uint32_t Index : reorder(Program.Scopes, ByName(Program.Scopes)))
    NewScope.push_back(Index + 1);
  return NewScope;
}

/// Sorts \p Cells and adds up equal ones. False if a slack overflows.
static bool combineCells(std::vector<Cell> &Cells) {
  auto Key = [](const Cell &C) {
    return std::tie(C.Interval, C.Scope, C.Epoch, C.Set);
  };
  auto Less = [&](const Cell &A, const Cell &B) { return Key(A) < Key(B); };
  if (!is_sorted(Cells, Less)) {
    sortByInterval(Cells);
    for (auto Run = Cells.begin(), End = Run; Run != Cells.end(); Run = End) {
      End = std::find_if(Run, Cells.end(), [&](const Cell &C) {
        return C.Interval != Run->Interval;
      });
      if (!std::is_sorted(Run, End, Less))
        llvm::sort(Run, End, Less);
    }
  }
  size_t Size = 0;
  for (const Cell &C : Cells) {
    if (!Size || Key(Cells[Size - 1]) != Key(C)) {
      Cells[Size++] = C;
      continue;
    }
    Cell &Sum = Cells[Size - 1];
    Sum.Count += C.Count;
    if (__builtin_add_overflow(Sum.Slack, C.Slack, &Sum.Slack))
      return false;
  }
  Cells.resize(Size);
  return true;
}

static size_t countIntervals(ArrayRef<Cell> SortedCells) {
  size_t Distinct = 0;
  uint64_t Previous = NeverReused;
  for (const Cell &C : SortedCells)
    Distinct += std::exchange(Previous, C.Interval) != C.Interval;
  return Distinct;
}

/// Gives each cell the longest interval of its bin. False if a slack overflows.
static bool binCells(std::vector<Cell> &SortedCells) {
  uint64_t Longest = NeverReused;
  for (Cell &C : reverse(SortedCells)) {
    if (carlBinOf(C.Interval) != carlBinOf(Longest))
      Longest = C.Interval;
    bool Overflow = false;
    C.Slack = SaturatingMultiplyAdd(C.Count, Longest - C.Interval, C.Slack,
                                    &Overflow);
    if (Overflow)
      return false;
    C.Interval = Longest;
  }
  return combineCells(SortedCells);
}

static Error overflowError() {
  return createStringError(
      "the counts do not fit in 64 bits; merge fewer profiles");
}

Error carl::normalize(Profile &P) {
  P.Sites.resize(P.Program.Sites.size());
  std::vector<uint32_t> NewScope = sortCatalog(P);
  // Once the total fits, so does every sum of counts.
  uint64_t Total = 0;
  std::vector<Cell> Cells;
  for (SiteProfile &Site : P.Sites) {
    Cells.clear();
    for (Cell C : Site.Cells) {
      if (__builtin_add_overflow(Total, C.Count, &Total))
        return overflowError();
      C.Scope = NewScope[C.Scope];
      if (C.Count)
        Cells.push_back(C);
    }
    if (!combineCells(Cells))
      return overflowError();
    Site.Binned |= countIntervals(Cells) > CarlMaxExactIntervals;
    if (Site.Binned && !binCells(Cells))
      return overflowError();
    Site.Cells = CellList(Cells);
    for (SetSpread &Spread : Site.Spreads)
      Spread.Scope = NewScope[Spread.Scope];
    for (Crossing &C : Site.Crossings) {
      C.Scope = NewScope[C.Scope];
      C.NextScope = NewScope[C.NextScope];
    }
  }
  return Error::success();
}

static std::string describeRegion(const Profile &P) {
  return P.Program.Region.empty() ? "the whole program"
                                  : "the region '" + P.Program.Region + "'";
}

Error carl::mergeProfiles(Profile &Into, const Profile &From,
                          bool KeepsDetail) {
  if (Into.LineSize != From.LineSize)
    return createStringError("recorded with " + Twine(From.LineSize) +
                             "-byte lines, not " + Twine(Into.LineSize) +
                             "; merge only profiles of one line size");
  if (Into.Program.Region != From.Program.Region)
    return createStringError("recorded for " + describeRegion(From) + ", not " +
                             describeRegion(Into) +
                             "; merge only profiles of one region");
  if (Into.Upper != From.Upper)
    return createStringError(
        "recorded behind " + From.Upper.str() + ", not " + Into.Upper.str() +
        "; merge only profiles with the same upper levels");

  Profile Sum;
  Sum.Upper = Into.Upper;
  if (__builtin_add_overflow(Into.IssuedAccesses, From.IssuedAccesses,
                             &Sum.IssuedAccesses))
    return overflowError();
  Sum.LineSize = Into.LineSize;
  Sum.SampleRate = std::max(Into.SampleRate, From.SampleRate);
  Sum.Incomplete = Into.Incomplete || From.Incomplete;
  Sum.IsStatic = Into.IsStatic || From.IsStatic;
  // Spreads, which a long trace has in place of exact sets, do not add up.
  auto HasSpreads = [](const SiteProfile &S) { return !S.Spreads.empty(); };
  if (KeepsDetail && Into.Sets == From.Sets &&
      none_of(concat<const SiteProfile>(Into.Sites, From.Sites), HasSpreads))
    Sum.Sets = Into.Sets;
  Sum.HasCrossings = KeepsDetail && Into.HasCrossings;
  CatalogMerger Merger;
  for (const Profile *Part : {&std::as_const(Into), &From}) {
    CatalogMapping Mapping;
    if (Error E = Merger.add(Part->Program, Mapping))
      return E;
    Sum.Sites.resize(Merger.catalog().Sites.size());
    for (auto [Site, Index] : zip_equal(Part->Sites, Mapping.Sites)) {
      Sum.Sites[Index].Binned |= Site.Binned;
      for (Cell C : Site.Cells) {
        C.Scope = Mapping.Scopes[C.Scope];
        C.Set %= Sum.Sets;
        Sum.Sites[Index].Cells.append(C);
      }
      if (Sum.HasCrossings)
        for (const Crossing &C : Site.Crossings)
          Sum.Sites[Index].Crossings.push_back(
              {C.Interval, C.Left, C.Count, Mapping.Scopes[C.Scope],
               Mapping.Scopes[C.NextScope], C.Set % Sum.Sets});
    }
  }
  Sum.Program = std::move(Merger).take();
  if (Error E = normalize(Sum))
    return E;
  Into = std::move(Sum);
  return Error::success();
}
