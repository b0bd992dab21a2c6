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
#include "carl/Support/Files.h"
#include "llvm/ADT/DenseMap.h"

using namespace llvm;
using namespace carl;

/// Whether a difference, which wraps around, is -1, 0 or 1.
static bool isWithinOne(uint64_t Difference) { return Difference + 1 <= 2; }

void Walk::move(uint64_t From, uint64_t To) {
  Lowest = std::min(Lowest, To);
  Highest = std::max(Highest, To);
  if (From == None)
    return;
  uint64_t Move = To - From;
  if (isWithinOne(Move)) {
    ++Near;
    return;
  }
  ++Far;
  if (isWithinOne(Move - std::exchange(LastFar, Move))) {
    ++Repeated;
    RepeatedLines += double(std::min(Move, 0 - Move));
  }
}

double Walk::step() const {
  if (Far * 3 <= Accesses)
    return Accesses ? double(Near) / double(Accesses) : 0;
  return Repeated ? RepeatedLines / double(Repeated) : double(extent());
}

bool carl::areSameCalls(ArrayRef<SourceLocation> A,
                        ArrayRef<SourceLocation> B) {
  return std::equal(A.begin(), A.end(), B.begin(), B.end(),
                    [](const SourceLocation &X, const SourceLocation &Y) {
                      return X.Line == Y.Line && X.Column == Y.Column;
                    });
}

bool carl::areLoopCopies(const Site &A, const Site &B) {
  return A.Loop != B.Loop && A.Loop && B.Loop && A.Function == B.Function &&
         A.Location.Line && A.Location.Line == B.Location.Line &&
         A.Strides == B.Strides && areSameCalls(A.InlinedAt, B.InlinedAt);
}

namespace {

/// Follows one cache from cold, and adds what it sees to the evidence.
class Observer {
public:
  Observer(const CacheGeometry &Cache, bool IsBehind, Evidence &Result)
      : Result(Result), Capacity(Cache.Blocks), IsBehind(IsBehind) {}

  void observe(const Batch &Part);

private:
  struct LineHistory {
    /// Of the last access, or 0 if there was none.
    uint64_t Time = 0;
    /// The interval of the last visit, or 0 if that says nothing of the next.
    uint64_t Interval = 0;
    uint32_t Site = 0;
    /// Of the last miss.
    uint32_t MissSite : 31;
    uint32_t MissEndedLine : 1;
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
  struct SiteHistory {
    /// The time of the source of its last lost reuse.
    uint64_t SourceTime = 0;
    uint64_t Block = Walk::None;
  };
  struct Slot {
    size_t Index;
    /// The count of misses at which to look again at what lies in between.
    uint64_t NextSample;
  };

  void follow(uint32_t Site, uint64_t Block);
  void touchAll(const Batch &Part);
  Reach visit(Touch T, uint64_t Interval);
  void miss(Touch T, uint32_t Distance, Reach Span, const Catalog &Program);
  void lose(Touch T, uint32_t Distance, Reach Span);
  void sampleBetween(uint64_t Since, LostReuses &Lost);

