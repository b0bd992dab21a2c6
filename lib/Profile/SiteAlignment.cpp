//===- SiteAlignment.cpp - Finding sites again after an edit --------------===//
//
// A site is named by its position in its function, so one new statement renames
// all the sites after it. Their fingerprints stay, but many sites share one, as
// many lines of a text are alike. So the two lists are compared as texts are:
//
// 1. A run of fingerprints that occurs once in each list is an anchor, and its
//    sites match. Long runs are tried first. Anchors need not be in order,
//    since the optimizer moves blocks about.
// 2. A match spreads to the neighbours on both sides while they are equal.
// 3. What lies between matches is aligned by a longest common subsequence, in
//    which a site may also match one that only has its shape.
// 4. If no more than half of the old sites are found, the function was
//    rewritten, and what did match is taken for chance.
//
// A profile lists only the sites that ran, so the old list has holes. Ordinals
// tell how wide each is, and so where to look for the site beyond it.
//
// For example, let `a b a c a` become `a b x a c a`. The anchors are b and c.
// The first a spreads from b and the others from c, which leaves x as new.
//
// Steps 1 and 2 follow Heckel, "A technique for isolating differences between
// files" (1978). Step 3 looks at a bounded number of sites at a time, so the
// whole takes linear time. llvm::longestCommonSequence does not serve, because
// its time and memory are quadratic for lists that differ much.
//
//===----------------------------------------------------------------------===//

#include "carl/Profile/SiteAlignment.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StableHashing.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

namespace {

struct Item {
  uint64_t Ordinal, Fingerprint;
  /// Both are 0 unless both lists have debug information.
  uint32_t Line, Column;
  /// The index of its match in the other list.
  std::optional<size_t> Match = {};
};

class Aligner {
public:
  Aligner(std::vector<Item> New, std::vector<Item> Old, bool HasContexts)
      : New(std::move(New)), Old(std::move(Old)), HasContexts(HasContexts) {}

  std::vector<std::optional<size_t>> run();

private:
  void match(size_t I, size_t J) {
    New[I].Match = J;
    Old[J].Match = I;
  }
  bool matchIfEqual(size_t I, size_t J);
  void matchAnchors(size_t Length, bool UsesColumns);
  void spread();
  void alignGap(size_t J);
  size_t expectedPlace(size_t J, size_t Matched) const;
  /// By how many lines the edits moved Old[J], which is matched.
  uint32_t shiftOf(size_t J) const {
    return New[*Old[J].Match].Line - Old[J].Line;
  }
  bool matchesWell(size_t J) const;
  bool areAlike() const;

  std::vector<Item> New, Old;
  bool HasContexts;
};

} // namespace

/// Either index may be out of range.
bool Aligner::matchIfEqual(size_t I, size_t J) {
  if (I >= New.size() || J >= Old.size() || New[I].Match || Old[J].Match ||
      New[I].Fingerprint != Old[J].Fingerprint)
    return false;
  match(I, J);
  return true;
}

/// The number of unmatched items from \p First on, up to \p Most.
static size_t countUnmatched(ArrayRef<Item> Items, size_t First, size_t Most) {
  return Items.drop_front(First)
      .take_front(Most)
      .take_until([](const Item &Each) { return Each.Match.has_value(); })
      .size();
}

/// The hash of the run that starts at each item; 0 if part of it is matched.
static std::vector<uint64_t> hashRuns(ArrayRef<Item> Items, size_t Length,
                                      bool UsesColumns) {
  std::vector<uint64_t> Hashes(Items.size());
  for (auto [First, Hash] : enumerate(Hashes)) {
    if (countUnmatched(Items, First, Length) != Length)
      continue;
    for (const Item &Each : Items.slice(First, Length))
      Hash = stable_hash_combine(Hash, Each.Fingerprint,
                                 Each.Ordinal - Items[First].Ordinal,
                                 UsesColumns ? Each.Column : 0);
    // DenseMap reserves the largest keys.
    Hash = Hash >> 1 | 1;
  }
  return Hashes;
}

void Aligner::matchAnchors(size_t Length, bool UsesColumns) {
  struct Occurrences {
    size_t InNew = 0, InOld = 0, OldStart = 0;
  };
  DenseMap<uint64_t, Occurrences> Runs;
  std::vector<uint64_t> NewHashes = hashRuns(New, Length, UsesColumns);
  for (uint64_t Hash : NewHashes)
    ++Runs[Hash].InNew;
  for (auto [Start, Hash] : enumerate(hashRuns(Old, Length, UsesColumns))) {
    Occurrences &Run = Runs[Hash];
    ++Run.InOld;
    Run.OldStart = Start;
  }
  for (auto [Start, Hash] : enumerate(NewHashes))
    if (Occurrences Run = Runs[Hash]; Hash && Run.InNew == 1 && Run.InOld == 1)
      for (size_t Offset : seq(Length))
        matchIfEqual(Start + Offset, Run.OldStart + Offset);
}

/// Where Old[J] is in New if no edit lies between it and Old[Matched].
size_t Aligner::expectedPlace(size_t J, size_t Matched) const {
  return *Old[Matched].Match + Old[J].Ordinal - Old[Matched].Ordinal;
}

void Aligner::spread() {
  for (size_t J = 1; J < Old.size(); ++J)
    if (Old[J - 1].Match)
      matchIfEqual(expectedPlace(J, J - 1), J);
  for (size_t J = Old.size() - 1; J; --J)
    if (Old[J].Match)
      matchIfEqual(expectedPlace(J - 1, J), J - 1);
}

