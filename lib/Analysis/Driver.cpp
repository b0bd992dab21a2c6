//===- Driver.cpp - One pass over the accesses, for all analyses ----------===//
//
// Reading a trace, numbering its blocks and simulating LRU cost as much as most
// analyses, so the driver does each once for them all. It is handed the
// accesses and never asks for any again, so they may as well come from a
// running program.
//
// Accesses go through three stages, a chunk at a time. While the caller fills
// chunk 3, one task prepares chunk 2 and each analysis takes chunk 1:
//
//   fill      3      copy what the caller gives, and cut it at the warm-up
//   prepare   2      upper levels, block numbers, LRU, its distances, lower
//   levels analyse   1 1 1  a task for each analysis
//
// If nothing needs the accesses themselves, they are numbered in place of being
// copied, which is much quicker while the processor still has them at hand.
//
// Then all wait for each other, and the chunks move on. Every analysis sees the
// same batches in the same order however many cores there are.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Driver.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/Stacks.h"
#include "carl/Cache/UpperLevels.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

/// Enough for the work on a chunk to outweigh waking a thread.
static constexpr size_t ChunkSize = 1 << 16;

struct AnalysisDriver::Chunk {
  bool IsInUse = false;
  bool IsWarmUp = false;
  AccessBatch::RoleKind Role = AccessBatch::Counted;
  bool EndsWarmUp = false;
  bool EndsBurst = false;
  bool EndsCache = false;
  size_t NumIssued = 0;
  AccessList Issued;
  /// Where in Issued the turn of each thread ends, and that thread.
  std::vector<std::pair<size_t, unsigned>> Turns;
  std::vector<ScopeEvent> Events;
  std::vector<SizeEvent> Sizes;
  std::vector<CallEvent> Calls;
  SmallVector<LineSpan, 0> Spans;

  AccessList Passed;
  SmallVector<Touch, 0> Touches;
  /// Only if the cache has a prefetcher of its own.
  SmallVector<Touch, 0> Arrivals;
  std::vector<uint32_t> Misses;
  std::vector<MissFate> Fates;
  SmallVector<uint32_t, 0> Distances;
  CacheStats LRUStats;
};

/// One cache under study.
struct AnalysisDriver::Lane {
  unsigned Number = 0;
  uint64_t Issued = 0;
  Chunk Filling, Preparing, Analysing;

  /// By thread.
  std::map<unsigned, UpperLevels> Upper;
  /// Their sums when the last warm-up or burst ended.
  std::vector<Traffic> UpperBefore;
  BlockNumbering Numbers;
  /// A copy of its blocks, which stays still while analyses read it.
  std::vector<uint64_t> Blocks;
  Outflow Missed = Outflow::ofMisses();
  std::unique_ptr<CacheModel> LRU;
  LRUStack Stack;
  std::optional<LowerLevels> Lower;

  bool isWarmingUp(uint64_t WarmUp) const {
    return Issued < WarmUp || Filling.Role != AccessBatch::Counted;
  }
};

AnalysisDriver::AnalysisDriver(RunResult &Result, uint64_t WarmUp,
                               std::vector<std::unique_ptr<Analysis>> Analyses)
    : Result(Result), WarmUp(WarmUp) {
  for (std::unique_ptr<Analysis> &Each : Analyses) {
    Uses |= Each->Uses;
    Jobs.push_back({std::move(Each)});
  }
  if (Result.isFiltered())
    Uses |= Analysis::UsesAccesses;
  Result.Program = {};
  Result.WarmUp = Result.Accesses = Result.Reaching = Result.Ticks = 0;
  Result.SiteAccesses = Result.SiteReaching = {};
  Result.UpperTraffic.assign(Result.Upper.Levels.size(), {});
}

AnalysisDriver::~AnalysisDriver() { consumeError(wait()); }

