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
#include "llvm/ADT/MapVector.h"

using namespace llvm;
using namespace carl;

/// Whether a difference, which wraps around, is -1, 0 or 1.
static bool isWithinOne(uint64_t Difference) { return Difference + 1 <= 2; }

void Walk::add(uint64_t Block) {
  uint64_t Move = Block - std::exchange(Last, Block);
  if (Accesses++ && !Move)
    return;
  Lowest = std::min(Lowest, Block);
  Highest = std::max(Highest, Block);
  if (Accesses == 1)
    return;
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
  Observer(const CacheGeometry &Cache, Evidence &Result)
      : Result(Result), Capacity(Cache.Blocks) {}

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
  struct SiteClock {
    uint64_t Time = 0;
    /// The time of the source of its last lost reuse.
    uint64_t SourceTime = 0;
  };
  struct Slot {
    size_t Index;
    /// The count of misses at which to look again at what lies in between.
    uint64_t NextSample;
  };

  void touch(Touch T, uint32_t Distance, bool IsMiss, const Catalog &Program);
  void lose(Touch T, uint32_t Distance, Reach Span);
  void sampleBetween(uint64_t Since, LostReuses &Lost);

  Evidence &Result;
  uint64_t Capacity;
  std::vector<LineHistory> Lines;
  std::vector<SiteClock> Clocks;
  DenseMap<std::pair<uint64_t, unsigned>, Slot> Slots;
  uint64_t Now = 0;
  /// The lines that sampleBetween() has looked at.
  uint64_t Scanned = 0;
};

} // namespace

void Observer::observe(const Batch &Part) {
  Result.Sites.resize(Part.Program.Sites.size());
  Clocks.resize(Part.Program.Sites.size());
  Lines.resize(Part.Blocks.size());
  if (Part.IsWarmUp) {
    for (Touch T : Part.Touches)
      if (!T.IsWriteBack)
        Lines[T.Block] = {++Now, 0, T.Site, T.Site, T.EndsLine};
    return;
  }
  // An upper level hides most of a walk, so that is taken from the program.
  for (const Access &A : Part.Issued)
    Result.Sites[A.Site].Path.add(A.Block);

  Result.Misses += Part.Misses.size();
  ArrayRef<uint32_t> Pending = Part.Misses;
  for (auto [At, T] : enumerate(Part.Touches)) {
    bool IsMiss = !Pending.empty() && Pending.front() == At;
    Pending = Pending.drop_front(IsMiss);
    if (!T.IsWriteBack)
      touch(T, Part.Distances[At], IsMiss, Part.Program);
  }
}

void Observer::touch(Touch T, uint32_t Distance, bool IsMiss,
                     const Catalog &Program) {
  SiteEvidence &Seen = Result.Sites[T.Site];
  LineHistory &Line = Lines[T.Block];
  ++Now;
  uint64_t Gap = Now - std::exchange(Clocks[T.Site].Time, Now);
  if (Seen.Accesses++)
    Seen.LogGaps += Log2_64(Gap);
  else
    Seen.FirstTime = Now;

  uint64_t Interval = Now - Line.Time;
  Reach Span = Reach::Iteration;
  if (!Line.Time) {
    ++Seen.Visits;
    ++Seen.Cold;
  } else if (Interval > 2 * Gap) {
    ++Seen.Visits;
    ++Seen.Returns[std::min<size_t>(Log2_64(Interval),
                                    Seen.Returns.size() - 1)];
    Span = Line.Interval && Interval > 3 * Line.Interval ? Reach::Outer
                                                         : Reach::Inner;
    bool IsLocal =
        Program.Sites[Line.Site].Function == Program.Sites[T.Site].Function;
    Line.Interval = IsLocal ? Interval : 0;
  }

  if (IsMiss) {
    ++Seen.Misses;
    if (Line.Time) {
      lose(T, Distance, Span);
      if (Line.MissSite == T.Site ||
          areLoopCopies(Program.Sites[Line.MissSite], Program.Sites[T.Site])) {
        ++Seen.Repeats;
        Seen.Shifts += Line.MissEndedLine != T.EndsLine;
      }
    }
    Line.MissSite = T.Site;
    Line.MissEndedLine = T.EndsLine;
  }
  Line.Time = Now;
  Line.Site = T.Site;
}

void Observer::lose(Touch T, uint32_t Distance, Reach Span) {
  constexpr uint64_t FirstSample = 32, FreeScans = 1 << 20;
  const LineHistory &Line = Lines[T.Block];
  bool IsConflict = Distance <= Capacity;
  unsigned Class = (Log2_32(Distance) * 4 + unsigned(Span)) * 2 + IsConflict;
  // Past the limit, a sink's new sources all count as the first of them.
  constexpr size_t MaxPairs = 1 << 19;
  uint64_t Pair = uint64_t(Line.Site) << 32 | T.Site;
  if (Result.Lost.size() >= MaxPairs && !Slots.contains({Pair, Class})) {
    Pair = uint64_t(INT32_MAX) << 32 | T.Site;
    Result.JoinsSources = true;
  }
  auto [It, IsNew] =
      Slots.try_emplace({Pair, Class}, Slot{Result.Lost.size(), FirstSample});
  if (IsNew)
    Result.Lost.push_back({Line.Site, T.Site, Span, IsConflict});
  LostReuses &Lost = Result.Lost[It->second.Index];
  ++Lost.Misses;
  Lost.InOrder +=
      Line.Time > std::exchange(Clocks[T.Site].SourceTime, Line.Time);
  Lost.DistanceSum += Distance;
  Lost.IntervalSum += double(Now - Line.Time);
  // A sample looks at every line, so samples may cost only as much as the pass.
  if (Lost.Misses >= It->second.NextSample && Scanned < Now + FreeScans) {
    It->second.NextSample = 8 * Lost.Misses;
    sampleBetween(Line.Time, Lost);
  }
}

void Observer::sampleBetween(uint64_t Since, LostReuses &Lost) {
  Scanned += Lines.size();
  MapVector<uint32_t, uint32_t> BySite;
  for (const LineHistory &Line : Lines)
    if (Line.Time > Since)
      ++BySite[Line.Site];
  // With many sites, one with few lines passes them on to the next.
  uint32_t Step = BySite.size() / 256 + 1, Owed = 0;
  Lost.Between.clear();
  for (auto [Site, Count] : BySite) {
    Owed += Count;
    if (Owed >= Step)
      Lost.Between.emplace_back(Site, std::exchange(Owed, 0));
  }
}

namespace {

class Explainer final : public Analysis {
public:
  explicit Explainer(const RunResult &Result)
      : Analysis(UsesMisses | UsesDistances), Cache(Result.Cache),
        Seen{Result.Program} {}

  Error take(const Batch &Part) override {
    Caches.try_emplace(Part.Cache, Cache, Seen).first->second.observe(Part);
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
