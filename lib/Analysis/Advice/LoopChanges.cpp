//===- LoopChanges.cpp - What changing a loop would save ------------------===//
//
// One change to a loop helps all of its accesses, so it is weighed for all the
// lost reuses with its cause in its loops. Its saving is those misses, less
// what the changed loop would still have or newly cause.
//
// For example, B[J][I] = A[I][J] with J innermost and 8 elements in a line
// loses 7 reuses of each line of B. Interchange would keep them, but lose 7 of
// each line of A, which is now read in order. It saves nothing, whereas tiling
// keeps both.
//
//===----------------------------------------------------------------------===//

#include "Changes.h"
#include "Dependences.h"
#include "llvm/Support/xxhash.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {

class LoopAdviser {
public:
  LoopAdviser(const Inquiry &Run, std::vector<Candidate> &All)
      : Run(Run), Seen(Run.Seen), Code(Run.Code), All(All) {}

  /// \p Losses are those of one loop.
  void addInterchanges(const LossList &Losses);
  void addPadding(const LossList &Losses);
  void addFusion(const LossList &Losses);
  void addTiling(const LossList &Losses);

private:
  Candidate start(FindingKind Kind, ChangeKind How, const LossList &Losses,
                  uint32_t Loop, uint32_t Other) const;
  void add(Candidate New, const Verdict &Check);
  double countCaused(const Loss &Main, uint32_t Loop, uint32_t Across) const;
  std::optional<double> savedBy(uint32_t Across, uint32_t Index) const;
  bool isShownToCarry(uint32_t Outer, const LossList &Columns) const;
  void addInterchange(const LossList &OfLoop, const LossList &Columns);
  void saveAllBut(Candidate &Tiling, double Misses) const;

  const Inquiry &Run;
  const Evidence &Seen;
  const CodeMap &Code;
  std::vector<Candidate> &All;
};

} // namespace

/// A change that saves all of \p Losses.
Candidate LoopAdviser::start(FindingKind Kind, ChangeKind How,
                             const LossList &Losses, uint32_t Loop,
                             uint32_t Other) const {
  Candidate New = {Kind,
                   {How},
                   Losses,
                   double(Run.misses(Losses)),
                   Run.stall(Losses),
                   Code.loop(Loop).Original};
  New.What.Loop = Code.placeOfLoop(Loop);
  New.What.Other = Code.placeOfLoop(Other);
  return New;
}

void LoopAdviser::add(Candidate New, const Verdict &Check) {
  New.IsRuledOut = Check.Forbids;
  New.What.Checked = Check.Words;
  All.push_back(std::move(New));
}

/// The misses of the accesses that would go down a column, were \p Across
/// innermost. \p Main is a miss of one that does so now.
double LoopAdviser::countCaused(const Loss &Main, uint32_t Loop,
                                uint32_t Across) const {
  double PerLine = std::max(
      double(Seen.lineSize()) / double(Code.elementBytes(Main.Sink)), 1.0);
  // The new columns are as long as the sink's rows, and may fit.
  if (!Loop || Main.isCold() ||
      std::abs(Code.step(Main.Sink)) * PerLine <=
          double(Seen.Levels.front().bytes()) * 3 / 4)
    return 0;
  double RowLines = 0;
  int Scale = std::ilogb(Main.interval());
  for (uint32_t Site : Code.sitesUnder(Across ? Across : Loop)) {
    std::optional<int64_t> Stride = Code.strideIn(Across, Site);
    if (Code.loop(Code.loopOf(Site)).Original != Code.loop(Loop).Original ||
        !Code.isSteady(Site) || Code.leavesLine(Site) ||
        (Stride && AbsoluteValue(*Stride) < Seen.lineSize()))
      continue;
    // It may take the same row each time, as often as Main comes back.
    RowLines += double(Seen.Sites[Site].Visits);
    for (auto [Log, Count] : enumerate(Seen.Sites[Site].Returns))
      if (int(Log) <= Scale + 1)
        RowLines -= double(Count);
  }
  return RowLines * (PerLine - 1);
}

