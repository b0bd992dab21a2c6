//===- Findings.cpp - What each change would save -------------------------===//
//
// One change to a loop helps all of its accesses, so lost reuses with the same
// cause in the same loops make one finding. Its saving is those misses, less
// what the changed loop would still have or newly cause.
//
// For example, B[J][I] = A[I][J] with J innermost and 8 elements in a line
// loses 7 reuses of each line of B. Interchange would keep them, but lose 7 of
// each line of A, which is now read in order. It saves nothing, so the finding
// suggests tiling, which keeps both.
//
//===----------------------------------------------------------------------===//

#include "Causes.h"
#include "llvm/ADT/IntEqClasses.h"
#include <cmath>
#include <map>
#include <set>

using namespace llvm;
using namespace carl;

/// A trace does not tell the size of an element, so tiles assume a double's.
static constexpr uint64_t ElementBytes = 8;

namespace {

/// The misses of one finding.
struct Group {
  FindingKind Kind = FindingKind::Streaming;
  std::vector<std::pair<const LostReuses *, Cause>> Parts;
  /// By sink.
  std::map<uint32_t, uint64_t> SiteMisses;
  uint64_t Misses = 0;
  uint64_t Cold = 0;
};

class Estimator {
public:
  Estimator(const Evidence &Seen, const CacheGeometry &Cache)
      : Seen(Seen), Cache(Cache), Code(Seen) {}

  std::vector<Finding> run();

private:
  void chainSplitLoops(ArrayRef<Cause> Causes);
  Group &groupFor(const Cause &Why, uint32_t Sink);
  uint32_t mainSink(const Group &G) const;
  Finding describe(const Group &G) const;
  void addBetween(const Group &G, Finding &F) const;
  bool isInNest(uint32_t Site, const Cause &Why) const;
  void estimateInterchange(const Group &G, const LostReuses &Main,
                           const Cause &Why, Finding &F) const;
  void estimateTiling(const Group &G, const Cause &Why, Finding &F) const;
  void chooseTile(Finding &F) const;

  const Evidence &Seen;
  const CacheGeometry &Cache;
  CodeMap Code;
  /// Loops that would all be fused into one.
  IntEqClasses Chains;
  /// By kind, and then by two loops or else by source line.
  std::map<std::tuple<FindingKind, uint32_t, uint32_t, std::string>, Group>
      Groups;
};

} // namespace

/// A loop that only fills arrays, or is in another function, is seldom fused
/// with the rest, so it stays a finding of its own.
void Estimator::chainSplitLoops(ArrayRef<Cause> Causes) {
  const std::vector<SourceLoop> &Loops = Seen.Program.Loops;
  Chains.grow(Loops.size() + 1);
  for (const Cause &Why : Causes)
    if (Why.Kind == FindingKind::SplitLoops && Code.loop(Why.Other).HasLoads &&
        Loops[Why.Loop - 1].Function == Loops[Why.Other - 1].Function)
      Chains.join(Why.Loop, Why.Other);
}

/// Interchange also shortens the other reuses that the same outer loop carries.
static void joinToStrides(ArrayRef<LostReuses> Lost,
                          MutableArrayRef<Cause> Causes) {
  std::map<std::tuple<FindingKind, uint32_t, uint32_t>, uint64_t> Misses;
  for (auto [Each, Why] : zip_equal(Lost, Causes))
    Misses[{Why.Kind, Why.Loop, Why.Other}] += Each.Misses;
  for (Cause &Why : Causes)
    if (Why.Kind == FindingKind::LongReuse &&
        Misses[{FindingKind::Stride, Why.Loop, Why.Other}] >
            Misses[{Why.Kind, Why.Loop, Why.Other}])
      Why.Kind = FindingKind::Stride;
}