/// Moves each event to its place among the accesses that get past.
void AnalysisDriver::passUpperLevels(Lane &Cache, Chunk &Part) {
  size_t Done = 0;
  auto Turn = Part.Turns.begin();
  auto PassUntil = [&](size_t Position) {
    while (Done != Position) {
      size_t End = std::min(Position, Turn->first);
      Cache.Upper
          .try_emplace(Turn->second, Result.Upper, Result.Memory,
                       Result.Cache.LineSize)
          .first->second.pass(ArrayRef(Part.Issued).slice(Done, End - Done),
                              Result.Program, Part.Passed);
      Done = End;
      Turn += Done == Turn->first;
    }
  };
  auto NextCall = Part.Calls.begin();
  auto MoveCalls = [&](size_t Until) {
    for (; NextCall != Part.Calls.end() && NextCall->Position <= Until;
         ++NextCall) {
      PassUntil(NextCall->Position);
      NextCall->Position = Part.Passed.size();
    }
  };
  auto Move = [&](auto &Event) {
    MoveCalls(Event.Position);
    PassUntil(Event.Position);
    Event.Position = Part.Passed.size();
  };
  Part.Passed.clear();
  forEachEvent(Part, Move, Move);
  MoveCalls(Part.Issued.size());
  PassUntil(Part.Issued.size());

  if (!Part.EndsWarmUp && !Part.EndsBurst && !Part.EndsCache)
    return;
  std::vector<Traffic> Sums(Result.UpperTraffic.size());
  for (const UpperLevels &Each : make_second_range(Cache.Upper))
    Each.addTo(Sums);
  Cache.UpperBefore.resize(Sums.size());
  if (!Part.IsWarmUp)
    for (auto [Counted, Sum, Before] :
         zip_equal(Result.UpperTraffic, Sums, Cache.UpperBefore)) {
      Counted += Sum;
      Counted -= Before;
    }
  Cache.UpperBefore = std::move(Sums);
}

void AnalysisDriver::prepare(Lane &Cache) {
  Chunk &Part = Cache.Preparing;
  bool IsBehind = Result.isFiltered();
  if (IsBehind)
    passUpperLevels(Cache, Part);
  bool IsNumbered = !uses(Analysis::UsesAccesses);
  if (!IsNumbered)
    Cache.Numbers.number(IsBehind ? Part.Passed : Part.Issued, Part.Touches);
  ArrayRef<Touch> Touches = Part.Touches;

  ArrayRef<Touch> Arrivals = Touches;
  if (Result.Memory.endsInPrefetcher()) {
    Part.Arrivals.clear();
    copy_if(Touches, std::back_inserter(Part.Arrivals),
            [](Touch T) { return !T.isOwn(); });
    Arrivals = Part.Arrivals;
  }
  if (Part.Role == AccessBatch::Counted) {
    Result.Ticks += Arrivals.size();
    Result.WarmUp += Part.IsWarmUp ? Part.NumIssued : 0;
  }
  if (!Part.IsWarmUp) {
    Result.Accesses += Part.NumIssued;
    Result.Reaching += Arrivals.size();
    for (Touch T : Arrivals)
      ++Result.SiteReaching[T.Site];
    if (IsBehind)
      for (const Access &A : Part.Issued)
        ++Result.SiteAccesses[A.Site];
  }

  if (uses(Analysis::UsesDistances) || uses(Analysis::UsesMissDistances))
    Part.Distances.resize_for_overwrite(Touches.size());
  if (uses(Analysis::UsesDistances))
    Cache.Stack.access(Touches, Part.Distances.data());
  if (!Cache.LRU)
    return;
  TouchBatch All = {Touches,
                    {},
                    IsNumbered ? ArrayRef(Cache.Blocks)
                               : Cache.Numbers.blocks(),
                    Result.Program};
  Cache.LRU->simulate(All);
  if (Part.EndsWarmUp || Part.EndsBurst || Part.EndsCache)
    Part.LRUStats = Cache.LRU->stats();
  Cache.Missed.locateMisses(Touches, Part.Misses);
  if (Cache.Lower)
    Cache.Lower->serve(All, Part.Misses, Part.IsWarmUp, Part.Fates);
  if (uses(Analysis::UsesMissDistances) && !uses(Analysis::UsesDistances))
    Cache.Stack.access(
        Touches, Part.IsWarmUp ? ArrayRef<uint32_t>() : ArrayRef(Part.Misses),
        Part.Distances.data());
}

