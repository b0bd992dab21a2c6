//===- Findings.cpp - Choosing among the changes --------------------------===//
//
// Several changes may be for the same misses, and then their savings do not add
// up. So the best is taken first and claims its misses, and the others for
// those misses or for the same loop become its alternatives. Misses that no
// change claims make a finding for each source line.
//
//===----------------------------------------------------------------------===//

#include "Changes.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// A change is advised if it saves this share of the time, or with no machine
/// of the misses. Other findings need this share of what all misses cost, or
/// half of what the costliest finding does.
static constexpr double LeastSaving = 0.03;
static constexpr double LeastCost = 0.01;

Inquiry::Inquiry(const Evidence &Seen)
    : Seen(Seen), Code(Seen), Time(Seen, Code), Causes(findCauses(Seen, Code)) {
  for (auto [Index, Lost] : enumerate(Seen.Lost)) {
    Stalls.push_back(Time.stall(Lost));
    AllCosts += cost(Index);
  }
}

template <typename Fn> static auto sum(ArrayRef<uint32_t> Losses, Fn Each) {
  return sum_of(map_range(Losses, Each));
}

uint64_t Inquiry::misses(ArrayRef<uint32_t> Losses) const {
  return sum(Losses, [&](uint32_t Index) { return Seen.Lost[Index].Misses; });
}

double Inquiry::stall(ArrayRef<uint32_t> Losses) const {
  return sum(Losses, [&](uint32_t Index) { return Stalls[Index]; });
}

double Inquiry::cost(ArrayRef<uint32_t> Losses) const {
  return sum(Losses, [&](uint32_t Index) { return cost(Index); });
}

double Inquiry::usedShare(ArrayRef<uint32_t> Losses) const {
  double Used = 0;
  for (uint32_t Index : Losses) {
    const Loss &Lost = Seen.Lost[Index];
    const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
    Used += double(Lost.Misses) *
            (Seen.HasBytes && Sink.FetchedParts
                 ? double(Sink.UsedParts) / double(Sink.FetchedParts)
                 : 1);
  }
  return Used / double(misses(Losses));
}

uint64_t Inquiry::scopeOf(uint32_t Site) const {
  uint32_t Loop = Code.loop(Code.loopOf(Site)).Original;
  return Loop ? Loop : uint64_t(Seen.Program.Sites[Site].Function + 1) << 32;
}

uint32_t Inquiry::mainLoss(ArrayRef<uint32_t> Losses) const {
  DenseMap<uint32_t, double> BySink;
  for (uint32_t Index : Losses)
    BySink[Code.accessOf(Seen.Lost[Index].Sink)] += cost(Index);
  // Which of two accesses costs a little more may change from run to run.
  double Most = max_element(BySink, less_second())->second;
  auto Rank = [&](uint32_t Index) {
    const Loss &Lost = Seen.Lost[Index];
    double Cost = BySink.at(Code.accessOf(Lost.Sink));
    return std::tuple(Cost >= 0.8 * Most, !Lost.isCold(),
                      StringRef(Seen.Program.Sites[Lost.Sink].Expression), Cost,
                      Lost.Misses);
  };
  return *max_element(
      Losses, [&](uint32_t A, uint32_t B) { return Rank(A) < Rank(B); });
}

namespace {

class Chooser {
public:
  Chooser(const Inquiry &Run, double Whole)
      : Run(Run), Least(LeastSaving * Whole),
        Owners(Run.Seen.Lost.size(), Nobody) {}

  std::vector<Finding> run();

private:
  static constexpr size_t Nobody = SIZE_MAX;

  double worth(const Candidate &C) const {
    return Run.Seen.IsMachine ? C.Cycles : C.Misses;
  }
  double worth(const Finding &F) const {
    return double(Run.Seen.IsMachine ? F.Advised.AvoidableCycles
                                     : F.Advised.Avoidable);
  }
  double cost(const Finding &F) const {
    return double(Run.Seen.IsMachine ? F.Cycles : F.Misses);
  }
  Change settle(const Candidate &C) const;
  Finding &add(FindingKind Kind, ArrayRef<uint32_t> Losses);
  bool claim(const Candidate &C);
  void addUnclaimed();
  void addLoser(const Candidate &C);
  template <typename T, typename Fn> void rank(std::vector<T> &All, Fn Score);

  const Inquiry &Run;
  double Least;
  std::vector<Finding> Findings;
  /// By loss and by loop, an index into Findings.
  std::vector<size_t> Owners;
  DenseMap<uint32_t, size_t> ChangedLoops;
};

} // namespace