Group &Estimator::groupFor(const Cause &Why, uint32_t Sink) {
  uint32_t Loop = Why.Loop, Other = Why.Other;
  if (Why.Kind == FindingKind::SplitLoops &&
      Chains.findLeader(Loop) == Chains.findLeader(Other))
    Loop = Other = Chains.findLeader(Loop);
  // A change to a function helps every copy of it. But a loop that is to be
  // fused with one from another call is changed for those calls alone.
  if (Why.Kind != FindingKind::SplitLoops ||
      areSameCalls(Code.loop(Why.Loop).InlinedAt,
                   Code.loop(Why.Other).InlinedAt)) {
    Loop = Code.loop(Loop).Original;
    Other = Code.loop(Other).Original;
  }
  std::string Line;
  if (!Loop) {
    const Site &S = Seen.Program.Sites[Sink];
    Line = S.Location.File + ":" +
           (S.Location.Line ? std::to_string(S.Location.Line)
                            : Code.placeOfSite(Sink).Label);
  }
  Group &G = Groups[{Why.Kind, Loop, Other, Line}];
  G.Kind = Why.Kind;
  return G;
}

/// The site that misses most, of the source line that does.
uint32_t Estimator::mainSink(const Group &G) const {
  auto LineOf = [&](uint32_t Site) {
    const SourceLocation &At = Seen.Program.Sites[Site].Location;
    return std::pair(StringRef(At.File), At.Line);
  };
  std::map<std::pair<StringRef, uint32_t>, uint64_t> ByLine;
  for (auto [Site, Misses] : G.SiteMisses)
    ByLine[LineOf(Site)] += Misses;
  return max_element(G.SiteMisses,
                     [&](const auto &A, const auto &B) {
                       return std::pair(ByLine[LineOf(A.first)], A.second) <
                              std::pair(ByLine[LineOf(B.first)], B.second);
                     })
      ->first;
}

void Estimator::addBetween(const Group &G, Finding &F) const {
  constexpr size_t MaxNames = 4;
  constexpr double LeastShare = 0.05;
  double Distances = 0, Total = 0;
  std::map<StringRef, double> Lines;
  for (const LostReuses *Lost : make_first_range(G.Parts)) {
    Distances += Lost->DistanceSum;
    for (auto [Site, Count] : Lost->Between) {
      double Weight = double(Lost->Misses) * Count;
      Lines[Seen.Program.Sites[Site].Variable] += Weight;
      Total += Weight;
    }
  }
  F.BytesBetween =
      std::llround(Distances / double(G.Misses - G.Cold)) * Cache.LineSize;
  for (auto [Name, Weight] : Lines)
    if (!Name.empty() && Weight >= LeastShare * Total)
      F.Between.emplace_back(Name, Weight / Total);
  sort(F.Between, [](const auto &A, const auto &B) {
    return std::tie(B.second, A.first) < std::tie(A.second, B.first);
  });
  F.Between.resize(std::min(F.Between.size(), MaxNames));
}

/// A square that takes at most half of the cache.
void Estimator::chooseTile(Finding &F) const {
  uint64_t Elements = std::max<uint64_t>(Cache.bytes() / 2 / ElementBytes, 4);
  F.TileRows = bit_floor(uint64_t(std::sqrt(double(Elements))));
  F.TileRowBytes = F.TileRows * ElementBytes;
}

/// Whether \p Site is in some copy of the nest that is to be changed.
bool Estimator::isInNest(uint32_t Site, const Cause &Why) const {
  uint32_t Nest = Code.loop(Why.Other ? Why.Other : Why.Loop).Original;
  return any_of(Code.loopsAround(Site), [&](uint32_t Loop) {
    return Code.loop(Loop).Original == Nest;
  });
}