void AnalysisDriver::analyse(const Lane &Cache, Job &Each) {
  const Chunk &Part = Cache.Analysing;
  auto Start = std::chrono::steady_clock::now();
  if (Error E = Each.Work->take(
          {{Part.Touches, Part.Events, Cache.Blocks, Result.Program,
            Part.Sizes},
           Cache.Number,
           Result.Memory.endsInPrefetcher() ? Part.Arrivals : Part.Touches,
           Result.isFiltered() ? Part.Passed : Part.Issued,
           Part.Issued,
           Part.IsWarmUp,
           Part.Role,
           Part.EndsWarmUp,
           Part.EndsBurst,
           Part.EndsCache,
           Part.LRUStats,
           Part.Misses,
           Part.Distances,
           Part.Spans,
           Part.Calls,
           Part.Fates}))
    Each.Failure.emplace(std::move(E));
  Each.LastTime = std::chrono::steady_clock::now() - Start;
}

Error AnalysisDriver::wait() {
  Pool.wait();
  Error Failure = Error::success();
  for (Job &Each : Jobs)
    if (std::optional<Error> Own = std::exchange(Each.Failure, std::nullopt))
      Failure = joinErrors(std::move(Failure), std::move(*Own));
  return Failure;
}

template <typename T>
static void catchUp(std::vector<T> &Copy, ArrayRef<T> Original) {
  if (Copy.size() < Original.size())
    append_range(Copy, Original.drop_front(Copy.size()));
}

Error AnalysisDriver::advance(Lane &Cache, const Catalog &Program) {
  if (Error E = wait())
    return E;
  // Nothing else is running, so what the stages share can grow.
  if (Cache.Filling.EndsCache)
    Result.Program = Program;
  catchUp<FunctionId>(Result.Program.Functions, Program.Functions);
  catchUp<Site>(Result.Program.Sites, Program.Sites);
  catchUp<Scope>(Result.Program.Scopes, Program.Scopes);
  catchUp<SourceLoop>(Result.Program.Loops, Program.Loops);
  catchUp<Call>(Result.Program.Calls, Program.Calls);
  Result.SiteAccesses.resize(Program.Sites.size());
  Result.SiteReaching.resize(Program.Sites.size());
  catchUp(Cache.Blocks, Cache.Numbers.blocks());
  Result.Footprint = std::max<uint64_t>(Result.Footprint, Cache.Blocks.size());
  if (Result.Footprint > BlockNumbering::MaxBlocks)
    return fileError(Result.Source,
                     "touches more than 2^30 blocks; simulate a part of it");

  std::swap(Cache.Analysing, Cache.Preparing);
  std::swap(Cache.Preparing, Cache.Filling);
  Chunk &Next = Cache.Filling;
  Next.IsInUse = Next.EndsWarmUp = Next.EndsBurst = Next.EndsCache = false;
  Next.Role = Cache.Preparing.Role;
  Next.NumIssued = 0;
  Next.Touches.clear();
  Next.Issued.clear();
  Next.Turns.clear();
  Next.Events.clear();
  Next.Sizes.clear();
  Next.Calls.clear();
  Next.Spans.clear();

  // A sample's bursts are often too short for it.
  bool IsWorthThreads =
      Cache.Issued >= ChunkSize && Pool.getMaxConcurrency() > 1 &&
      Cache.Preparing.NumIssued + Cache.Analysing.NumIssued >= ChunkSize;
  auto Start = [&](auto Task) {
    IsWorthThreads ? void(Pool.async(Task)) : Task();
  };
  if (Cache.Preparing.IsInUse)
    Start([this, &Cache] { prepare(Cache); });
  if (!Cache.Analysing.IsInUse)
    return Error::success();
  // With the slowest first, the threads finish at about the same time.
  auto Order = to_vector(make_pointer_range(Jobs));
  sort(Order, [](Job *A, Job *B) { return A->LastTime > B->LastTime; });
  for (Job *Each : Order)
    Start([this, &Cache, Each] { analyse(Cache, *Each); });
  return Error::success();
}

