//===- Evidence.cpp - What a trace shows of its misses --------------------===//
//
// A miss that is not a first touch is a lost reuse: one access, the source,
// used the line, and it was gone when the next, the sink, wanted it. This pass
// watches the LRU cache, remembers who last used each line and when, and adds
// up the lost reuses of each pair of sites.
//
// A trace does not mark where an inner loop ends, so the loop that carries a
// reuse is told from intervals. Take this nest, with 8 elements in a line:
//
//   for (T...) for (I < 100) for (J < 100) Sum += A[J][I];
//
// The site runs at every tick. A line comes back after 100 ticks, seven times,
// and then after 9,300. An interval of at most two of the site's own gaps would
// belong to the J loop. The first longer one belongs to the nearest loop that
// returns to the line, I, and one much longer than the line's last belongs to a
// loop further out, T.
//
//===----------------------------------------------------------------------===//

#include "Evidence.h"
#include "Sharing.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/DenseMap.h"

using namespace llvm;
using namespace carl;

void Walk::move(uint64_t From, uint64_t To, uint64_t Close, uint64_t LineSize) {
  Lowest = std::min(Lowest, To);
  Highest = std::max(Highest, To);
  if (From == None) {
    First = First == None ? To : First;
    return;
  }
  // No branch could be predicted here.
  auto Move = int64_t(To - From);
  bool IsFar = uint64_t(std::abs(Move)) >= Close;
  auto IsLike = [&](int64_t Other) {
    return unsigned(uint64_t(Move) - Other + LineSize <= 2 * LineSize);
  };
  Near += !IsFar;
  Far += IsFar;
  Repeated += unsigned(IsFar) & (IsLike(LastFar[0]) | IsLike(LastFar[1]));
  LastFar[1] = LastFar[!IsFar | IsLike(LastFar[0])];
  LastFar[0] = IsFar ? Move : LastFar[0];
  UsualFar.vote(Move, IsLike(UsualFar.Value), IsFar);
}

bool carl::areLoopCopies(const Site &A, const Site &B) {
  return A.Loop != B.Loop && A.Loop && B.Loop && A.Function == B.Function &&
         A.Location.Line && A.Location.Line == B.Location.Line &&
         A.Strides == B.Strides &&
         std::equal(A.InlinedAt.begin(), A.InlinedAt.end(), B.InlinedAt.begin(),
                    B.InlinedAt.end(), [](const auto &X, const auto &Y) {
                      return X.Line == Y.Line && X.Column == Y.Column;
                    });
}

namespace {

/// Follows one cache from cold, and adds what it sees to the evidence.
class Observer {
public:
  explicit Observer(Evidence &Result)
      : Result(Result), Stack(Result.Contexts), LineSize(Result.lineSize()),
        PartSize(Result.partSize()) {}

  void observe(const Batch &Part);

private:
  static constexpr uint32_t NoSite = UINT32_MAX;

  struct LineHistory {
    /// Of the last access, or 0 if there was none.
    uint64_t Time = 0;
    /// The interval of the last visit, or 0 if that says nothing of the next.
    uint64_t Interval = 0;
    /// The parts that have been touched since its last miss.
    uint64_t Used = 0;
    uint32_t Site = 0;
    /// Of that miss, unless it was not counted.
    uint32_t MissSite = NoSite;
  };
  /// What every access of a site changes, kept close together.
  struct SiteClock {
    uint64_t Time = 0;
    /// Since they were last added to the evidence.
    uint64_t Accesses = 0;
    uint64_t LogGaps = 0;
    /// The number of its last block, plus one.
    uint32_t Block = 0;
    uint32_t Function = 0;
  };
  /// The two sites, and the rest of what the misses of a Loss have in common.
  using LossKey = std::pair<uint64_t, uint64_t>;
  struct SiteHistory {
    uint64_t Address = Walk::None;
    /// As Walk::move() takes it.
    uint64_t Close = 0;
    /// Then its address is that of its last byte, which a vector starts from.
    bool Descends = false;
    /// The time of the source of its last lost reuse.
    uint64_t SourceTime = 0;
  };