void Estimator::estimateInterchange(const Group &G, const LostReuses &Main,
                                    const Cause &Why, Finding &F) const {
  // Of the visits to a line, all but the first are lost.
  double Visits = 0, Lost = 0;
  for (auto [Site, Misses] : G.SiteMisses) {
    if (crossesRows(Seen, Code, Site, Cache.LineSize)) {
      Visits += double(Seen.Sites[Site].Visits);
      Lost += double(Misses);
    }
  }
  double PerLine = std::clamp<double>(Visits / std::max(Visits - Lost, 1.0), 1,
                                      Cache.LineSize);

  // An access that now goes along a row will go down a column, unless it takes
  // the same row each time. Those are its reuses that are as long as Main's.
  double RowLines = 0;
  int Scale = std::ilogb(Main.interval());
  if (uint32_t Loop = Code.loop(Code.loopOf(Main.Sink)).Original)
    for (auto [Site, Each] : enumerate(Seen.Sites)) {
      if (Code.loop(Code.loopOf(Site)).Original != Loop ||
          !isInNest(Site, Why) || !Each.Path.isSteady() ||
          Code.step(Site) >= 0.9)
        continue;
      RowLines += double(Each.Visits);
      for (auto [Log, Count] : enumerate(Each.Returns))
        if (int(Log) <= Scale + 1)
          RowLines -= double(Count);
    }
  // The new columns are as long as the sink's rows, and may fit.
  if (Code.step(Main.Sink) * PerLine > double(Cache.Blocks) * 3 / 4)
    F.Caused = std::llround(RowLines * (PerLine - 1));

  if (F.Caused * 3 <= G.Misses * 2) {
    F.Avoidable = G.Misses - F.Caused;
    return;
  }
  F.Kind = FindingKind::LongReuse;
  chooseTile(F);
  // A tile's edge may cut a line, which is then loaded twice.
  F.Avoidable = G.Misses - G.Misses / F.TileRows;
}

void Estimator::estimateTiling(const Group &G, const Cause &Why,
                               Finding &F) const {
  // The lines that the nest goes through, whether they hit or not.
  double Swept = 0;
  for (auto [Site, Each] : enumerate(Seen.Sites)) {
    if (!Each.Visits || !isInNest(Site, Why))
      continue;
    double Visits = double(Each.Visits);
    if (crossesRows(Seen, Code, Site, Cache.LineSize))
      Visits /= std::max(double(Cache.LineSize) / ElementBytes, 1.0);
    Swept += Visits;
  }
  chooseTile(F);
  if (!Why.Other || Code.loop(Why.Loop).Parent == Why.Other) {
    // The arrays that the loop walks share the room.
    uint64_t Visits = 0, Most = 1;
    for (uint32_t Site : Code.loop(Why.Loop).Sites) {
      Visits += Seen.Sites[Site].Visits;
      Most = std::max(Most, Seen.Sites[Site].Visits);
    }
    F.TileRows = 1;
    F.TileRowBytes = std::max<uint64_t>(
        bit_floor(Cache.bytes() / 2 / std::max<uint64_t>(Visits / Most, 1)),
        Cache.LineSize);
  }
  // In tiles of side T, a nest like a product of matrices loads about one line
  // for every T that it goes through.
  double Side = std::max(double(F.TileRowBytes) / ElementBytes, 1.0);
  F.Avoidable = G.Misses - std::min(G.Misses, uint64_t(Swept / Side));
}

Finding Estimator::describe(const Group &G) const {
  Finding F;
  F.Kind = G.Kind;
  F.Misses = G.Misses;
  F.Cold = G.Cold;
  uint32_t Sink = mainSink(G);
  F.Sink = Code.placeOfSite(Sink);
  F.Loop = Code.placeOfLoop(Code.loopOf(Sink));
  if (Seen.Sites[Sink].Path.isSteady() && Code.step(Sink) >= 0.9)
    F.StrideBytes = std::llround(Code.step(Sink)) * Cache.LineSize;
  if (G.Parts.empty())
    return F;

  auto [Main, Why] = *max_element(G.Parts, [&](const auto &A, const auto &B) {
    return std::pair(A.first->Sink == Sink, A.first->Misses) <
           std::pair(B.first->Sink == Sink, B.first->Misses);
  });
  F.Source = Code.placeOfSite(Main->Source);
  addBetween(G, F);
  switch (G.Kind) {
  case FindingKind::Stride:
    F.Carrier = Code.placeOfLoop(Why.Other);
    estimateInterchange(G, *Main, Why, F);
    break;
  case FindingKind::LongReuse:
    F.Carrier = Code.placeOfLoop(Why.Other);
    estimateTiling(G, Why, F);
    break;
  case FindingKind::SplitLoops: {
    std::set<uint32_t> Loops;
    for (const Cause &Each : make_second_range(G.Parts))
      Loops.insert({Each.Loop, Each.Other});
    Loops.erase(Why.Loop);
    F.Loop = Code.placeOfLoop(Why.Loop);
    for (uint32_t Number : Loops)
      if (std::optional<CodePlace> Place = Code.placeOfLoop(Number))
        F.OtherLoops.push_back(std::move(*Place));
    F.Avoidable = G.Misses;
    break;
  }
  case FindingKind::Conflict:
    F.PaddingBytes = Cache.LineSize;
    F.Avoidable = G.Misses;
    break;
  case FindingKind::Irregular:
  case FindingKind::Streaming:
    break;
  }
  // The nest is tiled already, or as good as that.
  if (F.Kind == FindingKind::LongReuse && F.Avoidable * 4 < F.Misses) {
    F.Kind = FindingKind::Streaming;
    F.Avoidable = F.TileRows = F.TileRowBytes = 0;
  }
  return F;
}

