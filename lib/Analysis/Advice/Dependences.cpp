//===- Dependences.cpp - Whether loops may run in another order -----------===//
//
// A store and another access of the same address must keep their order. The
// compiler can seldom prove that two pointers differ, but a trace shows where
// each access started, how it moved and how far it got. In
//
//   for (I...) for (J...) A[J][I] = A[J - 1][I + 1];
//
// the load starts one step of J before the store, and one step of I after it.
// The two signs differ, so interchange would have the store come first where
// the load did (Allen and Kennedy, "Automatic Loop Interchange").
//
// What loops pass on in registers is not in a trace, so the compiler notes it.
// Where neither can tell, a change is ruled out if such code is seldom legal,
// and otherwise advised with a word of doubt.
//
//===----------------------------------------------------------------------===//

#include "Dependences.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Demangle/Demangle.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// Accesses that start further apart, in iterations, are not known to meet.
static constexpr double NearIterations = 8;

namespace {

/// One access of the source, with all its copies.
struct Stream {
  /// The copy that ran first.
  uint32_t Site;
  uint64_t Lowest, Highest;
};

class Checker {
public:
  Checker(const Evidence &Seen, const CodeMap &Code) : Seen(Seen), Code(Code) {}

  Verdict nest(uint32_t Inner, uint32_t Outer, const Loss &Main);
  Verdict fusion(uint32_t Earlier, uint32_t Later);

private:
  using Streams = std::vector<Stream>;

  Streams streamsOf(ArrayRef<uint32_t> Sites) const;
  bool isStore(const Stream &S) const {
    return siteOf(S).Kind == SiteKind::Store;
  }
  /// Such as a variable on the stack, whose place the next function takes.
  bool isTiny(const Stream &S) const {
    return S.Highest - S.Lowest < 4 * uint64_t(Seen.lineSize());
  }
  const Site &siteOf(const Stream &S) const {
    return Seen.Program.Sites[S.Site];
  }
  uint64_t startOf(const Stream &S) const {
    return Seen.Sites[S.Site].FirstTime;
  }
  bool depends(const Stream &A, const Stream &B) const;
  bool isUpdate(const Stream &A, const Stream &B) const;
  bool isScratch(const Stream &S, const Streams &All) const;
  /// The bytes by which \p B starts after \p A, if they move alike.
  std::optional<double> offset(const Stream &A, const Stream &B) const;
  bool reversesOrder(const Stream &Store, const Stream &Other, uint32_t Outer,
                     bool Repeats);
  bool forbids(const Stream &Store, const Stream &Other, const Streams &All,
               uint32_t Outer, bool Repeats);
  bool runsAhead(const Stream &Earlier, const Stream &Later, bool AreInnermost);
  std::optional<std::string> findObstacle(uint32_t Earlier,
                                          uint32_t Later) const;
  bool needs(uint32_t Later, uint32_t Earlier) const;

  std::string name(const Stream &S) const {
    return Code.placeOfSite(S.Site).asAccess();
  }
  std::string name(uint32_t Loop) const {
    return Code.placeOfLoop(Loop).value_or(CodePlace()).asLoop();
  }
  void doubt(const Stream &A, const Stream &B) {
    if (Doubt.empty())
      Doubt = name(A) + " and " + name(B);
  }
  Verdict allow(uint32_t A, uint32_t B) const;

  const Evidence &Seen;
  const CodeMap &Code;
  std::string Doubt;
};

} // namespace

/// Two sites that use different fields of one structure share no byte.
static bool useOtherFields(const SiteFacts &A, const SiteFacts &B) {
  return A.Layout && A.Layout == B.Layout &&
         none_of(A.Fields,
                 [&](uint32_t Field) { return is_contained(B.Fields, Field); });
}

bool carl::mayMeet(const Evidence &Seen, uint32_t A, uint32_t B) {
  const Walk &One = Seen.Sites[A].Path, &Other = Seen.Sites[B].Path;
  return One.Lowest <= Other.Highest && Other.Lowest <= One.Highest;
}