  Evidence &Result;
  uint64_t Capacity;
  bool IsBehind;
  std::vector<LineHistory> Lines;
  std::vector<SiteClock> Clocks;
  std::vector<SiteHistory> Sites;
  /// By source, sink and class.
  DenseMap<uint64_t, Slot> Slots;
  uint64_t Now = 0;
  /// How many of Lines have been touched, wherever the batches are cut.
  size_t NumMet = 0;
  /// The lines that sampleBetween() has looked at.
  uint64_t Scanned = 0;
};

} // namespace

void Observer::observe(const Batch &Part) {
  Result.Sites.resize(Part.Program.Sites.size());
  Sites.resize(Part.Program.Sites.size());
  for (const Site &New : drop_begin(Part.Program.Sites, Clocks.size()))
    Clocks.emplace_back().Function = New.Function;
  Lines.resize(Part.Blocks.size());
  Result.IsSampled |= Part.Role != AccessBatch::Counted;
  if (!Part.IsWarmUp) {
    // An upper level hides most of a walk, so that is taken from the program.
    for (const Access &A : IsBehind ? Part.Issued : ArrayRef<Access>()) {
      follow(A.Site, A.Block);
      Result.Sites[A.Site].Path.count(1);
    }
    Result.Misses += count_if(
        Part.Misses, [&](uint32_t At) { return Part.Touches[At].isDemand(); });
    touchAll(Part);
  } else {
    for (Touch T : Part.Touches) {
      if (!T.isDemand())
        continue;
      NumMet = std::max<size_t>(NumMet, T.Block + 1);
      Lines[T.Block] = {++Now, 0, T.Site, T.Site, T.EndsLine};
      // Between bursts, a site's time and place must not seem to leap.
      if (Part.Role == AccessBatch::Counted)
        continue;
      Clocks[T.Site].Time = Now;
      Clocks[T.Site].Block = T.Block + 1;
      Sites[T.Site].Block = IsBehind ? Walk::None : Part.Blocks[T.Block];
    }
  }
  if (!Part.EndsCache)
    return;
  for (auto [Clock, Seen] : zip(Clocks, Result.Sites)) {
    Seen.Accesses += Clock.Accesses;
    Seen.LogGaps += Clock.LogGaps;
    Seen.Path.count(IsBehind ? 0 : Clock.Accesses);
  }
}

void Observer::follow(uint32_t Site, uint64_t Block) {
  if (uint64_t Last = std::exchange(Sites[Site].Block, Block); Last != Block)
    Result.Sites[Site].Path.move(Last, Block);
}

void Observer::touchAll(const Batch &Part) {
  ArrayRef<uint32_t> Misses = Part.Misses;
  auto PopMiss = [&] {
    return Misses.empty() ? nullptr : &Part.Touches[Misses.consume_front()];
  };
  const Touch *NextMiss = PopMiss(), *Last = Part.Touches.end() - 1;
  SiteClock *AllClocks = Clocks.data();
  LineHistory *AllLines = Lines.data();
  uint64_t Time = Now;
  for (const Touch &T : Part.Touches) {
    uint32_t Coming = std::min(&T + 24, Last)->Block;
    __builtin_prefetch(AllLines + Coming);
    __builtin_prefetch(Part.Blocks.data() + Coming);
    if (LLVM_UNLIKELY(!T.isDemand())) {
      NextMiss = &T == NextMiss ? PopMiss() : NextMiss;
      continue;
    }
    SiteClock &Clock = AllClocks[T.Site];
    LineHistory &Line = AllLines[T.Block];
    uint64_t Gap = ++Time - Clock.Time;
    Clock.Time = Time;
    if (LLVM_LIKELY(Clock.Accesses++))
      Clock.LogGaps += Log2_64(Gap | 1);
    else if (uint64_t &First = Result.Sites[T.Site].FirstTime; !First)
      First = Time;

    // A site that stays in its line makes no visit, and seldom misses.
    if (Clock.Block != T.Block + 1 || &T == NextMiss) {
      Clock.Block = T.Block + 1;
      Now = Time;
      if (!IsBehind)
        follow(T.Site, Part.Blocks[T.Block]);
      uint64_t Interval = Time - Line.Time;
      Reach Span = !Line.Time || Interval > 2 * Gap ? visit(T, Interval)
                                                    : Reach::Iteration;
      if (&T == NextMiss) {
        miss(T, Part.Distances[&T - Part.Touches.data()], Span, Part.Program);
        NextMiss = PopMiss();
      }
    }
    Line.Time = Time;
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

void Observer::miss(Touch T, uint32_t Distance, Reach Span,
                    const Catalog &Program) {
  SiteEvidence &Seen = Result.Sites[T.Site];
  LineHistory &Line = Lines[T.Block];
  ++Seen.Misses;
  // Behind a prefetcher, not every first touch misses.
  Seen.Cold += !Line.Time;
  if (Line.Time) {
    lose(T, Distance, Span);
    if (Line.MissSite == T.Site ||
        (Clocks[Line.MissSite].Function == Clocks[T.Site].Function &&
         areLoopCopies(Program.Sites[Line.MissSite], Program.Sites[T.Site]))) {
      ++Seen.Repeats;
      Seen.Shifts += Line.MissEndedLine != T.EndsLine;
    }
  }
  Line.MissSite = T.Site;
  Line.MissEndedLine = T.EndsLine;
}

void Observer::lose(Touch T, uint32_t Distance, Reach Span) {
  constexpr uint64_t FirstSample = 32, FreeScans = 1 << 20;
  const LineHistory &Line = Lines[T.Block];
  bool IsConflict = Distance <= Capacity;
  unsigned Class = (Log2_32(Distance) * 4 + unsigned(Span)) * 2 + IsConflict;
  // Past the limit, a sink's new sources all count as the first of them.
  constexpr size_t MaxPairs = 1 << 19;
  auto KeyFrom = [&](uint64_t Source) {
    return Source << 36 | uint64_t(T.Site) << 8 | Class;
  };
  uint64_t Key = KeyFrom(Line.Site);
  if (Result.Lost.size() >= MaxPairs && !Slots.contains(Key)) {
    Key = KeyFrom(1 << 27);
    Result.JoinsSources = true;
  }
  auto [It, IsNew] =
      Slots.try_emplace(Key, Slot{Result.Lost.size(), FirstSample});
  if (IsNew)
    Result.Lost.push_back({Line.Site, T.Site, Span, IsConflict});
  LostReuses &Lost = Result.Lost[It->second.Index];
  ++Lost.Misses;
  Lost.InOrder +=
      Line.Time > std::exchange(Sites[T.Site].SourceTime, Line.Time);
  Lost.DistanceSum += Distance;
  Lost.IntervalSum += double(Now - Line.Time);
  // A sample looks at every line, so samples may cost only as much as the pass.
  if (Lost.Misses >= It->second.NextSample && Scanned < Now + FreeScans) {
    It->second.NextSample = 8 * Lost.Misses;
    sampleBetween(Line.Time, Lost);
  }
}

void Observer::sampleBetween(uint64_t Since, LostReuses &Lost) {
  Scanned += NumMet;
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
  explicit Explainer(const RunResult &Result)
      : Analysis(UsesMissDistances), Cache(Result.Cache),
        IsBehind(Result.isFiltered()), Seen{Result.Program} {}

  Error take(const Batch &Part) override {
    Caches.try_emplace(Part.Cache, Cache, IsBehind, Seen)
        .first->second.observe(Part);
    if (Part.EndsCache)
      Caches.erase(Part.Cache);
    return Error::success();
  }
  Error finish(RunResult &Result) override {
    Result.Explained = explainMisses(Seen, Cache);
    return Error::success();
  }

private:
  CacheGeometry Cache;
  bool IsBehind;
  Evidence Seen;
  std::map<unsigned, Observer> Caches;
};

} // namespace

Error carl::planFindings(Study &Trace, const Query &Asked) {
  if (!Asked.Explains)
    return Error::success();
  if (!Trace.file().hasAccesses())
    return fileError(Trace.file().name(), "is a profile, which does not tell "
                                          "why an access misses; give a trace");
  Trace.add<Explainer>(Trace.result());
  return Error::success();
}