  void addSites(const Catalog &Program);
  void follow(uint32_t Site, uint64_t Block, LineSpan Span);
  void takeCall(const CallEvent &Event, const Batch &Part);
  void warm(const Batch &Part, size_t Begin, size_t End);
  template <bool HasBytes>
  void touchAll(const Batch &Part, size_t Begin, size_t End);
  Reach visit(Touch T, uint64_t Interval);
  void miss(const Batch &Part, uint64_t Parts, Reach Span);
  void countUse(const LineHistory &Line);
  Loss &findLoss(const Loss &Kind, uint32_t Distance);
  void sampleBetween(uint64_t Since, Loss &Lost);

  Evidence &Result;
  CallWalk Stack;
  uint64_t LineSize, PartSize;
  std::vector<LineHistory> Lines;
  std::vector<SiteClock> Clocks;
  std::vector<SiteHistory> Sites;
  DenseMap<LossKey, size_t> Losses;
  /// Some of those, in a table that is small enough to stay in a cache.
  std::array<std::pair<LossKey, size_t>, 1024> RecentLosses = {};
  /// By their low bits, the blocks that the program has prefetched, and when.
  std::vector<std::pair<uint64_t, uint64_t>> Prefetches;
  uint64_t Now = 0;
  /// An index into the batch's misses.
  size_t NextMiss = 0;
  /// How many of Lines have been touched, wherever the batches are cut.
  size_t NumMet = 0;
  /// The lines that sampleBetween() has looked at.
  uint64_t Scanned = 0;
};

} // namespace

void Observer::addSites(const Catalog &Program) {
  Result.Sites.resize(Program.Sites.size());
  Result.Unseen.resize(Program.Calls.size());
  for (const Site &New : drop_begin(Program.Sites, Clocks.size())) {
    Clocks.emplace_back().Function = New.Function;
    uint64_t &Close = Sites.emplace_back().Close = 2 * LineSize;
    Sites.back().Descends = !New.Strides.empty() && New.Strides[0] < 0 &&
                            New.Strides[0] != Site::UnknownStride;
    // A vectorized loop takes long steps along a row.
    if (New.Loop && !New.Strides.empty())
      if (uint64_t Bytes = AbsoluteValue(New.Strides[0]);
          Bytes < LineSize * Program.Loops[New.Loop - 1].Factor)
        Close = std::max(Close, Bytes + LineSize);
  }
}

void Observer::observe(const Batch &Part) {
  addSites(Part.Program);
  Lines.resize(Part.Blocks.size());
  NextMiss = 0;
  // An upper level hides most of a walk, so that is taken from the program.
  if (!Result.HasBytes && !Part.IsWarmUp)
    for (const Access &A : Part.Issued) {
      if (Sites[A.Site].Address / LineSize != A.Block)
        follow(A.Site, A.Block, {uint8_t(A.First), uint8_t(A.Last)});
      ++Result.Sites[A.Site].Path.Accesses;
    }
  size_t Done = 0;
  auto TouchUntil = [&](size_t End) {
    if (Done == End)
      return;
    Stack.arrive(Clocks[Part.Touches[Done].Site].Function, Now);
    if (Part.IsWarmUp)
      warm(Part, Done, End);
    else if (Result.HasBytes)
      touchAll<true>(Part, Done, End);
    else
      touchAll<false>(Part, Done, End);
    Done = End;
  };
  for (const CallEvent &Event : Part.Calls) {
    TouchUntil(Event.Position);
    takeCall(Event, Part);
  }
  TouchUntil(Part.Touches.size());

  if (!Part.EndsCache)
    return;
  for (const LineHistory &Line : Lines)
    countUse(Line);
  for (auto [Clock, Seen] : zip(Clocks, Result.Sites)) {
    Seen.Accesses += Clock.Accesses;
    Seen.LogGaps += Clock.LogGaps;
    Seen.Path.Accesses += Result.HasBytes ? Clock.Accesses : 0;
  }
}

void Observer::takeCall(const CallEvent &Event, const Batch &Part) {
  constexpr size_t MaxPrefetches = 4096;
  uint64_t Block = Event.Address / LineSize;
  switch (Event.kind()) {
  case CallKind::Allocation:
    Result.Heap.add(Event.Address, Event.Size, Event.Call);
    return;
  case CallKind::Prefetch:
    Prefetches.resize(MaxPrefetches);
    // Asking for a line again does not make it come later.
    if (auto &Entry = Prefetches[Block % MaxPrefetches];
        Entry.first != Block || Now - Entry.second > MaxPrefetches)
      Entry = {Block, Now};
    return;
  case CallKind::Scan:
    Result.Unseen[Event.Call] += Event.Size;
    break;
  case CallKind::Opaque:
    ++Result.Unseen[Event.Call];
    break;
  case CallKind::Plain:
  case CallKind::Wait:
    break;
  }
  Stack.call(Event.Call, Part.Program.Calls[Event.Call].Function, Now);
}