/// Aligns the unmatched items from Old[J] on, which is the first or follows a
/// match, with those near the place where they are expected.
void Aligner::alignGap(size_t J) {
  constexpr size_t MostAtOnce = 256;
  size_t Expected = J ? expectedPlace(J, J - 1) : Old[J].Ordinal;
  size_t I = std::max(J ? *Old[J - 1].Match + 1 : 0,
                      Expected - std::min(Expected, MostAtOnce / 2));
  if (I >= New.size())
    return;
  size_t Rows = countUnmatched(New, I, MostAtOnce);
  size_t Columns = countUnmatched(Old, J, MostAtOnce);
  uint32_t Shift = J ? shiftOf(J - 1) : 0;
  // Any match is worth much, and each sign that it is the right one adds to it.
  constexpr unsigned PerMatch = 64, PerSign = 16;
  auto Worth = [&](size_t Row, size_t Column) -> unsigned {
    const Item &A = New[I + Row], &B = Old[J + Column];
    if (shapeOf(A.Fingerprint) != shapeOf(B.Fingerprint))
      return 0;
    unsigned Signs = (A.Fingerprint == B.Fingerprint) + (A.Column == B.Column) +
                     (A.Line - B.Line == Shift);
    uint64_t Distance = AbsoluteDifference<uint64_t>(
        I + Row, Expected + B.Ordinal - Old[J].Ordinal);
    return PerMatch + Signs * PerSign -
           std::min<uint64_t>(Distance, PerMatch / 2);
  };
  // The worth of the best alignment of what follows a row and a column.
  std::vector<unsigned> Table((Rows + 1) * (Columns + 1));
  auto Best = [&](size_t Row, size_t Column) -> unsigned & {
    return Table[Row * (Columns + 1) + Column];
  };
  for (size_t Row : reverse(seq(Rows)))
    for (size_t Column : reverse(seq(Columns)))
      Best(Row, Column) =
          std::max({Best(Row + 1, Column), Best(Row, Column + 1),
                    Best(Row + 1, Column + 1) + Worth(Row, Column)});
  for (size_t Row = 0, Column = 0; Row != Rows && Column != Columns;) {
    unsigned Gain = Worth(Row, Column);
    if (Gain && Best(Row, Column) == Best(Row + 1, Column + 1) + Gain)
      match(I + Row++, J + Column++);
    else if (Best(Row, Column) == Best(Row + 1, Column))
      ++Row;
    else
      ++Column;
  }
}

/// With no contexts, the sign of a good match is a neighbour that has moved by
/// as many lines.
bool Aligner::matchesWell(size_t J) const {
  if (HasContexts)
    return Old[J].Fingerprint == New[*Old[J].Match].Fingerprint;
  return any_of(std::array{J - 1, J + 1}, [&](size_t Near) {
    return Near < Old.size() && Old[Near].Match && shiftOf(Near) == shiftOf(J);
  });
}

/// Whether over half of the old items have a match. A poor one counts half.
bool Aligner::areAlike() const {
  size_t Halves = 0;
  for (auto [J, Each] : enumerate(Old))
    if (Each.Match)
      Halves += matchesWell(J) ? 2 : 1;
  return Halves > Old.size();
}

std::vector<std::optional<size_t>> Aligner::run() {
  for (bool UsesColumns : {true, false}) {
    for (size_t Length : {32, 8, 3, 1})
      matchAnchors(Length, UsesColumns);
    spread();
  }
  // A gap that one look does not close is taken up after its last match.
  for (size_t J = 0; J != Old.size(); ++J)
    if (!Old[J].Match && (!J || Old[J - 1].Match))
      alignGap(J);
  std::vector<std::optional<size_t>> Matches(New.size());
  if (areAlike())
    transform(New, Matches.begin(), std::mem_fn(&Item::Match));
  return Matches;
}

/// Files of version 1 have no fingerprints. A site's kind and column then
/// stand in for its shape.
static std::vector<Item> describe(ArrayRef<const Site *> Sites,
                                  bool UsesFingerprints, bool UsesLines) {
  std::vector<Item> Items;
  for (const Site *S : Sites) {
    Item Next = {S->Ordinal, S->Fingerprint, UsesLines ? S->Location.Line : 0,
                 UsesLines ? S->Location.Column : 0};
    if (!UsesFingerprints)
      Next.Fingerprint = Next.Column << 1 | (S->Kind == SiteKind::Store);
    Items.push_back(Next);
  }
  return Items;
}

/// With nothing but kinds to go by, the only evidence is that many loads and
/// stores are all still in their places.
static std::vector<std::optional<size_t>>
alignByKind(ArrayRef<const Site *> New, ArrayRef<const Site *> Old) {
  constexpr size_t FewestOfEachKind = 8;
  std::vector<std::optional<size_t>> Matches(New.size());
  size_t Loads =
      count_if(Old, [](auto *S) { return S->Kind == SiteKind::Load; });
  if (std::min(Loads, Old.size() - Loads) >= FewestOfEachKind &&
      all_of(Old, [&](const Site *S) {
        return S->Ordinal < New.size() && New[S->Ordinal]->Kind == S->Kind;
      }))
    for (auto [Index, S] : enumerate(Old))
      Matches[S->Ordinal] = Index;
  return Matches;
}

std::vector<std::optional<size_t>>
carl::alignSites(ArrayRef<const Site *> New, ArrayRef<const Site *> Old) {
  auto BothHave = [&](auto Has) {
    return any_of(New, Has) && any_of(Old, Has);
  };
  bool UsesFingerprints = BothHave([](auto *S) { return S->Fingerprint != 0; });
  bool UsesLines = BothHave([](auto *S) { return S->Location.Line != 0; });
  if (!UsesFingerprints && !UsesLines)
    return alignByKind(New, Old);
  return Aligner(describe(New, UsesFingerprints, UsesLines),
                 describe(Old, UsesFingerprints, UsesLines), UsesFingerprints)
      .run();
}