Checker::Streams Checker::streamsOf(ArrayRef<uint32_t> Sites) const {
  MapVector<uint32_t, Stream> ByPlace;
  for (uint32_t Index : Sites) {
    const SiteEvidence &Own = Seen.Sites[Index];
    Stream &All = ByPlace
                      .insert({Code.accessOf(Index),
                               {Index, Own.Path.Lowest, Own.Path.Highest}})
                      .first->second;
    if (Own.FirstTime < Seen.Sites[All.Site].FirstTime)
      All.Site = Index;
    All.Lowest = std::min(All.Lowest, Own.Path.Lowest);
    All.Highest = std::max(All.Highest, Own.Path.Highest);
  }
  auto All = make_second_range(ByPlace);
  return {All.begin(), All.end()};
}

bool Checker::depends(const Stream &A, const Stream &B) const {
  // Where a walk ended is known only to the line, which a lone access may be
  // in.
  bool AreNamedApart =
      siteOf(A).Function == siteOf(B).Function && !siteOf(A).Variable.empty() &&
      !siteOf(B).Variable.empty() && siteOf(A).Variable != siteOf(B).Variable;
  uint64_t Slack =
      isTiny(A) != isTiny(B) && !AreNamedApart ? Seen.lineSize() - 1 : 0;
  const Stream &Small = isTiny(A) ? A : B, &Large = isTiny(A) ? B : A;
  // Memory that is freed may be allocated again, for other data.
  uint32_t One = Code.allocatorOf(A.Site), Other = Code.allocatorOf(B.Site);
  return (isStore(A) || isStore(B)) &&
         (One == Other || One == NoCall || Other == NoCall) &&
         Small.Lowest <= (Large.Highest | Slack) &&
         (Large.Lowest & ~(Code.step(Large.Site) < 0 ? Slack : 0)) <=
             Small.Highest &&
         !useOtherFields(siteOf(A).Facts, siteOf(B).Facts);
}

/// Whether the two are one operation such as X += Y, whose order seldom
/// matters.
bool Checker::isUpdate(const Stream &A, const Stream &B) const {
  const SourceLocation &One = siteOf(A).Location, &Other = siteOf(B).Location;
  return One.Line && One.Line == Other.Line && One.Column == Other.Column;
}

/// Whether the loop with the streams \p All writes that data and then reads it.
/// If it never reads it, the optimizer may be keeping the value in a register.
bool Checker::isScratch(const Stream &S, const Streams &All) const {
  const Stream *First = &S;
  bool IsRead = !isStore(S);
  for (const Stream &Other : All) {
    if (!depends(S, Other))
      continue;
    IsRead |= !isStore(Other);
    First = startOf(Other) < startOf(*First) ? &Other : First;
  }
  return IsRead && isStore(*First);
}

std::optional<double> Checker::offset(const Stream &A, const Stream &B) const {
  double Step = Code.step(A.Site);
  // A sample does not show where an access starts. Nor does a trace without
  // lines tell an access from its copies.
  if (Seen.SampleRate > 1 || !Seen.Program.Sites[B.Site].Location.Line ||
      !Code.isSteady(A.Site) || !Code.isSteady(B.Site) ||
      std::abs(Step - Code.step(B.Site)) > std::abs(Step) / 8)
    return std::nullopt;
  // A vector that spans two lines is seen in the lower one first.
  if (Step < 0 && !Code.leavesLine(A.Site))
    return double(int64_t(B.Highest - A.Highest));
  return double(
      int64_t(Seen.Sites[B.Site].Path.First - Seen.Sites[A.Site].Path.First));
}