inline void Observer::follow(uint32_t Site, uint64_t Block, LineSpan Span) {
  SiteHistory &Own = Sites[Site];
  uint64_t Address =
      Block * LineSize + (Own.Descends ? Span.Last : Span.First) * PartSize;
  Result.Sites[Site].Path.move(std::exchange(Own.Address, Address), Address,
                               Own.Close, LineSize);
}

void Observer::warm(const Batch &Part, size_t Begin, size_t End) {
  for (Touch T : Part.Touches.slice(Begin, End - Begin)) {
    if (!T.isDemand())
      continue;
    NumMet = std::max<size_t>(NumMet, T.Block + 1);
    Lines[T.Block] = {++Now, 0, UINT64_MAX, T.Site};
    if (Part.Role == AccessBatch::Counted)
      continue;
    // Between bursts, a site's time and place must not seem to leap.
    SiteClock &Clock = Clocks[T.Site];
    if (!std::exchange(Clock.Time, Now) && !Result.Sites[T.Site].FirstTime)
      Result.Sites[T.Site].FirstTime = Now;
    Clock.Block = T.Block + 1;
    Sites[T.Site].Address = Walk::None;
  }
}

template <bool HasBytes>
void Observer::touchAll(const Batch &Part, size_t Begin, size_t End) {
  const Touch *Touches = Part.Touches.data();
  auto MissAt = [&](size_t Index) {
    return Index < Part.Misses.size() ? Part.Misses[Index] : SIZE_MAX;
  };
  size_t Missing = MissAt(NextMiss);
  SiteClock *AllClocks = Clocks.data();
  LineHistory *AllLines = Lines.data();
  const LineSpan *Spans = Part.Spans.data();
  uint64_t Time = Now;
  for (size_t At = Begin; At != End; ++At) {
    Touch T = Touches[At];
    if (LLVM_UNLIKELY(!T.isDemand())) {
      Missing = At == Missing ? MissAt(++NextMiss) : Missing;
      continue;
    }
    SiteClock &Clock = AllClocks[T.Site];
    LineHistory &Line = AllLines[T.Block];
    uint64_t Gap = ++Time - Clock.Time;
    uint64_t Parts =
        HasBytes ? partsOf(Spans[At].First, Spans[At].Last) : 1 + T.EndsLine;
    Clock.Time = Time;
    if (LLVM_LIKELY(Clock.Accesses++))
      Clock.LogGaps += Log2_64(Gap | 1);
    else if (uint64_t &First = Result.Sites[T.Site].FirstTime; !First)
      First = Time;

    // A site that stays in its line makes no visit, and seldom misses.
    if (bool Moves = Clock.Block != T.Block + 1; Moves || At == Missing) {
      Clock.Block = T.Block + 1;
      Now = Time;
      if (HasBytes && Moves)
        follow(T.Site, Part.Blocks[T.Block], Spans[At]);
      uint64_t Interval = Time - Line.Time;
      Reach Span = !Line.Time || Interval > 2 * Gap ? visit(T, Interval)
                                                    : Reach::Iteration;
      if (At == Missing) {
        miss(Part, Parts, Span);
        Missing = MissAt(++NextMiss);
      }
    }
    Line.Time = Time;
    Line.Used |= Parts;
    Line.Site = T.Site;
  }
  Now = Time;
}

Reach Observer::visit(Touch T, uint64_t Interval) {
  SiteEvidence &Seen = Result.Sites[T.Site];
  LineHistory &Line = Lines[T.Block];
  ++Seen.Visits;
  if (!Line.Time) {
    NumMet = std::max<size_t>(NumMet, T.Block + 1);
    return Reach::Iteration;
  }
  ++Seen.Returns[std::min<size_t>(Log2_64(Interval), Seen.Returns.size() - 1)];
  bool IsLocal = Clocks[Line.Site].Function == Clocks[T.Site].Function;
  uint64_t Last = std::exchange(Line.Interval, IsLocal ? Interval : 0);
  return Last && Interval > 3 * Last ? Reach::Outer : Reach::Inner;
}

