//===- Bursts.cpp - Analysing a part of a run -----------------------------===//
//
// At a rate of N, a run is cut into periods, and one Nth of each, drawn at
// random, is a burst that is counted. Periods grow with the run, so that a
// short one has many too. Its start is held back until it is known to have
// enough of them, and a run that ends before that is counted whole.
//
// A burst must find the cache as the whole run would have left it, and a large
// cache remembers further back than any warm-up of a useful length. But LRU's
// contents depend only on the order of each block's last access (Barr et al.,
// "Accelerating Multiprocessor Simulation with a Memory Timestamp Record"). So
// a gap is replaced by its digest, which has only those accesses:
//
//   gap      a b a c a b c a a        digest   b c a
//
// LRU's misses, their kinds and their distances are then exact in a burst. For
// other policies, the real accesses just before the burst follow the digest.
// A live run is told how long each gap is, and drops most of it undecoded.
//
// A burst has from 1,024 accesses to a million, and the draws are the same in
// every run. Under other policies or behind upper levels it has at least 64 for
// each line of the cache, and as many warm the cache before it. A gap's
// allocations are passed on too, and the last time that each call was made.
//
//===----------------------------------------------------------------------===//

#include "Bursts.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t EnoughBursts = 16;

Bursts::Bursts(uint64_t Rate, uint64_t Settling)
    : Rate(Rate), Settling(Settling) {
  plan();
}

void Bursts::plan() {
  constexpr uint64_t Shortest = 1 << 10, Longest = 1 << 20;
  // Longer gaps have shorter digests in all. Where digests are long, misses are
  // also common, and fewer bursts estimate them as well.
  uint64_t PeriodsSoFar = NumDigested > Now / Rate ? 96 : 256;
  uint64_t Length = std::max(
      Settling, std::clamp(Now / Rate / PeriodsSoFar, Shortest, Longest));
  BurstStart = PeriodEnd + Dice.below(Rate) * Length;
  BurstEnd = BurstStart + Length;
  uint64_t WarmUp = Settling ? std::max(Settling, Length / 4)
                             : std::min(Shortest, Length / 4);
  WarmUpStart = BurstStart - std::min(BurstStart, WarmUp);
  PeriodEnd += Rate * Length;
}

void Bursts::Gap::thin() {
  // A sparse table seldom needs a second probe.
  Met = DenseMap<uint64_t, uint64_t>(std::min(4 * Met.size(), 1U << 16));
  Access *Kept = Accesses.end();
  for (Access A : reverse(Accesses)) {
    uint64_t &Bits = Met[A.Block / 64], Own = uint64_t(1) << A.Block % 64;
    Kept[-1] = A;
    Kept -= !(Bits & Own);
    Bits |= Own;
  }
  Accesses.erase(Accesses.begin(), Kept);
  Thinned = Accesses.size();
}

void Bursts::Gap::add(const AccessBatch &Part) {
  append_range(Accesses, Part.Accesses);
  if (Accesses.size() > 4 * Thinned + (1 << 16))
    thin();
  if (!Part.Events.empty())
    Events = {{0, Part.Events.back().Scope, Part.Events.back().Iteration}};
  for (const SizeEvent &Event : Part.Sizes)
    Sizes[Event.Function] = {0, Event.Function, Event.Sizes};
  for (CallEvent Event : Part.Calls) {
    Event.Position = 0;
    Calls.add(Event);
  }
}

/// Passes on the digest of the thread of \p Part, if it has one.
Error Bursts::endGap(AccessBatch Part, TraceFile::Visitor Visit) {
  Gap &Own = Gaps[Part.Thread];
  if (Own.Accesses.empty())
    return Error::success();
  Own.thin();
  NumDigested += Own.Accesses.size();
  Own.Thinned = 0;
  std::vector<ScopeEvent> Events = std::exchange(Own.Events, {});
  auto Sizes = to_vector(make_second_range(Own.Sizes));
  Own.Sizes.clear();
  Part.Accesses = Own.Accesses;
  Part.Events = Events;
  Part.Sizes = Sizes;
  Own.Calls.thin();
  for (CallEvent &Event : Own.Calls.events())
    Event.Position = Own.Accesses.size();
  Part.Calls = Own.Calls.events();
  Part.Role = AccessBatch::Warming;
  Error Failure = Visit(Part);
  Own.Accesses.clear();
  Own.Calls.clear();
  return Failure;
}

Error Bursts::take(const AccessBatch &Part, TraceFile::Visitor Visit) {
  constexpr uint64_t LeastHeld = 1 << 20, MostHeld = 1 << 26;
  if (!Held)
    return sample(Part, Visit);
  if (Error E = Held->keep(Part))
    return E;
  NumHeld += Part.Accesses.size();
  if (NumHeld < std::clamp(EnoughBursts * PeriodEnd, LeastHeld, MostHeld))
    return Error::success();
  Replay Start = std::move(*Held);
  Held.reset();
  return Start.play(
      [&](const AccessBatch &Each) { return sample(Each, Visit); },
      Part.Program);
}

