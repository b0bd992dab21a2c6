//===- LayoutChanges.cpp - What another layout of data would save ---------===//
//
// A miss fetches a whole line, so a loop that reads 8 bytes of each 64-byte
// structure would miss an eighth as often if those bytes lay side by side
// (Chilimbi et al., "Cache-Conscious Structure Definition"). A loop that visits
// the structures at random misses once on each either way, but may find the
// smaller array in a nearer cache.
//
//===----------------------------------------------------------------------===//

#include "Changes.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetOperations.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {

using FieldSet = std::set<uint32_t>;

/// What one loop, or one function outside its loops, does with a structure.
struct Use {
  LossList Losses;
  FieldSet Fields;
};

class LayoutAdviser {
public:
  LayoutAdviser(const Inquiry &Run, std::vector<Candidate> &All)
      : Run(Run), Seen(Run.Seen), Code(Run.Code), All(All) {}

  void addFieldChanges();
  void addCompacting();

private:
  void shrink(Candidate &New, uint32_t Index, double Lines, double Size) const;
  double linesOf(const Layout &Struct, const FieldSet &Fields) const;
  Candidate weigh(ChangeKind How, const Layout &Struct, const FieldSet &Hot,
                  ArrayRef<Use> Uses) const;
  void addForStructure(const Layout &Struct, ArrayRef<Use> Uses);

  const Inquiry &Run;
  const Evidence &Seen;
  const CodeMap &Code;
  std::vector<Candidate> &All;
};

} // namespace

/// Adds the saving on one loss, if the share \p Lines of its lines is still
/// fetched, and its data shrinks to the share \p Size.
void LayoutAdviser::shrink(Candidate &New, uint32_t Index, double Lines,
                           double Size) const {
  const Loss &Lost = Seen.Lost[Index];
  unsigned Depth = Lost.Depth;
  // Other data takes its share of the cache, so only a clear fit counts.
  while (Depth && !Lost.isCold() && Size < 1 &&
         Lost.distance() * Size * 2 <= double(Seen.Levels[Depth - 1].Blocks))
    --Depth;
  New.Losses.push_back(Index);
  New.Misses += double(Lost.Misses) * (Depth ? 1 - Lines : 1);
  New.Cycles += Run.Stalls[Index] - Lines * Run.Time.stall(Lost, Depth);
}

static uint64_t bytesOf(const Layout &Struct, const FieldSet &Fields) {
  uint64_t Bytes = 0, Alignment = 1;
  for (uint32_t Field : Fields) {
    Bytes += Struct.Fields[Field].Bytes;
    Alignment = std::max(Alignment, Struct.Fields[Field].Alignment);
  }
  return alignTo(Bytes, Alignment);
}

/// The lines that \p Fields of one structure take, on average over where in a
/// line it starts.
double LayoutAdviser::linesOf(const Layout &Struct,
                              const FieldSet &Fields) const {
  double Line = Seen.lineSize(), Lines = 0;
  std::optional<uint64_t> Last;
  for (uint32_t Index : Fields) {
    uint64_t Start = Struct.Fields[Index].Offset;
    Lines += Last ? std::min(double(Start - *Last) / Line, 1.0) : 1;
    Last = Start;
  }
  return Lines;
}

Candidate LayoutAdviser::weigh(ChangeKind How, const Layout &Struct,
                               const FieldSet &Hot, ArrayRef<Use> Uses) const {
  Candidate New = {FindingKind::UnusedBytes, {How}};
  New.What.Subject = Struct.Name;
  New.What.OldBytes = Struct.Bytes;
  New.What.NewBytes = bytesOf(Struct, Hot);
  for (uint32_t Field : Hot)
    New.What.Names.push_back(Struct.Fields[Field].Name);
  double Line = Seen.lineSize(), HotLines = double(New.What.NewBytes) / Line;
  double Together = 1 + std::max(HotLines - sizeof(double) / Line, 0.0);
  for (const Use &Each : Uses) {
    bool IsServed = set_is_subset(Each.Fields, Hot);
    double AtRandom = linesOf(Struct, Each.Fields),
           InOrder = std::min(AtRandom, double(Struct.Bytes) / Line);
    for (uint32_t Index : Each.Losses) {
      uint32_t Sink = Seen.Lost[Index].Sink;
      bool IsSweep = Code.isSteady(Sink) &&
                     std::abs(Code.step(Sink)) <= 2 * double(Struct.Bytes);
      double Lines = std::min(Together / AtRandom, 1.0);
      if (IsServed && How == ChangeKind::Reorder) {
        shrink(New, Index, Lines, Lines);
      } else if (IsServed) {
        double Size = std::min(HotLines / InOrder, 1.0);
        shrink(New, Index, IsSweep ? Size : Lines, Size);
      } else if (How == ChangeKind::Split && !IsSweep &&
                 !set_intersection(Each.Fields, Hot).empty()) {
        // It would miss on both parts.
        New.Misses -= double(Seen.Lost[Index].Misses) / AtRandom;
        New.Cycles -= Run.Stalls[Index] / AtRandom;
      }
    }
  }
  return New;
}