void Observer::countUse(const LineHistory &Line) {
  if (Line.MissSite == NoSite)
    return;
  SiteEvidence &Fetcher = Result.Sites[Line.MissSite];
  Fetcher.FetchedParts += std::min<uint64_t>(LineSize, Access::LineParts);
  Fetcher.UsedParts += popcount(Line.Used);
}

void Observer::miss(const Batch &Part, uint64_t Parts, Reach Span) {
  // A prefetch hides nothing if its line is wanted sooner, in accesses.
  constexpr uint64_t LeastLead = 4;
  constexpr uint64_t FirstSample = 32, FreeScans = 1 << 20;
  // The history of a line that hits is still in the real cache too.
  auto Ahead = [&](size_t Count) {
    return Part.Misses[std::min(NextMiss + Count, Part.Misses.size() - 1)];
  };
  __builtin_prefetch(&Part.Touches[Ahead(16)]);
  __builtin_prefetch(&Part.Distances[Ahead(8)]);
  uint32_t Coming = Part.Touches[Ahead(8)].Block;
  __builtin_prefetch(&Lines[Coming]);
  __builtin_prefetch(&Part.Blocks[Coming]);
  size_t At = Part.Misses[NextMiss];
  Touch T = Part.Touches[At];
  MissFate Fate = Result.IsMachine ? Part.Fates[NextMiss] : MissFate();
  uint64_t Block = Part.Blocks[T.Block];
  SiteEvidence &Seen = Result.Sites[T.Site];
  LineHistory &Line = Lines[T.Block];
  if (uint32_t Last = Line.MissSite;
      Last == T.Site ||
      (Last != NoSite && Clocks[Last].Function == Clocks[T.Site].Function &&
       areLoopCopies(Part.Program.Sites[Last], Part.Program.Sites[T.Site]))) {
    ++Seen.Repeats;
    Seen.Shifts += !(Line.Used & Parts);
  }
  countUse(Line);
  Line.MissSite = T.Site;
  Line.Used = 0;

  if (!Prefetches.empty())
    if (auto [Asked, Time] = Prefetches[Block % Prefetches.size()];
        Asked == Block && Time >= Line.Time && Now - Time > LeastLead) {
      ++Seen.Prefetched;
      ++Result.Prefetched[Fate.Depth];
      return;
    }
  ++Seen.Misses;
  Loss Kind = {Loss::Cold, T.Site, Stack.contextOf(Clocks[T.Site].Function), 0,
               Fate.Depth};
  uint32_t Distance = Line.Time ? Part.Distances[At] : 0;
  if (Line.Time) {
    Kind.Source = Line.Site;
    Kind.Calls = std::min<unsigned>(Stack.callsSince(Line.Time), UINT8_MAX);
    Kind.Span = Span;
    Kind.IsConflict = Distance <= Result.Levels[Kind.Depth - 1].Blocks;
  }
  Loss &Lost = findLoss(Kind, Distance);
  ++Lost.Misses;
  Lost.Hidden += Fate.IsForeseen;
  if (isPowerOf2_64(Lost.Misses) || Lost.Misses % 1024 == 0) {
    Lost.Address = Block * LineSize +
                   (Result.HasBytes ? Part.Spans[At].First * PartSize : 0);
    uint32_t Call = Result.Heap.find(Lost.Address);
    Lost.HasManyAllocators |= Lost.Misses > 1 && Call != Lost.Allocator.Value;
    Lost.Allocator.vote(Call, Call == Lost.Allocator.Value);
  }
  if (!Line.Time)
    return;
  Lost.InOrder +=
      Line.Time > std::exchange(Sites[T.Site].SourceTime, Line.Time);
  Lost.DistanceSum += Distance;
  Lost.IntervalSum += double(Now - Line.Time);
  // A sample looks at every line, so samples may cost only a part of the pass.
  if (Lost.Misses >= FirstSample &&
      (Lost.Between.empty() || isPowerOf2_64(Lost.Misses)) &&
      Scanned < Now / 32 + FreeScans)
    sampleBetween(Line.Time, Lost);
}