Error Bursts::finish(const TraceFile &File, const Catalog &Program,
                     TraceFile::Visitor Visit) {
  if (Held)
    return Held->play(Visit, Program);
  if (!NumBursts)
    return fileError(File.name(), "ended before the first burst of the sample; "
                                  "lower --sample, or drop it");
  if (NumBursts < EnoughBursts)
    File.warn("the estimates rest on only " + Twine(NumBursts) +
              " of the sample's bursts, and may be far off; lower --sample, or "
              "drop it");
  return Error::success();
}

Error Bursts::sample(const AccessBatch &Whole, TraceFile::Visitor Visit) {
  if (Whole.Role == AccessBatch::EndOfThread)
    Gaps.erase(Whole.Thread);
  if (Whole.Accesses.empty())
    return Visit(Whole);
  std::vector<ScopeEvent> Events;
  std::vector<SizeEvent> Sizes;
  std::vector<CallEvent> Calls;
  Now += Whole.Omitted;
  for (size_t Done = 0; Done != Whole.Accesses.size();) {
    if (Now == BurstEnd)
      plan();
    NumBursts += Now == BurstStart;
    uint64_t Until = Now < WarmUpStart  ? WarmUpStart
                     : Now < BurstStart ? BurstStart
                                        : BurstEnd;
    size_t Size = std::min<uint64_t>(Until - Now, Whole.Accesses.size() - Done);
    AccessBatch Part = Whole;
    if (Size != Whole.Accesses.size()) {
      Events.clear();
      Sizes.clear();
      Calls.clear();
      Whole.copyEvents(Done, Done + Size, /*To=*/0, Events, Sizes, Calls);
      Part.Accesses = Whole.Accesses.slice(Done, Size);
      Part.Events = Events;
      Part.Sizes = Sizes;
      Part.Calls = Calls;
    }
    Part.Role = Now < BurstStart ? AccessBatch::Warming : AccessBatch::Counted;
    if (Now < WarmUpStart)
      Gaps[Part.Thread].add(Part);
    else if (Error E = endGap(Part, Visit))
      return E;
    else if (Error E = Visit(Part))
      return E;
    Now += Size;
    Done += Size;
  }
  if (Whole.Gap)
    *Whole.Gap = WarmUpStart - std::min(Now, WarmUpStart);
  return Error::success();
}

namespace {
/// Scales counts one after another, so that their sum is scaled too.
class Scaler {
public:
  Scaler(uint64_t To, uint64_t From) : To(To), From(From), Owed(From / 2) {}

  void operator()(uint64_t &Count) {
    Owed += __uint128_t(Count) * To;
    Count = Owed / From;
    Owed %= From;
  }

private:
  uint64_t To, From;
  __uint128_t Owed;
};
} // namespace

static void scaleHistory(MissHistory &History, const Scaler &Fresh) {
  Scaler OverTime = Fresh, BySite = Fresh;
  for (MissHistory::Slice &Each : History.Slices) {
    Scaler{Fresh}(Each.End);
    OverTime(Each.Misses);
  }
  for (MissHistory::LastUse &Each : History.LastUses) {
    BySite(Each.Misses);
    // A digest is shorter than the gap that it stands for.
    Each.Interval = 0;
  }
}

void Bursts::scale(RunResult &Result) const {
  if (Held)
    return;
  const Scaler Fresh(Now, Result.Accesses);
  auto Scale = [&](auto &...Counts) { (Scaler(Fresh)(Counts), ...); };
  auto ScaleSites = [&](std::vector<uint64_t> &All) { for_each(All, Fresh); };
  Result.SampleRate = Rate;
  Scale(Result.Accesses, Result.Reaching, Result.UnlistedAccesses);
  ScaleSites(Result.SiteAccesses);
  ScaleSites(Result.SiteReaching);
  auto ScaleTraffic = [&](Traffic &Each) {
    for (auto Count : Traffic::Counts)
      Scale(Each.*Count);
  };
  for_each(Result.UpperTraffic, ScaleTraffic);
  for (PolicyResult &Row : Result.Results) {
    ScaleTraffic(Row.Stats);
    ScaleSites(Row.Stats.SiteMisses);
    if (auto &V = Row.Stats.Vacancy)
      Scale(V->Bypasses, V->Evictions, V->NoVacancy, V->MultipleVacancy);
    if (Row.History)
      scaleHistory(*Row.History, Fresh);
  }
  for (SiteCounts &Each : Result.Counts)
    ScaleSites(Each.BySite);
  if (Result.Explained)
    Result.Explained->forEachCount(Scale);
  if (!Result.Shown)
    return;

  auto Whole = std::make_shared<Profile>(*Result.Shown->Recorded);
  Whole->SampleRate = Rate;
  Scale(Whole->IssuedAccesses);
  Scaler Next = Fresh;
  for (SiteProfile &Site : Whole->Sites) {
    std::vector<Cell> Cells = Site.Cells.unpack();
    for (Cell &C : Cells) {
      uint64_t Sampled = C.Count;
      Next(C.Count);
      C.Slack = __uint128_t(C.Slack) * C.Count / Sampled;
    }
    Site.Cells = CellList(Cells);
  }
  Result.Shown->Recorded = std::move(Whole);
}