/// The share of a loss that would be saved, were \p Across innermost; or
/// nothing if its access would not go along a row then.
std::optional<double> LoopAdviser::savedBy(uint32_t Across,
                                           uint32_t Index) const {
  uint32_t Sink = Seen.Lost[Index].Sink;
  const Cause &Why = Run.Causes[Index];
  auto IsAcross = [&](uint32_t Loop) {
    return Code.loop(Loop).Original == Code.loop(Across).Original;
  };
  std::optional<int64_t> Stride = Code.strideIn(Across, Sink);
  // Each of its visits is an iteration, and it will take many for a line.
  if (Why.Across && Stride && AbsoluteValue(*Stride) < Seen.lineSize())
    return std::max(
        1 - double(Seen.Sites[Sink].Visits * AbsoluteValue(*Stride)) /
                double(Seen.Sites[Sink].Misses * Seen.lineSize()),
        0.0);
  if (Why.Kind == FindingKind::LongReuse && IsAcross(Why.Other))
    return 1;
  if (Why.Across && IsAcross(*Why.Across))
    return Why.Kind == FindingKind::Stride;
  return std::nullopt;
}

void LoopAdviser::addInterchange(const LossList &OfLoop,
                                 const LossList &Columns) {
  // Going along rows, a loop is vectorized or at least does not wait for a sum.
  constexpr double WorkSaved = 0.5;
  const Loss &Main = Seen.Lost[Run.mainLoss(Columns)];
  const Cause &Why = Run.Causes[Run.mainLoss(Columns)];
  uint32_t Loop = Why.Loop, Across = Why.Across.value_or(0);
  Candidate New =
      start(FindingKind::Stride, ChangeKind::Interchange, {}, Loop, Across);
  // The outer loop's reuses become hits, and the other misses come in order.
  double Stall = 0;
  for (uint32_t Index : OfLoop)
    if (std::optional<double> Share = savedBy(Across, Index)) {
      New.Losses.push_back(Index);
      New.Misses += *Share * double(Seen.Lost[Index].Misses);
      New.Cycles += Run.Stalls[Index] -
                    (1 - *Share) * Run.Time.stallIfHidden(Seen.Lost[Index]);
      Stall += Run.Stalls[Index];
    }
  // Padding is the smaller change, and is always legal.
  if (Why.Kind == FindingKind::Conflict)
    New.Appeal = 0.25;
  New.What.GoesAlongRows =
      Loop && Run.misses(New.Losses) * 3 > Code.loop(Loop).Misses &&
      all_of(Code.loop(Loop).Sites, [&](uint32_t Site) {
        return AbsoluteValue(Code.strideIn(Across, Site).value_or(INT64_MAX)) <=
               Code.elementBytes(Site);
      });
  if (New.What.GoesAlongRows)
    New.Cycles += WorkSaved * Run.Time.work(Loop);
  Verdict Check = checkNest(Seen, Code, Loop, Across, Main);
  double Caused = New.Misses ? countCaused(Main, Loop, Across) : 0;
  if (Caused * 3 <= New.Misses * 2) {
    New.What.Caused = std::llround(Caused);
    New.Cycles -= Stall * Caused / double(Run.misses(New.Losses));
    New.Misses -= Caused;
    return add(std::move(New), Check);
  }
  add(std::move(New),
      {true, "It would only move the misses to the loop's other accesses."});
  LossList Neighbours;
  copy_if(Columns, std::back_inserter(Neighbours), [&](uint32_t Index) {
    return Run.Causes[Index].Kind == FindingKind::Stride;
  });
  if (Neighbours.empty())
    return;
  New =
      start(FindingKind::LongReuse, ChangeKind::Tile, Neighbours, Loop, Across);
  // Only the rest of a line is reused, so a larger tile has nothing to add.
  New.What.TileRowBytes = 2 * uint64_t(Seen.lineSize());
  New.What.TileRows =
      divideCeil(New.What.TileRowBytes, Code.elementBytes(Main.Sink));
  // A tile's edge may cut a line, which is then loaded twice.
  saveAllBut(New, New.Misses / double(New.What.TileRows));
  add(std::move(New), Check);
}