Error AnalysisDriver::feed(const AccessBatch &Part) {
  unsigned Number = Result.Threads.IsShared ? Part.Process : Part.Thread;
  if (Part.Accesses.empty()) {
    bool Ends =
        Part.Role == (Result.Threads.IsShared ? AccessBatch::EndOfProcess
                                              : AccessBatch::EndOfThread);
    return Ends && Lanes.count(Number) ? endCache(Number, Part.Program)
                                       : Error::success();
  }
  for (Job &Each : Jobs)
    Each.Work->watch(Part);
  if (Lanes.empty())
    if (Error E = UpperLevels::check(Result.Upper, Result.Memory,
                                     Result.Cache.LineSize))
      return fileError(Result.Source, toString(std::move(E)));
  std::unique_ptr<Lane> &Cache = Lanes[Number];
  if (!Cache) {
    Cache = std::make_unique<Lane>();
    Cache->Number = Number;
    if (uses(Analysis::UsesFates) && !Result.Machine.empty())
      Cache->Lower.emplace(Result.Machine, SharedLevels[Part.Process]);
    CacheConfig Config = {Result.Cache};
    if (uses(Analysis::UsesMisses))
      Config.Below = &Cache->Missed;
    if (uses(Analysis::UsesLRU))
      Cache->LRU = createLRU(Config);
  }
  if (Chunk &Last = Cache->Filling; Last.Role != Part.Role) {
    Last.IsInUse = true;
    Last.IsWarmUp = Last.Role != AccessBatch::Counted;
    Last.EndsBurst = !Last.IsWarmUp;
    Last.EndsWarmUp = Last.IsWarmUp;
    if (Error E = advance(*Cache, Part.Program))
      return E;
    Cache->Filling.Role = Part.Role;
  }
  for (size_t Done = 0; Done != Part.Accesses.size();) {
    Chunk &Into = Cache->Filling;
    Into.IsInUse = true;
    Into.IsWarmUp = Cache->isWarmingUp(WarmUp);
    uint64_t Size = Part.Accesses.size() - Done;
    if (Cache->Issued < WarmUp)
      Size = std::min(Size, WarmUp - Cache->Issued);
    Part.copyEvents(Done, Done + Size, Into.NumIssued, Into.Events, Into.Sizes,
                    Into.Calls);
    if (uses(Analysis::UsesAccesses))
      append_range(Into.Issued, Part.Accesses.slice(Done, Size));
    else
      Cache->Numbers.number(Part.Accesses.slice(Done, Size), Into.Touches);
    if (uses(Analysis::UsesSpans) && !Result.isFiltered()) {
      Into.Spans.resize_for_overwrite(Into.NumIssued + Size);
      transform(Part.Accesses.slice(Done, Size), &Into.Spans[Into.NumIssued],
                [](const Access &A) {
                  return LineSpan{uint8_t(A.First), uint8_t(A.Last)};
                });
    }
    Into.Turns.emplace_back(Into.NumIssued += Size, Part.Thread);
    Done += Size;
    Cache->Issued += Size;
    Into.EndsWarmUp = Cache->Issued == WarmUp;
    if (Into.EndsWarmUp || Into.NumIssued + Into.Events.size() +
                                   Into.Sizes.size() + Into.Calls.size() >=
                               ChunkSize)
      if (Error E = advance(*Cache, Part.Program))
        return E;
  }
  return Error::success();
}

Error AnalysisDriver::endCache(unsigned Number, const Catalog &Program) {
  Lane &Cache = *Lanes[Number];
  Cache.Filling.IsInUse = Cache.Filling.EndsCache = true;
  Cache.Filling.IsWarmUp = Cache.isWarmingUp(WarmUp);
  while (!Cache.Analysing.EndsCache)
    if (Error E = advance(Cache, Program))
      return E;
  Error Failure = wait();
  Lanes.erase(Number);
  return Failure;
}

Error AnalysisDriver::finish(const Catalog &Program) {
  while (!Lanes.empty())
    if (Error E = endCache(Lanes.begin()->first, Program))
      return E;
  if (!Result.isFiltered())
    Result.SiteAccesses = Result.SiteReaching;
  for (Job &Each : Jobs)
    if (Error E = std::exchange(Each.Work, nullptr)->finish(Result))
      return E;
  return Error::success();
}