/// Whether the two meet forward in one of the loops, and backward in the other.
/// If \p Repeats, the outer loop was seen to go over the same data again.
bool Checker::reversesOrder(const Stream &Store, const Stream &Other,
                            uint32_t Outer, bool Repeats) {
  std::optional<double> Bytes = offset(Store, Other);
  std::optional<int64_t> Stride = Code.strideIn(Outer, Store.Site);
  double Step = Code.step(Store.Site);
  if (Bytes && Stride == Code.strideIn(Outer, Other.Site)) {
    // With a subscript such as I + J, the two loops come to the same element.
    double Ratio = double(Stride.value_or(0)) / Step;
    bool IsDiagonal = Ratio * NearIterations > 1 && Ratio < NearIterations / 2;
    if (IsDiagonal || !*Bytes)
      return IsDiagonal && !isUpdate(Store, Other);
    if (Stride ? !*Stride : Repeats) {
      if (std::abs(*Bytes) * 2 < double(Store.Highest - Store.Lowest))
        return true;
    } else if (std::abs(*Bytes) <= NearIterations * std::abs(Step) &&
               !std::remainder(*Bytes, Step)) {
      // They meet within one run of the inner loop.
      return false;
    } else if (Stride && Step) {
      double Small = Step, Large = double(*Stride);
      if (std::abs(Small) > std::abs(Large))
        std::swap(Small, Large);
      double Rows = std::round(*Bytes / Large),
             Elements = (*Bytes - Rows * Large) / Small;
      if (Rows * Elements >= 0)
        return false;
      if (std::max(std::abs(Rows), std::abs(Elements)) <= NearIterations)
        return true;
    }
  }
  doubt(Store, Other);
  // Each sweep then needs other elements of the one before.
  return Stride == 0 && Step &&
         siteOf(Store).Expression != siteOf(Other).Expression &&
         siteOf(Store).Variable == siteOf(Other).Variable &&
         !siteOf(Store).Variable.empty();
}

Verdict Checker::allow(uint32_t A, uint32_t B) const {
  std::string Words = Code.loop(A).Carries == Recurrence::Unknown
                          ? "Carl checked only the accesses that it saw"
                          : "Carl checked the accesses that it saw and the "
                            "values that the loops pass on";
  Words += Doubt.empty() ? ", and found no dependence that forbids this."
                         : ", but could not tell whether " + Doubt +
                               " depend on each other. Check that first.";
  if (Code.loop(A).HidesAccesses || Code.loop(B).HidesAccesses)
    Words += " It could not check the library functions that they call.";
  return {false, Words};
}

/// Whether two streams of the inner loop, which depend on each other, must keep
/// their order.
bool Checker::forbids(const Stream &Store, const Stream &Other,
                      const Streams &All, uint32_t Outer, bool Repeats) {
  // A variable in memory carries a value, as a register would.
  if (isTiny(Store)) {
    if (isScratch(Store, All))
      return false;
    doubt(Store, Other);
    return !isStore(Other) && !isUpdate(Store, Other);
  }
  // A stencil whose two arrays change places needs its last sweep too.
  if (Repeats && !Code.strideIn(Outer, Store.Site) && !isStore(Other) &&
      any_of(All, [&](const Stream &Read) {
        return !isStore(Read) && depends(Store, Read) &&
               offset(Read, Other).value_or(0);
      }))
    return true;
  return (&Other != &Store || !Code.isSteady(Store.Site)) &&
         reversesOrder(Store, Other, Outer, Repeats);
}

Verdict Checker::nest(uint32_t Inner, uint32_t Outer, const Loss &Main) {
  if (!Inner || !Outer)
    return {false, "Carl cannot see the outer loop, and so has not checked "
                   "that this is legal."};
  const CodeMap::Loop &In = Code.loop(Inner), &Out = Code.loop(Outer);
  if (In.LeavesEarly || Out.LeavesEarly)
    return {true, "The data decides when a loop ends."};
  if (In.Carries > Recurrence::None && Out.Carries == Recurrence::Ordered)
    return {true, "Each iteration needs a value from the one before."};
  Streams All = streamsOf(Code.sitesUnder(Outer));
  std::vector<uint32_t> InnerSites = Code.sitesUnder(Inner);
  auto IsInner = [&](const Stream &S) {
    return binary_search(InnerSites, S.Site);
  };
  const Walk &Swept = Seen.Sites[Main.Sink].Path;
  bool Repeats =
      !Code.leavesLine(Main.Sink) && 4 * Main.distance() * Seen.lineSize() >
                                         double(Swept.Highest - Swept.Lowest);
  for (const Stream &Store : All) {
    for (const Stream &Other : All) {
      if (!isStore(Store) || !depends(Store, Other) ||
          (!IsInner(Store) && !IsInner(Other)))
        continue;
      bool AreInner = IsInner(Store) && IsInner(Other);
      // The outer loop cannot be split if each iteration stores to one place.
      if (AreInner
              ? forbids(Store, Other, All, Outer, Repeats)
              : !isTiny(Store) &&
                    Code.strideIn(Outer, Store.Site).value_or(!Repeats) == 0)
        return {true, "It would change the order of " + name(Store) + " and " +
                          name(Other) + ", which depend on each other."};
      if (!AreInner)
        doubt(Store, Other);
    }
  }
  Verdict Result = allow(Inner, Outer);
  // The loops around the inner one may have a statement or two of their own.
  CodeMap::Nest Around = Code.loopsAround(Main.Sink, Main.Context);
  if (any_of(All, [&](const Stream &S) {
        return !IsInner(S) && none_of(Around, [&](const CodeMap::Around &Each) {
          return Each.Loop == Code.loopOf(S.Site);
        });
      }))
    Result.Words +=
        " The outer loop holds other loops too, and must first be split.";
  if (In.Carries > Recurrence::None && Out.Carries <= Recurrence::None)
    Result.Words += " What the inner loop accumulates must then be kept for "
                    "each iteration of the outer one.";
  else if (Out.Carries == Recurrence::Ordered)
    Result.Words += " The outer loop passes on a value, which must then be "
                    "worked out beforehand.";
  else if (Out.Carries == Recurrence::RoundedReduction)
    Result.Words += " A sum may be rounded differently.";
  return Result;
}