/// A loop whose stride is not known must be seen to come back for neighbours.
bool LoopAdviser::isShownToCarry(uint32_t Outer,
                                 const LossList &Columns) const {
  uint64_t ForNeighbours = 0;
  for (uint32_t Index : Columns)
    if (Run.Causes[Index].Kind == FindingKind::Stride)
      ForNeighbours += Seen.Lost[Index].Misses;
  return Code.strideIn(Outer, Seen.Lost[Run.mainLoss(Columns)].Sink) ||
         ForNeighbours * 2 > Run.misses(Columns);
}

void LoopAdviser::addInterchanges(const LossList &Losses) {
  std::map<uint32_t, LossList> ByOuter;
  for (uint32_t Index : Losses)
    if (std::optional<uint32_t> Across = Run.Causes[Index].Across)
      ByOuter[Code.loop(*Across).Original].push_back(Index);
  // The loop that is further in is the easier to move.
  for (const auto &[Outer, Columns] : reverse(ByOuter))
    if (!Run.isSlight(Columns) && isShownToCarry(Outer, Columns))
      addInterchange(Losses, Columns);
}

void LoopAdviser::saveAllBut(Candidate &Tiling, double Misses) const {
  // Short inner loops start more often, and so do the prefetchers.
  constexpr double WorkAdded = 0.15;
  double Share = std::max(1 - Misses / Tiling.Misses, 0.0);
  // Tiling is the most work, and so must be clearly the best.
  Tiling.Appeal = 0.8;
  Tiling.Misses *= Share;
  Tiling.Cycles =
      Tiling.Cycles * Share -
      WorkAdded * Run.Time.work(Run.Causes[Run.mainLoss(Tiling.Losses)].Loop);
}

void LoopAdviser::addTiling(const LossList &Losses) {
  uint32_t Index = Run.mainLoss(Losses);
  const Loss &Main = Seen.Lost[Index];
  const Cause &Why = Run.Causes[Index];
  Candidate New = start(FindingKind::LongReuse, ChangeKind::Tile, Losses,
                        Why.Loop, Why.Other);
  // The lines that the nest goes through, whether they hit or not.
  auto Element = double(Code.elementBytes(Main.Sink));
  double Swept = 0;
  for (uint32_t Site : Code.sitesUnder(Why.Other ? Why.Other : Why.Loop))
    Swept += double(Seen.Sites[Site].Visits) /
             (crossesRows(Seen, Code, Site)
                  ? std::max(Seen.lineSize() / Element, 1.0)
                  : 1);
  const CacheGeometry &Cache = Seen.Levels.front();
  // A square that takes at most half of the cache.
  New.What.TileRows = bit_floor(
      uint64_t(std::sqrt(std::max(double(Cache.bytes()) / 2 / Element, 4.0))));
  New.What.TileRowBytes = New.What.TileRows * Code.elementBytes(Main.Sink);
  CodeMap::Nest Loops = Code.loopsAround(Main.Sink, Main.Context);
  if (!Why.Other || Loops[1].Loop == Why.Other) {
    // The arrays that the loop walks share the room.
    DenseMap<uint32_t, uint64_t> Visits;
    for (uint32_t Site : Code.loop(Why.Loop).Sites)
      Visits[Code.accessOf(Site)] += Seen.Sites[Site].Visits;
    uint64_t Most = 1, Sum = 0;
    for (uint64_t Count : make_second_range(Visits)) {
      Most = std::max(Most, Count);
      Sum += Count;
    }
    uint64_t Arrays = std::max<uint64_t>(divideNearest(Sum, Most), 1);
    New.What.TileRows = 1;
    New.What.TileRowBytes = std::max<uint64_t>(
        bit_floor(Cache.bytes() / 2 / Arrays), Cache.LineSize);
  }
  // In tiles of side T, a nest like a product of matrices loads about one line
  // for every T that it goes through.
  double Whole = New.Misses;
  saveAllBut(New,
             Swept / std::max(double(New.What.TileRowBytes) / Element, 1.0));
  // Otherwise the nest is tiled already, or as good as that.
  if (New.Misses * 4 < Whole)
    return;
  add(std::move(New), checkNest(Seen, Code, Why.Loop, Why.Other, Main));
}