inline Loss &Observer::findLoss(const Loss &Kind, uint32_t Distance) {
  auto KeyOf = [&](uint64_t Source, uint64_t Context) {
    return LossKey(Source << 32 | Kind.Sink,
                   Context << 32 | Kind.Calls << 24 | Kind.Depth << 16 |
                       bit_width(Distance) << 8 | unsigned(Kind.Span) << 1 |
                       Kind.IsConflict);
  };
  LossKey Key = KeyOf(Kind.Source, Kind.Context);
  auto &[RecentKey, Index] =
      RecentLosses[(Key.first * 31 + Key.second) * 0x9E3779B97F4A7C15 >> 54];
  if (std::exchange(RecentKey, Key) == Key)
    return Result.Lost[Index];
  // Past the limit, a sink's new sources all count as the first of them.
  constexpr size_t MaxLosses = 1 << 19;
  if (Result.Lost.size() >= MaxLosses && !Losses.contains(Key)) {
    Key = KeyOf(Loss::Cold - 1, 0);
    Result.JoinsSources = true;
  }
  auto [It, IsNew] = Losses.try_emplace(Key, Result.Lost.size());
  if (IsNew)
    Result.Lost.push_back(Kind);
  return Result.Lost[Index = It->second];
}

void Observer::sampleBetween(uint64_t Since, Loss &Lost) {
  Scanned += NumMet + Sites.size();
  std::vector<uint32_t> Counts(Sites.size()), Order;
  for (const LineHistory &Line : ArrayRef(Lines).take_front(NumMet))
    if (Line.Time > Since && !Counts[Line.Site]++)
      Order.push_back(Line.Site);
  // With many sites, one with few lines passes them on to the next.
  uint32_t Step = Order.size() / 256 + 1, Owed = 0;
  Lost.Between.clear();
  for (uint32_t Site : Order) {
    Owed += Counts[Site];
    if (Owed >= Step)
      Lost.Between.emplace_back(Site, std::exchange(Owed, 0));
  }
}

namespace {

class Explainer final : public Analysis {
public:
  Explainer(const RunResult &Result, const Query &Asked)
      : Analysis(UsesMissDistances | UsesSpans | UsesFates),
        Seen{Result.Program,
             Result.Machine.empty() ? std::vector{Result.Cache}
                                    : Result.Machine,
             !Result.Machine.empty(), !Result.isFiltered()},
        Sharing(Seen.lineSize(), Seen.partSize()), SampleRate(Asked.SampleRate),
        HasOwnCaches(!Result.Threads.IsShared) {}

  void watch(const AccessBatch &Part) override {
    if (HasOwnCaches)
      Sharing.watch(Part);
  }
  Error take(const Batch &Part) override {
    if (Part.Role != AccessBatch::Counted)
      Seen.SampleRate = SampleRate;
    Caches.try_emplace(Part.Cache, Seen).first->second.observe(Part);
    if (Part.EndsCache)
      Caches.erase(Part.Cache);
    return Error::success();
  }
  Error finish(RunResult &Result) override {
    Seen.Shared = Sharing.finish();
    // Another thread's allocations may have been taken after the misses.
    for (Loss &Lost : Seen.Lost)
      if (Result.Threads.Count > 1 && Lost.Allocator.Value == NoCall)
        Lost.Allocator.Value = Seen.Heap.find(Lost.Address);
    Result.Explained = explainMisses(Seen);
    return Error::success();
  }

private:
  Evidence Seen;
  SharingWatcher Sharing;
  uint64_t SampleRate;
  bool HasOwnCaches;
  std::map<unsigned, Observer> Caches;
};

} // namespace

Error carl::planFindings(Study &Trace, const Query &Asked) {
  if (!Asked.Explains)
    return Error::success();
  if (!Trace.file().hasAccesses())
    return fileError(Trace.file().name(), "is a profile, which does not tell "
                                          "why an access misses; give a trace");
  for (auto [Index, Level] : enumerate(Asked.Machine)) {
    if (Error E = CacheModel::checkSize(Level))
      return fileError(Trace.file().name(), toString(std::move(E)));
    if (Index && Level.ways() > LowerLevel::MaxWays)
      return createStringError("--machine: a level behind the first has at "
                               "most 4096 ways; give the ways of " +
                               formatSize(Level.bytes()));
  }
  Trace.result().Machine = Asked.Machine;
  Trace.add<Explainer>(Trace.result(), Asked);
  return Error::success();
}
