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
//
//===----------------------------------------------------------------------===//

#include "Dependences.h"
#include "llvm/ADT/MapVector.h"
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
    return Seen.Program.Sites[S.Site].Kind == SiteKind::Store;
  }
  /// Such as a variable on the stack, whose place the next function takes.
  bool isTiny(const Stream &S) const {
    return S.Highest - S.Lowest < 4 * uint64_t(Seen.lineSize());
  }
  bool depends(const Stream &A, const Stream &B) const;
  /// The bytes by which \p B starts after \p A, if they move alike.
  std::optional<double> offset(const Stream &A, const Stream &B) const;
  bool reversesOrder(const Stream &Store, const Stream &Other, uint32_t Outer,
                     bool Repeats);
  bool runsAhead(const Stream &Earlier, const Stream &Later);
  uint32_t findObstacle(uint32_t Earlier, uint32_t Later) const;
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
  // Memory that is freed may be allocated again, for other data.
  uint32_t One = Code.allocatorOf(A.Site), Other = Code.allocatorOf(B.Site);
  return (isStore(A) || isStore(B)) &&
         (One == Other || One == NoCall || Other == NoCall) &&
         A.Lowest <= B.Highest && B.Lowest <= A.Highest &&
         !useOtherFields(Seen.Program.Sites[A.Site].Facts,
                         Seen.Program.Sites[B.Site].Facts);
}