void LoopAdviser::addFusion(const LossList &Losses) {
  const Cause &Why = Run.Causes[Run.mainLoss(Losses)];
  add(start(FindingKind::SplitLoops, ChangeKind::Fuse, Losses, Why.Loop,
            Why.Other),
      checkFusion(Seen, Code, Why.Other, Why.Loop));
}

void LoopAdviser::addPadding(const LossList &Losses) {
  Candidate New = start(FindingKind::Conflict, ChangeKind::Pad, Losses,
                        Run.Causes[Run.mainLoss(Losses)].Loop, 0);
  New.Loop = 0;
  New.What.PaddingBytes = Seen.lineSize();
  // A conflict in a lower level still misses those above it.
  for (uint32_t Index : Losses) {
    const Loss &Each = Seen.Lost[Index];
    unsigned Depth = count_if(Seen.Levels, [&](const CacheGeometry &Level) {
      return double(Level.Blocks) < Each.distance();
    });
    New.Cycles -= Run.Time.stall(Each, Depth);
    New.Misses -= Depth ? double(Each.Misses) : 0;
  }
  All.push_back(std::move(New));
}

void carl::addLoopChanges(const Inquiry &Run, std::vector<Candidate> &All) {
  // By the change and its two loops, or with no loop by the sink's line.
  std::map<std::tuple<ChangeKind, uint32_t, uint32_t, uint64_t>, LossList>
      Groups;
  const CodeMap &Code = Run.Code;
  for (auto [Index, Why] : enumerate(Run.Causes)) {
    uint32_t Sink = Run.Seen.Lost[Index].Sink;
    const Site &S = Run.Seen.Program.Sites[Sink];
    uint64_t Line = Why.Loop ? 0
                    : S.Location.Line
                        ? uint64_t(S.Function) << 32 | S.Location.Line
                        : Sink;
    // Padding an array's rows helps every loop that goes down its columns.
    uint32_t Allocator = Run.Seen.Lost[Index].Allocator.Value;
    bool IsNamedColumn =
        Code.leavesLine(Sink) && (Allocator != NoCall || !S.Variable.empty());
    // A change to a function helps every copy of it.
    auto Join = [&, Index = Index, Loop = Why.Loop](ChangeKind How,
                                                    uint32_t Other) {
      Groups[{How, Code.loop(Loop).Original, Code.loop(Other).Original, Line}]
          .push_back(Index);
    };
    if (Why.Across || Why.Kind == FindingKind::LongReuse)
      Join(ChangeKind::Interchange, 0);
    if (Why.Kind == FindingKind::LongReuse)
      Join(ChangeKind::Tile, Why.Other);
    else if (Why.Kind == FindingKind::SplitLoops)
      Join(ChangeKind::Fuse, Why.Other);
    else if (Why.Kind == FindingKind::Conflict && IsNamedColumn)
      Groups[{ChangeKind::Pad, 0, Allocator,
              Allocator == NoCall ? xxh3_64bits(S.Variable) : 0}]
          .push_back(Index);
    else if (Why.Kind == FindingKind::Conflict)
      Join(ChangeKind::Pad, 0);
  }
  LoopAdviser Adviser(Run, All);
  for (auto &[Key, Losses] : Groups) {
    if (Run.isSlight(Losses))
      continue;
    ChangeKind How = std::get<0>(Key);
    if (How == ChangeKind::Tile)
      Adviser.addTiling(Losses);
    else if (How == ChangeKind::Fuse)
      Adviser.addFusion(Losses);
    else if (How == ChangeKind::Pad)
      Adviser.addPadding(Losses);
    else
      Adviser.addInterchanges(Losses);
  }
}