/// Whether \p Later, in the same iteration, is at data that \p Earlier has yet
/// to reach.
bool Checker::runsAhead(const Stream &Earlier, const Stream &Later,
                        bool AreInnermost) {
  if (!Code.isSteady(Earlier.Site) || !Code.isSteady(Later.Site))
    return true;
  double Step = Code.step(Earlier.Site);
  // Going faster or the other way, it gets ahead wherever it starts.
  if (double Ratio = Code.step(Later.Site) / Step;
      AreInnermost && (Ratio < 0 || Ratio > 1.5))
    return true;
  std::optional<double> Bytes = offset(Earlier, Later);
  // Arrays that change places start a whole array apart.
  const Walk &Path = Seen.Sites[Earlier.Site].Path;
  uint64_t Swept = (Earlier.Highest - Earlier.Lowest) / (Path.Far ? 4 : 1);
  if (!Bytes || std::abs(*Bytes) > double(Swept)) {
    doubt(Earlier, Later);
    return false;
  }
  return *Bytes / Step >= 1;
}

bool Checker::needs(uint32_t Later, uint32_t Earlier) const {
  return any_of(Code.loop(Later).Needs, [&](uint32_t Number) {
    while (Number && Number != Earlier)
      Number = Code.loop(Number).Parent;
    return Number;
  });
}

