//===- DataChanges.cpp - What changing the data would save ----------------===//
//
// A miss fetches a whole line, so a loop that reads 8 bytes of each 64-byte
// structure would miss an eighth as often if those bytes lay side by side
// (Chilimbi et al., "Cache-Conscious Structure Definition"). A loop that visits
// the structures at random misses once on each either way, but may find the
// smaller array in a nearer cache.
//
// An access such as T[Q[I]] cannot be foreseen by the machine, but the program
// can ask for T[Q[I + D]], where D iterations take as long as a miss (Ainsworth
// and Jones, "Software Prefetching for Indirect Memory Accesses").
//
//===----------------------------------------------------------------------===//

#include "Changes.h"
#include "Dependences.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetOperations.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// A change of layout must at least shrink what a loop fetches to this share.
static constexpr double LeastShrink = 0.7;

namespace {

using FieldSet = std::set<uint32_t>;

/// What one loop, or one function outside its loops, does with a structure.
struct Use {
  LossList Losses;
  FieldSet Fields;
};

class DataAdviser {
public:
  DataAdviser(const Inquiry &Run, std::vector<Candidate> &All)
      : Run(Run), Seen(Run.Seen), Code(Run.Code), All(All) {}

  void addFieldChanges();
  void addCompacting();
  void addPrefetches();
  void addMerges();

private:
  const SiteFacts &factsOf(uint32_t Site) const {
    return Seen.Program.Sites[Site].Facts;
  }
  /// The loop of \p Site, or for want of one its function.
  uint64_t scopeOf(uint32_t Site) const;
  /// The losses that \p KeyOf gives a key for, by that key.
  template <typename Key, typename Fn>
  std::map<Key, LossList> group(Fn KeyOf) const;
  double usedShare(ArrayRef<uint32_t> Losses) const;
  void shrink(Candidate &New, uint32_t Index, double Lines, double Size) const;
  double linesOf(const Layout &Struct, const FieldSet &Fields) const;
  Candidate weigh(ChangeKind How, const Layout &Struct, const FieldSet &Hot,
                  ArrayRef<Use> Uses) const;
  void addForStructure(const Layout &Struct, ArrayRef<Use> Uses);
  std::pair<uint32_t, StringRef> findLead(const Loss &Lost) const;
  double runLength(uint32_t Loop, StringRef Lead) const;

  const Inquiry &Run;
  const Evidence &Seen;
  const CodeMap &Code;
  std::vector<Candidate> &All;
};

} // namespace

uint64_t DataAdviser::scopeOf(uint32_t Site) const {
  uint32_t Loop = Code.loop(Code.loopOf(Site)).Original;
  return Loop ? Loop : uint64_t(Seen.Program.Sites[Site].Function + 1) << 32;
}

template <typename Key, typename Fn>
std::map<Key, LossList> DataAdviser::group(Fn KeyOf) const {
  std::map<Key, LossList> Groups;
  for (auto [Index, Lost] : enumerate(Seen.Lost))
    if (std::optional<Key> Found = KeyOf(Lost, Run.Causes[Index]))
      Groups[*Found].push_back(Index);
  return Groups;
}

/// How much of the lines that \p Losses fetch is used, by any site.
double DataAdviser::usedShare(ArrayRef<uint32_t> Losses) const {
  double Used = 0;
  for (uint32_t Index : Losses) {
    const Loss &Lost = Seen.Lost[Index];
    const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
    Used += double(Lost.Misses) *
            (Seen.HasBytes && Sink.FetchedParts
                 ? double(Sink.UsedParts) / double(Sink.FetchedParts)
                 : 1);
  }
  return Used / double(Run.misses(Losses));
}