std::vector<Finding> Estimator::run() {
  std::vector<Cause> Causes = findCauses(Seen, Code, Cache);
  joinToStrides(Seen.Lost, Causes);
  chainSplitLoops(Causes);
  for (auto [Lost, Why] : zip_equal(Seen.Lost, Causes)) {
    Group &G = groupFor(Why, Lost.Sink);
    G.Parts.emplace_back(&Lost, Why);
    G.SiteMisses[Lost.Sink] += Lost.Misses;
    G.Misses += Lost.Misses;
  }
  for (auto [Site, Each] : enumerate(Seen.Sites)) {
    if (!Each.Cold)
      continue;
    bool Jumps = Each.Path.moves() && !Each.Path.isSteady();
    Group &G = groupFor(
        {Jumps ? FindingKind::Irregular : FindingKind::Streaming}, Site);
    G.SiteMisses[Site] += Each.Cold;
    G.Misses += Each.Cold;
    G.Cold += Each.Cold;
  }

  // Under a hundredth of the misses, a finding is not worth a change.
  std::vector<std::pair<Finding, size_t>> Ranked;
  uint64_t Most = 0;
  for (const Group &G : make_second_range(Groups))
    Most = std::max(Most, G.Misses);
  for (const Group &G : make_second_range(Groups))
    if (G.Misses * 100 >= Seen.Misses || G.Misses * 2 >= Most)
      Ranked.emplace_back(describe(G), Ranked.size());
  sort(Ranked, [](const auto &A, const auto &B) {
    return std::tie(B.first.Avoidable, B.first.Misses, A.second) <
           std::tie(A.first.Avoidable, A.first.Misses, B.second);
  });
  // Savings that cannot be told apart keep the order of their groups, so that
  // chance does not decide which comes first.
  double Close = Seen.IsSampled ? 0.9 : 0.999;
  for (auto Best = Ranked.begin(), End = Best;
       Best != Ranked.end() && Best->first.Avoidable; Best = End) {
    End = std::find_if(Best, Ranked.end(), [&](const auto &Each) {
      return double(Each.first.Avoidable) <
             Close * double(Best->first.Avoidable);
    });
    llvm::sort(Best, End, less_second());
  }
  // Nor should a slight saving come before the line that has most misses.
  uint64_t Fixed = 0;
  for (const Finding &F : make_first_range(Ranked))
    if (!F.Avoidable)
      Fixed = std::max(Fixed, F.Misses);
  std::vector<Finding> Findings;
  for (Finding &F : make_first_range(Ranked))
    if (!F.Avoidable || F.Avoidable * 20 >= Seen.Misses ||
        (F.Avoidable * 50 >= Seen.Misses && F.Avoidable * 10 >= Fixed))
      Findings.push_back(std::move(F));
  return Findings;
}

Explanation carl::explainMisses(const Evidence &Seen,
                                const CacheGeometry &Cache) {
  Explanation Result = {Seen.Misses, Estimator(Seen, Cache).run(), {}};
  const Catalog &Program = Seen.Program;
  if (Seen.JoinsSources)
    Result.Notes.emplace_back(
        "So many pairs of sites lose reuses that the previous access of a "
        "finding may be only one of many. Narrow the region.");
  if (none_of(Program.Sites, [](const Site &S) { return S.Location.Line; }))
    Result.Notes.emplace_back(
        "The trace has no source lines. Build with -g, and for another tool's "
        "trace give --binary.");
  if (Program.Loops.empty())
    Result.Notes.emplace_back(
        "The trace names no loops, so misses that tiling or fusion would save "
        "count as streaming, and a stride's saving is an upper bound.");
  return Result;
}