void LayoutAdviser::addForStructure(const Layout &Struct, ArrayRef<Use> Uses) {
  auto Worth = [&](const Candidate &C) {
    return Seen.IsMachine ? C.Cycles : C.Misses;
  };
  const Use &Main = *max_element(Uses, [&](const Use &A, const Use &B) {
    return Run.cost(A.Losses) < Run.cost(B.Losses);
  });
  // The fields to keep together are the costliest loop's, and those of any
  // other loop that it pays to serve too.
  FieldSet Hot = Main.Fields;
  Candidate Best = weigh(ChangeKind::Split, Struct, Hot, Uses);
  for (const Use &Each : Uses) {
    if (Run.isSlight(Each.Losses))
      continue;
    FieldSet More = Hot;
    set_union(More, Each.Fields);
    if (Candidate Wider = weigh(ChangeKind::Split, Struct, More, Uses);
        Worth(Wider) > Worth(Best)) {
      Best = std::move(Wider);
      Hot = std::move(More);
    }
  }
  // Another order of the fields is less work, if it does nearly as well.
  auto Every = seq<uint32_t>(Struct.Fields.size());
  Candidate Packed =
      weigh(ChangeKind::Pack, Struct, {Every.begin(), Every.end()}, Uses);
  Candidate Reordered = weigh(ChangeKind::Reorder, Struct, Hot, Uses);
  double Enough = 0.8 * Worth(Best);
  if (Worth(Reordered) >= Enough)
    Best = std::move(Reordered);
  else if (Worth(Packed) >= Enough)
    Best = std::move(Packed);
  if (Worth(Best) < (1 - LeastShrink) * Run.cost(Main.Losses))
    return;

  double Fetched = std::min(linesOf(Struct, Main.Fields) * Seen.lineSize(),
                            double(Struct.Bytes));
  // A vector may load fields that it does not use.
  Best.UsedShare = std::min(Run.usedShare(Main.Losses),
                            double(bytesOf(Struct, Main.Fields)) / Fetched);
  for (uint32_t Field : Main.Fields)
    Best.Fields.push_back(Struct.Fields[Field].Name);
  All.push_back(std::move(Best));
}

void LayoutAdviser::addFieldChanges() {
  using Key = std::pair<uint32_t, uint64_t>;
  std::map<Key, FieldSet> Fields;
  std::map<uint64_t, uint64_t> MostAccesses;
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (Run.factsOf(Site).Layout)
      MostAccesses[Run.scopeOf(Site)] =
          std::max(MostAccesses[Run.scopeOf(Site)], Each.Accesses);
  // A field that a loop seldom uses may as well be far away.
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (const SiteFacts &Facts = Run.factsOf(Site);
        Facts.Layout && Each.Accesses &&
        Each.Accesses * 20 >= MostAccesses[Run.scopeOf(Site)])
      set_union(Fields[{Facts.Layout, Run.scopeOf(Site)}], Facts.Fields);

  std::map<uint32_t, std::vector<Use>> Uses;
  for (auto &[Where, Losses] :
       Run.group<Key>([&](const Loss &Lost, const Cause &Why) {
         uint32_t Struct = Run.factsOf(Lost.Sink).Layout;
         return Struct && !Why.Across
                    ? std::optional(Key(Struct, Run.scopeOf(Lost.Sink)))
                    : std::nullopt;
       })) {
    const Layout &Struct = Seen.Program.Layouts[Where.first - 1];
    const FieldSet &Used = Fields[Where];
    if (Used.empty())
      continue;
    // Code that was called, or that follows the loop, may use the rest.
    double Fetched =
        std::min(linesOf(Struct, Used) * Seen.lineSize(), double(Struct.Bytes));
    bool IsVector = any_of(Losses, [&](uint32_t Index) {
      uint32_t Loop = Seen.Program.Sites[Seen.Lost[Index].Sink].Loop;
      return Loop && Seen.Program.Loops[Loop - 1].Factor > 1;
    });
    if (IsVector || !Seen.HasBytes ||
        Run.usedShare(Losses) <= double(bytesOf(Struct, Used)) / Fetched + 0.25)
      Uses[Where.first].push_back({std::move(Losses), Used});
  }
  for (const auto &[Number, Each] : Uses)
    addForStructure(Seen.Program.Layouts[Number - 1], Each);
}

void LayoutAdviser::addCompacting() {
  using Key = std::pair<uint64_t, StringRef>;
  // Another tool's trace may not have the sizes of its accesses.
  for (const auto &[Where, Losses] :
       Run.group<Key>([&](const Loss &Lost, const Cause &Why) {
         const Site &S = Seen.Program.Sites[Lost.Sink];
         // A structure's fields are weighed apart, but not the elements of one.
         const SiteFacts &Facts = S.Facts;
         bool HasOwnAdvice =
             Facts.Layout && none_of(Facts.Fields, [&](uint32_t Field) {
               return Seen.Program.Layouts[Facts.Layout - 1]
                          .Fields[Field]
                          .Bytes > 4 * Code.elementBytes(Lost.Sink);
             });
         // Only a fixed stride leaves the same bytes unused every time.
         return Code.skipsElements(Lost.Sink) && !HasOwnAdvice && !S.pc() &&
                        !isSystemHeader(S.Location.File) &&
                        !crossesRows(Seen, Code, Lost.Sink) &&
                        Why.Kind != FindingKind::Conflict
                    ? std::optional(Key(Run.scopeOf(Lost.Sink), S.Variable))
                    : std::nullopt;
       })) {
    double Used = Run.usedShare(Losses);
    if (Used > 0.5 || Run.isSlight(Losses))
      continue;
    Candidate New = {FindingKind::UnusedBytes, {ChangeKind::Compact}};
    for (uint32_t Index : Losses)
      shrink(New, Index, Used, Used);
    New.UsedShare = Used;
    All.push_back(std::move(New));
  }
}

void carl::addLayoutChanges(const Inquiry &Run, std::vector<Candidate> &All) {
  LayoutAdviser Adviser(Run, All);
  Adviser.addFieldChanges();
  Adviser.addCompacting();
}