/// Adds the saving on one loss, if the share \p Lines of its lines is still
/// fetched, and its data shrinks to the share \p Size.
void DataAdviser::shrink(Candidate &New, uint32_t Index, double Lines,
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
double DataAdviser::linesOf(const Layout &Struct,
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

Candidate DataAdviser::weigh(ChangeKind How, const Layout &Struct,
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

void DataAdviser::addForStructure(const Layout &Struct, ArrayRef<Use> Uses) {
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
  Best.UsedShare = std::min(usedShare(Main.Losses),
                            double(bytesOf(Struct, Main.Fields)) / Fetched);
  for (uint32_t Field : Main.Fields)
    Best.Fields.push_back(Struct.Fields[Field].Name);
  All.push_back(std::move(Best));
}

void DataAdviser::addFieldChanges() {
  using Key = std::pair<uint32_t, uint64_t>;
  std::map<Key, FieldSet> Fields;
  std::map<uint64_t, uint64_t> MostAccesses;
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (factsOf(Site).Layout)
      MostAccesses[scopeOf(Site)] =
          std::max(MostAccesses[scopeOf(Site)], Each.Accesses);
  // A field that a loop seldom uses may as well be far away.
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (const SiteFacts &Facts = factsOf(Site);
        Facts.Layout && Each.Accesses &&
        Each.Accesses * 20 >= MostAccesses[scopeOf(Site)])
      set_union(Fields[{Facts.Layout, scopeOf(Site)}], Facts.Fields);

  std::map<uint32_t, std::vector<Use>> Uses;
  for (auto &[Where, Losses] :
       group<Key>([&](const Loss &Lost, const Cause &Why) {
         uint32_t Struct = factsOf(Lost.Sink).Layout;
         return Struct && !Why.Across
                    ? std::optional(Key(Struct, scopeOf(Lost.Sink)))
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
        usedShare(Losses) <= double(bytesOf(Struct, Used)) / Fetched + 0.25)
      Uses[Where.first].push_back({std::move(Losses), Used});
  }
  for (const auto &[Number, Each] : Uses)
    addForStructure(Seen.Program.Layouts[Number - 1], Each);
}

void DataAdviser::addCompacting() {
  using Key = std::pair<uint64_t, StringRef>;
  // Another tool's trace may not have the sizes of its accesses.
  for (const auto &[Where, Losses] :
       group<Key>([&](const Loss &Lost, const Cause &Why) {
         const Site &S = Seen.Program.Sites[Lost.Sink];
         // Only a fixed stride leaves the same bytes unused every time.
         bool SkipsBytes =
             Code.isSteady(Lost.Sink) &&
             (!S.Facts.Work || S.Facts.Address == AddressKind::Steady) &&
             std::abs(Code.step(Lost.Sink)) >=
                 2 * double(Code.elementBytes(Lost.Sink));
         return SkipsBytes && !S.Facts.Layout && !S.pc() && !Why.Across &&
                        Why.Kind != FindingKind::Conflict
                    ? std::optional(Key(scopeOf(Lost.Sink), S.Variable))
                    : std::nullopt;
       })) {
    double Used = usedShare(Losses);
    if (Used > 0.5 || Run.isSlight(Losses))
      continue;
    Candidate New = {FindingKind::UnusedBytes, {ChangeKind::Compact}};
    for (uint32_t Index : Losses)
      shrink(New, Index, Used, Used);
    New.UsedShare = Used;
    All.push_back(std::move(New));
  }
}

/// The loop in which the address of \p Lost could be worked out ahead, or 0;
/// and the load that it starts from.
std::pair<uint32_t, StringRef> DataAdviser::findLead(const Loss &Lost) const {
  const SiteFacts &Facts = factsOf(Lost.Sink);
  if (!Facts.Lead.empty()) {
    CodeMap::Nest Loops = Code.loopsAround(Lost.Sink);
    if (Facts.LeadDepth < Loops.size())
      return {Loops[Facts.LeadDepth].Loop, Facts.Lead};
  }
  uint32_t Number = Seen.Contexts[Lost.Context].Call;
  if (Facts.Address == AddressKind::FromArguments && Number != NoCall)
    if (const Call &Caller = Seen.Program.Calls[Number]; !Caller.Lead.empty())
      for (const CodeMap::Around &Each :
           Code.loopsAround(Lost.Sink, Lost.Context))
        if (Each.Calls == 1)
          return {Each.Loop, Caller.Lead};
  return {};
}

/// How many iterations of \p Loop its load \p Lead goes on for without a jump.
double DataAdviser::runLength(uint32_t Loop, StringRef Lead) const {
  double Longest = 0, Line = Seen.lineSize();
  for (uint32_t Site : Code.loop(Loop).Sites) {
    const Walk &Path = Seen.Sites[Site].Path;
    double Step = std::abs(Code.step(Site));
    if (Seen.Program.Sites[Site].Expression != Lead || !Step || Step >= Line)
      continue;
    double Bytes = std::min(double(Path.Near) * Line / double(Path.Far + 1),
                            double(Path.Highest - Path.Lowest));
    Longest = std::max(Longest, (Bytes + Line) / Step);
  }
  return Longest ? Longest : HUGE_VAL;
}

void DataAdviser::addPrefetches() {
  // A prefetch, and the load and arithmetic for its address.
  constexpr double CyclesToPrefetch = 1;
  constexpr double Nearest = 4, Furthest = 64;
  constexpr uint64_t LongRow = 8;
  for (const auto &[Loop, Losses] :
       group<uint32_t>([&](const Loss &Lost, const Cause &) {
         // Within a long row, the machine's prefetchers do as well.
         const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
         bool Jumps =
             (Sink.Path.Far - Sink.Path.Repeated) * LongRow > Sink.Path.moves();
         uint32_t Loop =
             Jumps && Sink.Prefetched < Sink.Misses ? findLead(Lost).first : 0;
         return Loop ? std::optional(Code.loop(Loop).Original) : std::nullopt;
       })) {
    if (Run.isSlight(Losses))
      continue;
    const Loss &Main = Seen.Lost[Run.mainLoss(Losses)];
    Candidate New = {FindingKind::Indirect, {ChangeKind::Prefetch}, Losses};
    New.What.Loop = Code.placeOfLoop(findLead(Main).first);
    New.What.Subject = findLead(Main).second;
    New.What.GoesAlongRows = factsOf(Main.Sink).Address == AddressKind::Steady;
    DenseSet<uint32_t> Sinks;
    double Left = 0, Iterations = 0;
    for (uint32_t Index : Losses) {
      const Loss &Lost = Seen.Lost[Index];
      New.Misses += double(Lost.Misses);
      Left += Run.Time.stallIfPrefetched(Lost);
      if (!Sinks.insert(Lost.Sink).second)
        continue;
      const Walk &Path = Seen.Sites[Lost.Sink].Path;
      bool IsRow = factsOf(Lost.Sink).Address == AddressKind::Steady;
      New.Cycles -=
          CyclesToPrefetch *
          double(IsRow ? Seen.Sites[Lost.Sink].Visits : Path.Accesses);
      if (IsRow ? Lost.Sink == Main.Sink
                : Code.accessOf(Lost.Sink) == Code.accessOf(Main.Sink))
        Iterations += double(IsRow ? Path.Far : Path.Accesses);
    }
    // Too late a prefetch is worse than too early a one, so this is doubled.
    double Each = (Run.Time.work(Code.loopOf(Main.Sink)) + Left) / Iterations;
    double Length = runLength(findLead(Main).first, New.What.Subject);
    New.What.Distance = bit_ceil(uint64_t(
        std::clamp(std::min(2 * Run.Time.latency(Main) / Each, Length / 8),
                   Nearest, Furthest)));
    // The first iterations of each run are not prefetched.
    double Share = std::max(1 - double(New.What.Distance) / Length, 0.0);
    New.Misses *= Share;
    New.Cycles += Share * (Run.stall(Losses) - Left);
    New.What.Checked = "A prefetch changes no result, but the load ahead must "
                       "stay within its array.";
    All.push_back(std::move(New));
  }
}

void DataAdviser::addMerges() {
  using Names = std::set<StringRef>;
  std::map<std::pair<uint32_t, uint32_t>, Names> Arrays;
  for (auto [Index, S] : enumerate(Seen.Program.Sites))
    if (S.Facts.Subscript && !S.Variable.empty() && Seen.Sites[Index].Misses)
      Arrays[{S.Function, S.Facts.Subscript}].insert(S.Variable);
  for (const auto &[Merged, Losses] :
       group<Names>([&](const Loss &Lost, const Cause &Why) {
         const Site &S = Seen.Program.Sites[Lost.Sink];
         auto It = Arrays.find({S.Function, S.Facts.Subscript});
         return Why.Kind == FindingKind::Irregular && It != Arrays.end() &&
                        It->second.size() > 1
                    ? std::optional(It->second)
                    : std::nullopt;
       })) {
    if (Run.isSlight(Losses))
      continue;
    std::map<StringRef, uint32_t> Sinks;
    for (uint32_t Index : Losses)
      Sinks.try_emplace(Seen.Program.Sites[Seen.Lost[Index].Sink].Variable,
                        Seen.Lost[Index].Sink);
    Candidate New = {FindingKind::Indirect, {ChangeKind::Merge}};
    auto BytesOf = [&](uint32_t Site) {
      uint32_t Struct = factsOf(Site).Layout;
      return Struct ? Seen.Program.Layouts[Struct - 1].Bytes
                    : Code.elementBytes(Site);
    };
    for (uint32_t Sink : make_second_range(Sinks))
      New.What.NewBytes += BytesOf(Sink);
    New.What.Names.assign(Merged.begin(), Merged.end());
    auto Count = double(Merged.size());
    double Lines =
        (1 + double(New.What.NewBytes - BytesOf(Sinks.begin()->second)) /
                 Seen.lineSize()) /
        Count;
    // Where neighbouring elements are used too, merging saves nothing.
    Lines = std::max(Lines, usedShare(Losses));
    if (Lines > LeastShrink)
      continue;
    // These misses overlap already, so only their deliveries are saved.
    New.Losses = Losses;
    New.Misses = (1 - Lines) * double(Run.misses(Losses));
    for (uint32_t Index : Losses)
      New.Cycles += (1 - Lines) * Run.Time.stallIfPrefetched(Seen.Lost[Index]);

    // A loop that sweeps only some of the arrays would fetch them all.
    std::map<uint64_t, std::pair<Names, LossList>> Sweeps;
    for (auto [Index, Lost] : enumerate(Seen.Lost))
      for (auto [Name, Sink] : Sinks)
        if (Code.isSteady(Lost.Sink) && mayMeet(Seen, Lost.Sink, Sink)) {
          auto &[Swept, Own] = Sweeps[scopeOf(Lost.Sink)];
          Swept.insert(Name);
          Own.push_back(Index);
        }
    for (const auto &[Swept, Own] : make_second_range(Sweeps)) {
      double More = Count / double(Swept.size()) - 1;
      New.Misses -= More * double(Run.misses(Own));
      New.Cycles -= More * Run.stall(Own);
    }
    All.push_back(std::move(New));
  }
}

void carl::addDataChanges(const Inquiry &Run, std::vector<Candidate> &All) {
  DataAdviser Adviser(Run, All);
  Adviser.addFieldChanges();
  Adviser.addCompacting();
  Adviser.addMerges();
  Adviser.addPrefetches();
}