/// Scores that cannot be told apart keep their order, so that chance does not
/// decide which comes first.
template <typename T, typename Fn>
void Chooser::rank(std::vector<T> &All, Fn Score) {
  double Close = Run.Seen.SampleRate > 1 ? 0.9 : 0.999;
  for (auto Next = All.begin(); Next != All.end(); ++Next) {
    double Best =
        Score(*std::max_element(Next, All.end(), [&](auto &A, auto &B) {
          return Score(A) < Score(B);
        }));
    auto Chosen = std::find_if(Next, All.end(), [&](const T &Each) {
      return Score(Each) >= std::min(Close * Best, Best);
    });
    std::rotate(Next, Chosen, Chosen + 1);
  }
}

Change Chooser::settle(const Candidate &C) const {
  Change Result = C.What;
  Result.Avoidable = std::llround(std::max(C.Misses, 0.0));
  if (Run.Seen.IsMachine)
    Result.AvoidableCycles = std::llround(std::max(C.Cycles, 0.0));
  return Result;
}

Finding &Chooser::add(FindingKind Kind, ArrayRef<uint32_t> Losses) {
  for (uint32_t Index : Losses)
    Owners[Index] = Findings.size();
  Findings.push_back(describeLosses(Run, Losses));
  Findings.back().Kind = Kind;
  return Findings.back();
}

bool Chooser::claim(const Candidate &Whole) {
  Candidate C = Whole;
  erase_if(C.Losses, [&](uint32_t Index) { return Owners[Index] != Nobody; });
  double Share = Run.cost(C.Losses) / Run.cost(Whole.Losses);
  C.Misses *= Share;
  C.Cycles *= Share;
  if (C.IsRuledOut || !(Share > 0.5) || worth(C) < Least ||
      (C.Loop && !ChangedLoops.try_emplace(C.Loop, Findings.size()).second))
    return false;
  Finding &F = add(C.Kind, C.Losses);
  F.Advised = settle(C);
  F.UsedShare = C.UsedShare;
  F.Fields = C.Fields;
  if (C.Kind == FindingKind::Stride || C.Kind == FindingKind::LongReuse)
    F.Carrier = C.What.Other;
  // A nest can be tiled for a reuse that is not its columns'.
  F.CrossesRows &=
      C.Kind == FindingKind::Stride ||
      Run.Causes[Run.mainLoss(C.Losses)].Kind == FindingKind::Stride;
  if (C.What.Loop && C.Kind != FindingKind::Indirect)
    F.Loop = C.What.Loop;
  return true;
}

void Chooser::addUnclaimed() {
  std::map<std::tuple<FindingKind, std::string, uint32_t>, LossList> ByLine;
  DenseMap<std::tuple<uint32_t, uint32_t, unsigned>, LossList *> Known;
  for (auto [Index, Lost] : enumerate(Run.Seen.Lost)) {
    if (Owners[Index] != Nobody)
      continue;
    FindingKind Kind = Run.Causes[Index].Kind == FindingKind::Irregular
                           ? FindingKind::Irregular
                           : FindingKind::Streaming;
    bool IsLibrary =
        isSystemHeader(Run.Seen.Program.Sites[Lost.Sink].Location.File);
    LossList *&Group =
        Known[{Lost.Sink, IsLibrary ? Lost.Context : 0, unsigned(Kind)}];
    if (!Group) {
      CodePlace Place = Run.Code.placeOfSite(Lost.Sink, Lost.Context);
      const SourceLocation &At = Place.Location;
      Group = &ByLine[{Kind, At.Line ? At.File : Place.Label, At.Line}];
    }
    Group->push_back(Index);
  }
  double Most = 0;
  for (const Finding &F : Findings)
    Most = std::max(Most, cost(F));
  for (const LossList &Losses : make_second_range(ByLine))
    Most = std::max(Most, Run.cost(Losses));
  for (const auto &[Key, Losses] : ByLine)
    if (Run.cost(Losses) >= std::min(LeastCost * Least / LeastSaving, Most / 2))
      add(std::get<0>(Key), Losses);
}

/// Names \p C in the finding that has its loop, or else most of its misses.
void Chooser::addLoser(const Candidate &C) {
  std::map<size_t, double> Costs;
  for (uint32_t Index : C.Losses)
    Costs[Owners[Index]] += Run.cost(Index);
  if (Costs.empty())
    return;
  size_t Owner =
      ChangedLoops.lookup_or(C.Loop, max_element(Costs, less_second())->first);
  // A change that is for a small part of a finding is no rival to another.
  if (Owner == Nobody || Costs[Owner] * 10 < cost(Findings[Owner]))
    return;
  Finding &F = Findings[Owner];
  Change Named = settle(C);
  bool IsAdvised = F.Advised.Kind != ChangeKind::None;
  // Going along rows helps even where it saves no miss.
  bool Helps = worth(C) >= Least ||
               (IsAdvised && Named.Kind == ChangeKind::Interchange &&
                Named.GoesAlongRows);
  if (!C.IsRuledOut && Helps)
    return F.Alternatives.push_back(std::move(Named));
  if (!C.IsRuledOut)
    Named.Checked = "It would save too little.";
  if (C.IsRuledOut || !IsAdvised)
    F.Rejected.push_back(std::move(Named));
}

