//===- Judge.cpp - Scoring leases by simulation ---------------------------===//

#include "Judge.h"
#include "llvm/Support/Parallel.h"

using namespace llvm;
using namespace carl;

/// Runs the chunks of a trace under one assignment.
class Judge::Player {
public:
  Player(const Judge &Owner, const Assignment &Leases)
      : Owner(Owner), Leases(Leases), Rows(Owner.Trace.Program.Sites.size()) {
    for (auto [Site, Value] : enumerate(Leases.Sites))
      set(Site, Value);
  }

  /// Returns the work done. A miss takes about as long as a dozen hits.
  uint64_t play(unsigned Chunk, LeaseCache &Cache) {
    uint64_t Work = 0, Misses = Cache.misses();
    for (const Piece &Part : Owner.Chunks[Chunk]) {
      load(Part.Table);
      Cache.run(Part.Touches, Rows);
      Work += Part.Touches.size();
    }
    return Work + 12 * (Cache.misses() - Misses);
  }

private:
  void set(uint32_t Site, const Lease &Value) {
    Rows[Owner.TraceSites[Site]] = {Value, Owner.Config.ProbabilityBits};
  }
  void load(size_t Table) {
    if (Table == Loaded)
      return;
    if (Loaded)
      for (const auto &Row : Leases.Tables[Loaded - 1].Sites)
        set(Row.first, Leases.Sites[Row.first]);
    Loaded = Table;
    if (Table)
      for (const auto &[Site, Value] : Leases.Tables[Table - 1].Sites)
        set(Site, Value);
  }

  const Judge &Owner;
  const Assignment &Leases;
  std::vector<LeaseRow> Rows;
  size_t Loaded = 0;
};

Judge::Judge(const MemoryTrace &Trace, CacheConfig Config,
             const Catalog &Program, const Assignment &Shape, Effort &Budget)
    : Trace(Trace), Config(Config), Budget(Budget) {
  std::unordered_map<uint64_t, uint32_t> SiteByKey;
  for (size_t Site = 0; Site != Trace.Program.Sites.size(); ++Site)
    SiteByKey[Trace.Program.siteKey(Site)] = Site;
  for (size_t Site = 0; Site != Program.Sites.size(); ++Site)
    TraceSites.push_back(SiteByKey[Program.siteKey(Site)]);

  std::map<std::pair<uint64_t, uint64_t>, size_t> TableAt;
  for (auto [Index, Table] : enumerate(Shape.Tables))
    TableAt[{Program.scopeKey(Table.Scope),
             Program.Scopes[Table.Scope - 1].FirstIteration}] = Index + 1;
  std::vector<uint64_t> ScopeKeys = {0};
  while (ScopeKeys.size() <= Trace.Program.Scopes.size())
    ScopeKeys.push_back(Trace.Program.scopeKey(ScopeKeys.size()));

  ArrayRef<Mark> Marks = Trace.Marks;
  size_t Done = 0, Table = 0;
  for (unsigned Chunk = 0; Chunk != NumChunks; ++Chunk) {
    auto CutAt = [&](size_t End) {
      if (End != Done)
        Chunks[Chunk].push_back(
            {ArrayRef(Trace.Touches).slice(Done, End - Done), Table});
      Done = End;
    };
    size_t End = Trace.Touches.size() * (Chunk + 1) / NumChunks;
    while (!Marks.empty() && Marks.front().Position < End) {
      const Mark &M = Marks.consume_front();
      auto Next = TableAt.find({ScopeKeys[M.Scope], M.Iteration});
      if (Next != TableAt.end() && Next->second != Table) {
        CutAt(M.Position);
        Table = Next->second;
      }
    }
    CutAt(End);
  }
}

Judge::Window Judge::windowOf(size_t Table, uint32_t Site) {
  if (Windows.empty()) {
    // What a lease leaves in the cache matters for a while after it is given.
    constexpr unsigned Aftermath = 2;
    std::vector<const Piece *> SeenIn(Trace.Program.Sites.size());
    for (unsigned Chunk = 0; Chunk != NumChunks; ++Chunk) {
      for (const Piece &Part : Chunks[Chunk]) {
        for (Touch T : Part.Touches) {
          if (std::exchange(SeenIn[T.Site], &Part) == &Part)
            continue;
          Window &W = Windows[{Part.Table, uint32_t(T.Site)}];
          W = {std::min(W.Begin, Chunk),
               std::min(Chunk + 1 + Aftermath, NumChunks)};
        }
      }
    }
  }
  return Windows.lookup({Table, TraceSites[Site]});
}

LeaseCache Judge::coldCache(const Assignment &Leases, uint64_t Seed) const {
  LeaseCache Cache({Config.Cache, Seed}, Leases.Evict);
  Cache.skipVacancyCount();
  Cache.extend(Trace.batch());
  return Cache;
}

std::vector<uint64_t> Judge::score(ArrayRef<Assignment> Candidates,
                                   uint64_t Seed) const {
  std::vector<uint64_t> Misses(Candidates.size()), Work(Candidates.size());
  parallelFor(0, Candidates.size(), [&](size_t I) {
    LeaseCache Cache = coldCache(Candidates[I], Seed);
    Player Run(*this, Candidates[I]);
    for (unsigned Chunk = 0; Chunk != NumChunks; ++Chunk)
      Work[I] += Run.play(Chunk, Cache);
    Misses[I] = Cache.misses();
  });
  Budget.spend(sum_of(Work));
  return Misses;
}

bool Judge::improve(Assignment &Current, ArrayRef<Assignment> Variants,
                    Window Where, uint64_t Margin) {
  if (Variants.empty() || Where.Begin >= Where.End)
    return false;
  if (Checkpoints.empty())
    Checkpoints.push_back(coldCache(Current, SearchSeed));
  for (Player Run(*this, Current); Checkpoints.size() <= Where.End;) {
    LeaseCache Next = Checkpoints.back();
    Budget.spend(Run.play(Checkpoints.size() - 1, Next));
    Checkpoints.push_back(std::move(Next));
  }

  // A variant that falls this far behind seldom catches up.
  uint64_t ToBeat = Checkpoints[Where.End].misses();
  uint64_t Hopeless = (ToBeat - Checkpoints[Where.Begin].misses()) / 200 + 30;
  std::vector<uint64_t> Misses(Variants.size(), UINT64_MAX),
      Work(Variants.size());
  parallelFor(0, Variants.size(), [&](size_t I) {
    LeaseCache Cache = Checkpoints[Where.Begin];
    Player Run(*this, Variants[I]);
    // Setting up costs something however short the trace is.
    Work[I] = 20000 + Trace.Blocks.size() + 16 * TraceSites.size();
    for (unsigned Chunk = Where.Begin; Chunk != Where.End; ++Chunk) {
      Work[I] += Run.play(Chunk, Cache);
      if (Cache.misses() > Checkpoints[Chunk + 1].misses() + Hopeless)
        return;
    }
    Misses[I] = Cache.misses();
  });
  Budget.spend(sum_of(Work));

  auto Best = min_element(Misses);
  if (*Best >= ToBeat || ToBeat - *Best <= Margin)
    return false;
  Current = Variants[Best - Misses.begin()];
  Checkpoints.erase(Checkpoints.begin() + Where.Begin + 1, Checkpoints.end());
  return true;
}