std::optional<double> Checker::offset(const Stream &A, const Stream &B) const {
  double Step = Code.step(A.Site);
  // A sample does not show where an access starts. Nor does a trace without
  // lines tell an access from its copies.
  if (Seen.SampleRate > 1 || !Seen.Program.Sites[B.Site].Location.Line ||
      !Code.isSteady(A.Site) || !Code.isSteady(B.Site) ||
      std::abs(Step - Code.step(B.Site)) > std::abs(Step) / 8)
    return std::nullopt;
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
    if (!*Bytes)
      return false;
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
  return false;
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

Verdict Checker::nest(uint32_t Inner, uint32_t Outer, const Loss &Main) {
  if (!Inner || !Outer)
    return {false, "Carl cannot see the outer loop, and so has not checked "
                   "that this is legal."};
  const CodeMap::Loop &In = Code.loop(Inner), &Out = Code.loop(Outer);
  if (In.Carries == Recurrence::Ordered && Out.Carries == Recurrence::Ordered)
    return {true, "Each iteration needs a value from the one before."};
  Streams All = streamsOf(Out.AllSites);
  auto IsInner = [&](const Stream &S) { return Code.loopOf(S.Site) == Inner; };
  const Walk &Swept = Seen.Sites[Main.Sink].Path;
  bool Repeats =
      !Code.leavesLine(Main.Sink) && 4 * Main.distance() * Seen.lineSize() >
                                         double(Swept.Highest - Swept.Lowest);
  for (const Stream &Store : All) {
    if (!isStore(Store) || isTiny(Store))
      continue;
    const Stream *Read = nullptr;
    for (const Stream &Other : All) {
      if ((&Other == &Store && Code.isSteady(Store.Site)) ||
          !depends(Store, Other) || (!IsInner(Store) && !IsInner(Other)))
        continue;
      if (!IsInner(Store) || !IsInner(Other)) {
        if (Code.strideIn(Outer, Store.Site) == 0)
          return {true, "Each iteration of the outer loop fills " +
                            name(Store) + " anew for " + name(Other) + "."};
        doubt(Store, Other);
        continue;
      }
      // A stencil whose two arrays change places needs its last sweep too.
      bool IsStencil = Repeats && !Code.strideIn(Outer, Store.Site) && Read &&
                       !isStore(Other) && offset(*Read, Other).value_or(0);
      if (IsStencil || reversesOrder(Store, Other, Outer, Repeats))
        return {true, "It would change the order of " + name(Store) + " and " +
                          name(Other) + ", which depend on each other."};
      Read = isStore(Other) ? Read : &Other;
    }
  }
  Verdict Result = allow(Inner, Outer);
  // The loops around the inner one may have a statement or two of their own.
  CodeMap::Nest Around = Code.loopsAround(Main.Sink, Main.Context);
  if (any_of(All, [&](const Stream &S) {
        return none_of(Around, [&](const CodeMap::Around &Each) {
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
bool Checker::runsAhead(const Stream &Earlier, const Stream &Later) {
  if (isTiny(Earlier))
    return isStore(Earlier) && !isStore(Later);
  if (!Code.isSteady(Earlier.Site) || !Code.isSteady(Later.Site))
    return true;
  double Step = Code.step(Earlier.Site);
  std::optional<double> Bytes = offset(Earlier, Later);
  // Arrays that change places start a whole array apart.
  if (!Bytes ||
      std::abs(*Bytes) * 4 > double(Earlier.Highest - Earlier.Lowest)) {
    doubt(Earlier, Later);
    return false;
  }
  // A vector that goes down an array has its address at its last lane.
  if (Step < 0 && !Code.leavesLine(Earlier.Site) && *Bytes < 0 &&
      -*Bytes < Seen.lineSize()) {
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

/// A loop that must come after \p Earlier and before \p Later, or 0.
uint32_t Checker::findObstacle(uint32_t Earlier, uint32_t Later) const {
  const CodeMap::Loop &First = Code.loop(Earlier), &Last = Code.loop(Later);
  std::vector<std::pair<uint64_t, uint32_t>> Between;
  for (uint32_t Number = 1; Number != Code.numLoops(); ++Number)
    if (const CodeMap::Loop &Each = Code.loop(Number);
        !Each.Sites.empty() && Each.FirstTime > First.FirstTime &&
        Each.FirstTime < Last.FirstTime &&
        !is_contained(First.AllSites, Each.Sites.front()))
      Between.emplace_back(Each.FirstTime, Number);
  sort(Between);
  using Part = std::pair<uint32_t, Streams>;
  auto PartOf = [&](uint32_t Loop, ArrayRef<uint32_t> Sites) {
    Part Result = {Loop, streamsOf(Sites)};
    erase_if(Result.second, [&](const Stream &S) { return isTiny(S); });
    return Result;
  };
  auto Follows = [&](const Part &A, const Part &B) {
    return needs(A.first, B.first) || any_of(A.second, [&](const Stream &X) {
             return any_of(B.second,
                           [&](const Stream &Y) { return depends(X, Y); });
           });
  };
  std::vector<Part> After = {PartOf(Earlier, First.AllSites)};
  const Part End = PartOf(Later, Last.AllSites);
  for (uint32_t Number : make_second_range(Between)) {
    Part Each = PartOf(Number, Code.loop(Number).Sites);
    if (none_of(After, [&](const Part &Old) { return Follows(Each, Old); }))
      continue;
    if (Follows(End, Each))
      return Number;
    After.push_back(std::move(Each));
  }
  return 0;
}

Verdict Checker::fusion(uint32_t Earlier, uint32_t Later) {
  if (needs(Later, Earlier))
    return {true, "The later loop needs the finished result of the earlier."};
  const std::vector<SourceLoop> &Loops = Seen.Program.Loops;
  if (Loops[Earlier - 1].Function != Loops[Later - 1].Function &&
      Code.loop(Earlier).Carries > Recurrence::None)
    return {true, "The earlier loop works out a result, which the later "
                  "function is likely to need."};
  Streams Second = streamsOf(Code.loop(Later).AllSites);
  for (const Stream &A : streamsOf(Code.loop(Earlier).AllSites)) {
    // A small array that both loops write is each one's scratch space.
    if (isTiny(A) && any_of(Second, [&](const Stream &B) {
          return isStore(B) && depends(A, B);
        }))
      continue;
    for (const Stream &B : Second)
      if (depends(A, B) && runsAhead(A, B))
        return {true, name(B) + " would come to its data before " + name(A) +
                          " is done with it, unless that loop lagged behind."};
  }
  if (uint32_t Obstacle = findObstacle(Earlier, Later))
    return {true, "They depend on each other through " + name(Obstacle) + "."};
  return allow(Earlier, Later);
}

Verdict carl::checkNest(const Evidence &Seen, const CodeMap &Code,
                        uint32_t Inner, uint32_t Outer, const Loss &Main) {
  return Checker(Seen, Code).nest(Inner, Outer, Main);
}

Verdict carl::checkFusion(const Evidence &Seen, const CodeMap &Code,
                          uint32_t Earlier, uint32_t Later) {
  return Checker(Seen, Code).fusion(Earlier, Later);
}
