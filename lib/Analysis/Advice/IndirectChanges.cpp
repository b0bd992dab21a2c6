//===- IndirectChanges.cpp - What helps an address that comes from data ---===//
//
// An access such as T[Q[I]] cannot be foreseen by the machine, but the program
// can ask for T[Q[I + D]], where D iterations take as long as a miss (Ainsworth
// and Jones, "Software Prefetching for Indirect Memory Accesses"). And where
// X[J] and Y[J] both miss, one array of pairs would miss once.
//
//===----------------------------------------------------------------------===//

#include "Changes.h"
#include "Dependences.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// The loop in which the address of \p Lost could be worked out ahead, or 0;
/// and the load that it starts from.
static std::pair<uint32_t, StringRef> findLead(const Inquiry &Run,
                                               const Loss &Lost) {
  const Evidence &Seen = Run.Seen;
  const CodeMap &Code = Run.Code;
  const SiteFacts &Facts = Run.factsOf(Lost.Sink);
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
static double runLength(const Inquiry &Run, uint32_t Loop, StringRef Lead) {
  const Evidence &Seen = Run.Seen;
  const CodeMap &Code = Run.Code;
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

void carl::addPrefetches(const Inquiry &Run, std::vector<Candidate> &All) {
  const Evidence &Seen = Run.Seen;
  const CodeMap &Code = Run.Code;
  // A prefetch, and the load and arithmetic for its address.
  constexpr double CyclesToPrefetch = 1;
  constexpr double Nearest = 4, Furthest = 64;
  constexpr uint64_t LongRow = 8;
  // An iteration that was peeled off goes with the loop that has the others.
  using Place = std::tuple<uint32_t, StringRef, std::vector<uint32_t>>;
  auto PlaceOf = [&](const Loss &Lost) {
    const Site &S = Seen.Program.Sites[Lost.Sink];
    std::vector<uint32_t> Lines = {S.Location.Line};
    for (const SourceLocation &Call : S.InlinedAt)
      Lines.push_back(Call.Line);
    return Place(S.Function, S.Expression, std::move(Lines));
  };
  std::map<Place, std::pair<size_t, uint32_t>> Deepest;
  for (const Loss &Lost : Seen.Lost)
    if (uint32_t Loop = findLead(Run, Lost).first) {
      auto &Known = Deepest[PlaceOf(Lost)];
      Known =
          std::max(Known, {Seen.Program.Sites[Lost.Sink].Strides.size(), Loop});
    }
  for (const auto &[Loop, Losses] :
       Run.group<uint32_t>([&](const Loss &Lost, const Cause &) {
         // Within a long row, the machine's prefetchers do as well.
         const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
         bool Jumps =
             (Sink.Path.Far - Sink.Path.Repeated) * LongRow > Sink.Path.moves();
         uint32_t Loop =
             Jumps && Sink.Prefetched < Sink.Misses && findLead(Run, Lost).first
                 ? Deepest[PlaceOf(Lost)].second
                 : 0;
         return Loop ? std::optional(Code.loop(Loop).Original) : std::nullopt;
       })) {
    if (Run.isSlight(Losses))
      continue;
    const Loss &Main = Seen.Lost[Run.mainLoss(Losses)];
    uint32_t Ahead = Deepest[PlaceOf(Main)].second;
    StringRef Lead = findLead(Run, Main).second;
    Candidate New = {FindingKind::Indirect, {ChangeKind::Prefetch}, Losses};
    New.What.Loop = Code.placeOfLoop(Ahead);
    New.What.Subject = Lead;
    New.What.GoesAlongRows =
        Run.factsOf(Main.Sink).Address == AddressKind::Steady;
    DenseSet<uint32_t> Sinks;
    double Left = 0, Iterations = 0;
    for (uint32_t Index : Losses) {
      const Loss &Lost = Seen.Lost[Index];
      New.Misses += double(Lost.Misses);
      Left += Run.Time.stallIfPrefetched(Lost);
      if (!Sinks.insert(Lost.Sink).second)
        continue;
      const Walk &Path = Seen.Sites[Lost.Sink].Path;
      bool IsRow = Run.factsOf(Lost.Sink).Address == AddressKind::Steady;
      New.Cycles -=
          CyclesToPrefetch *
          double(IsRow ? Seen.Sites[Lost.Sink].Visits : Path.Accesses);
      if (IsRow ? Lost.Sink == Main.Sink
                : Code.accessOf(Lost.Sink) == Code.accessOf(Main.Sink))
        Iterations += double(IsRow ? Path.Far : Path.Accesses);
    }
    // Too late a prefetch is worse than too early a one, so this is doubled.
    double Each = (Run.Time.work(Code.loopOf(Main.Sink)) + Left) / Iterations;
    double Length = runLength(Run, Ahead, Lead);
    New.What.Distance = bit_ceil(uint64_t(
        std::clamp(std::min(2 * Timing::MemoryLatency / Each, Length / 8),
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

void carl::addMerges(const Inquiry &Run, std::vector<Candidate> &All) {
  const Evidence &Seen = Run.Seen;
  const CodeMap &Code = Run.Code;
  using Names = std::set<StringRef>;
  std::map<std::pair<uint32_t, uint32_t>, Names> Arrays;
  for (auto [Index, S] : enumerate(Seen.Program.Sites))
    if (S.Facts.Subscript && !S.Variable.empty() && Seen.Sites[Index].Misses)
      Arrays[{S.Function, S.Facts.Subscript}].insert(S.Variable);
  for (const auto &[Merged, Losses] :
       Run.group<Names>([&](const Loss &Lost, const Cause &Why) {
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
      uint32_t Struct = Run.factsOf(Site).Layout;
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
    Lines = std::max(Lines, Run.usedShare(Losses));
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
          auto &[Swept, Own] = Sweeps[Run.scopeOf(Lost.Sink)];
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