/// Names what must come after \p Earlier and before \p Later, if anything.
std::optional<std::string> Checker::findObstacle(uint32_t Earlier,
                                                 uint32_t Later) const {
  const CodeMap::Loop &First = Code.loop(Earlier), &Last = Code.loop(Later);
  // A loop, or with 0 an access that is in none that starts between the two.
  struct Part {
    uint32_t Loop;
    Streams All;
  };
  std::vector<uint32_t> FirstSites = Code.sitesUnder(Earlier),
                        LastSites = Code.sitesUnder(Later);
  std::vector<Part> After = {{Earlier, streamsOf(FirstSites)}};
  const Part End = {Later, streamsOf(LastSites)};
  MapVector<uint64_t, std::vector<uint32_t>> Starts;
  for (auto [Site, Each] : enumerate(Seen.Sites)) {
    Stream Own = {uint32_t(Site), 0, 0};
    // Iterations that were left over or peeled off are no other code.
    auto IsCopy = [&](const Stream &S) {
      return isUpdate(S, Own) && siteOf(S).Function == siteOf(Own).Function;
    };
    if (!Each.Accesses || Each.FirstTime < First.FirstTime ||
        Each.FirstTime > Last.FirstTime || binary_search(FirstSites, Site) ||
        binary_search(LastSites, Site) || any_of(After[0].All, IsCopy) ||
        any_of(End.All, IsCopy))
      continue;
    uint64_t Start = Code.loop(Code.loopOf(Site)).FirstTime;
    bool IsInLoop = Start > First.FirstTime && Start < Last.FirstTime;
    Starts[IsInLoop ? Start : Each.FirstTime].push_back(Site);
  }
  auto InOrder = Starts.takeVector();
  sort(InOrder, less_first());

  auto Follows = [&](const Part &A, const Part &B) {
    return (A.Loop && B.Loop && needs(A.Loop, B.Loop)) ||
           any_of(A.All, [&](const Stream &X) {
             return any_of(B.All, [&](const Stream &Y) {
               return depends(X, Y) &&
                      (!isTiny(X) || !isTiny(Y) || !isScratch(X, A.All));
             });
           });
  };
  // What passes through registers is not seen. So a store may hold the earlier
  // loop's result, and what is loaded may be for the later loop.
  bool HasResult =
      First.Carries > Recurrence::None ||
      any_of(After[0].All, [&](const Stream &S) {
        return isStore(S) && isTiny(S) && !isScratch(S, After[0].All);
      });
  bool StoresResult = false;
  for (const auto &[Start, Sites] : InOrder) {
    uint32_t Loop = Code.loopOf(Sites.front());
    Part Each = {Code.loop(Loop).FirstTime == Start ? Loop : 0,
                 streamsOf(Sites)};
    const Stream &Lone = Each.All.front();
    bool MayHoldResult = !Each.Loop && isStore(Lone) && HasResult;
    StoresResult |= MayHoldResult && siteOf(Lone).Function ==
                                         siteOf(After[0].All.front()).Function;
    if (!MayHoldResult &&
        none_of(After, [&](const Part &Old) { return Follows(Each, Old); }))
      continue;
    if (Follows(End, Each) || (!Each.Loop && !isStore(Lone)))
      return Each.Loop ? name(Each.Loop) : name(Lone);
    After.push_back(std::move(Each));
  }
  const std::vector<SourceLoop> &Loops = Seen.Program.Loops;
  if (First.Carries > Recurrence::None && !StoresResult &&
      Loops[Earlier - 1].Function != Loops[Later - 1].Function)
    return "the result that the earlier function returns";
  return std::nullopt;
}

Verdict Checker::fusion(uint32_t Earlier, uint32_t Later) {
  if (needs(Later, Earlier))
    return {true, "The later loop needs the finished result of the earlier."};
  if (Code.loop(Earlier).LeavesEarly || Code.loop(Later).LeavesEarly)
    return {true, "The data decides when a loop ends."};
  Streams First = streamsOf(Code.sitesUnder(Earlier)),
          Second = streamsOf(Code.sitesUnder(Later));
  for (const Stream &A : First)
    for (const Stream &B : Second)
      if (depends(A, B) &&
          (isTiny(A) ? !isScratch(A, First) || !isScratch(B, Second)
                     : runsAhead(A, B,
                                 Code.loopOf(A.Site) == Earlier &&
                                     Code.loopOf(B.Site) == Later)))
        return {true, name(B) + " would come to its data before " + name(A) +
                          " is done with it."};
  if (std::optional<std::string> Obstacle = findObstacle(Earlier, Later))
    return {true, "They depend on each other through " + *Obstacle + "."};
  Verdict Result = allow(Earlier, Later);
  const SourceLoop &From = Seen.Program.Loops[Earlier - 1],
                   &To = Seen.Program.Loops[Later - 1];
  for (auto [Made, Count] : zip(Seen.Program.Calls, Seen.Unseen))
    if (Count && Made.Function == From.Function &&
        Made.Location.Line > From.Location.Line &&
        Made.Location.Line < To.Location.Line && Code.isUnseen(Made.Callee))
      return {false, Result.Words + " It could not check the call of " +
                         demangle(Made.Callee) + " between them."};
  return Result;
}

Verdict carl::checkNest(const Evidence &Seen, const CodeMap &Code,
                        uint32_t Inner, uint32_t Outer, const Loss &Main) {
  return Checker(Seen, Code).nest(Inner, Outer, Main);
}

Verdict carl::checkFusion(const Evidence &Seen, const CodeMap &Code,
                          uint32_t Earlier, uint32_t Later) {
  return Checker(Seen, Code).fusion(Earlier, Later);
}