/// Findings that would have one id are numbered in the order of their lines.
static void assignIds(MutableArrayRef<Finding> Findings) {
  auto InOrder = to_vector(make_pointer_range(Findings));
  sort(InOrder, [](const Finding *A, const Finding *B) {
    return std::tie(A->Sink.Location.File, A->Sink.Location.Line, A) <
           std::tie(B->Sink.Location.File, B->Sink.Location.Line, B);
  });
  StringMap<unsigned> Counts;
  for (Finding *F : InOrder) {
    std::string Key = join_items('\0', utostr(unsigned(F->Kind)),
                                 F->Sink.Location.Function, F->Sink.Name);
    erase_if(Key, isSpace);
    F->Id = utohexstr(uint32_t(xxh3_64bits(Key)), /*LowerCase=*/true, 8);
    if (unsigned Count = ++Counts[F->Id]; Count > 1)
      F->Id += "-" + utostr(Count);
  }
}

std::vector<Finding> Chooser::run() {
  std::vector<Candidate> Candidates, Losers;
  addLoopChanges(Run, Candidates);
  addLayoutChanges(Run, Candidates);
  addMerges(Run, Candidates);
  addPrefetches(Run, Candidates);
  rank(Candidates, [&](const Candidate &C) { return worth(C) * C.Appeal; });
  copy_if(Candidates, std::back_inserter(Losers),
          [&](const Candidate &C) { return !claim(C); });
  for (Finding &F : describeSharing(Run))
    if (worth(F) >= Least)
      Findings.push_back(std::move(F));
  addUnclaimed();
  for (const Candidate &C : Losers)
    addLoser(C);

  rank(Findings, [&](const Finding &F) { return cost(F); });
  rank(Findings, [&](const Finding &F) { return worth(F); });
  assignIds(Findings);
  return std::move(Findings);
}

Explanation carl::explainMisses(const Evidence &Seen) {
  Inquiry Run(Seen);
  Explanation Result;
  for (const CacheGeometry &Cache : Seen.Levels)
    Result.Levels.push_back({Cache});
  for (const Loss &Lost : Seen.Lost)
    for (Explanation::Level &Missed :
         MutableArrayRef(Result.Levels).take_front(Lost.Depth)) {
      Missed.Misses += Lost.Misses;
      Missed.Hidden += Lost.Hidden;
    }
  for (const Contention &Each : Seen.Shared)
    (Each.IsFalse ? Result.FalseSharing : Result.TrueSharing) += Each.Misses;
  // Threads share the last of several levels.
  for (Explanation::Level &Own :
       MutableArrayRef(Result.Levels).drop_back(Seen.Levels.size() > 1))
    Own.Misses += Result.FalseSharing + Result.TrueSharing;
  Result.Misses = Result.Levels.front().Misses;
  Result.Prefetched = sum_of(Seen.Prefetched);
  if (Seen.IsMachine) {
    Result.Cycles = std::llround(Run.Time.wholeRun());
    Result.StallCycles = std::llround(Run.Time.allStalls());
  } else {
    Result.Levels.clear();
  }
  Result.Findings =
      Chooser(Run, double(Seen.IsMachine ? Result.Cycles : Result.Misses))
          .run();
  Result.Notes = describeGaps(Run, Result);
  return Result;
}

void Explanation::forEachCount(function_ref<void(uint64_t &)> Visit) {
  auto VisitAll = [&](auto &...Counts) { (Visit(Counts), ...); };
  VisitAll(Misses, Prefetched, FalseSharing, TrueSharing, Cycles, StallCycles);
  for (Level &Each : Levels)
    VisitAll(Each.Misses, Each.Hidden);
  for (Finding &F : Findings) {
    VisitAll(F.Cold, F.Hidden, F.Cycles, F.Misses);
    for (std::vector<Finding::Part> *Parts : {&F.Lines, &F.Data}) {
      // However the others are rounded, the largest makes up the sum.
      uint64_t Left = F.Misses;
      for (Finding::Part &Each : drop_begin(*Parts)) {
        Visit(Each.Misses);
        Left -= std::min(Left, Each.Misses);
      }
      Parts->front().Misses = Left;
    }
    // Visiting the running sum keeps it equal to the finding's misses.
    uint64_t Sum = 0, Visited = 0;
    for (uint64_t &Count : make_second_range(F.Sites)) {
      uint64_t Next = Sum += Count;
      Visit(Next);
      Count = Next - std::exchange(Visited, Next);
    }
    for (Change &Each :
         concat<Change>(MutableArrayRef(F.Advised), F.Alternatives, F.Rejected))
      VisitAll(Each.Avoidable, Each.AvoidableCycles, Each.Caused);
  }
}
