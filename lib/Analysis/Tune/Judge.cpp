//===- Judge.cpp - Scoring leases by simulation ---------------------------===//
//
// A search simulates thousands of assignments that differ from the current one
// in a single lease. Most of the run is then the same for both, so the judge
// cuts the trace into 64 chunks and keeps a copy of the cache at the start of
// each.
//
// Say a site runs only in chunks 10 to 19. A change to its lease is simulated
// from the copy at chunk 10 until a little after chunk 19, and compared with
// the current assignment's misses at that point. A variant that falls well
// behind is dropped early. When one wins, the copies after chunk 10 are stale,
// and are made again as they are needed.
//
//===----------------------------------------------------------------------===//

#include "Judge.h"
#include "llvm/Support/Parallel.h"

using namespace llvm;
using namespace carl;

Judge::Judge(const MemoryTrace &Trace, CacheConfig Config,
             const Catalog &Program, const Assignment &Shape, Effort &Budget)
    : Trace(Trace), Config(std::move(Config)), Budget(Budget),
      Rules(Program, Shape) {
  std::unordered_map<uint64_t, uint32_t> SiteByKey;
  for (size_t Site = 0; Site != Trace.Program.Sites.size(); ++Site)
    SiteByKey[Trace.Program.siteKey(Site)] = Site;
  for (size_t Site = 0; Site != Program.Sites.size(); ++Site)
    TraceSites.push_back(SiteByKey[Program.siteKey(Site)]);

  DenseMap<uint32_t, size_t> Places;
  for (auto [Index, Table] : enumerate(Shape.Tables))
    Places[Table.Number] = Index + 1;
  LeaseSchedule Schedule(Rules, this->Config.ProbabilityBits);
  size_t Done = 0;
  unsigned Chunk = 0;
  Schedule.follow(Trace.batch(), [&](ArrayRef<Touch> Rest, ArrayRef<LeaseRow>) {
    while (!Rest.empty()) {
      size_t End = Trace.Touches.size() * (Chunk + 1) / NumChunks;
      ArrayRef<Touch> Part = Rest.take_front(End - Done);
      if (!Part.empty())
        Chunks[Chunk].push_back(
            {Part, Schedule.loaded(), Places.lookup(Schedule.loaded())});
      Rest = Rest.drop_front(Part.size());
      Done += Part.size();
      Chunk += Done == End;
    }
  });
}

LeasePlayer Judge::playerOf(const Assignment &Leases) const {
  LeasePlayer Player(Rules, Config.ProbabilityBits);
  for (size_t Site = 0; Site != Trace.Program.Sites.size(); ++Site)
    Player.addSite(Lease::single(Leases.DefaultLease));
  for (auto [Site, Value] : enumerate(Leases.Sites))
    Player.addRow(TraceSites[Site], 0, Value);
  for (const ScopeTable &Table : Leases.Tables)
    for (const auto &[Site, Value] : Table.Sites)
      Player.addRow(TraceSites[Site], Table.Number, Value);
  Player.load(0);
  return Player;
}

uint64_t Judge::play(unsigned Chunk, LeasePlayer &Player,
                     LeaseCache &Cache) const {
  uint64_t Work = 0, Misses = Cache.fetches();
  for (const Piece &Part : Chunks[Chunk]) {
    if (Part.Number != Player.loaded())
      Player.load(Part.Number);
    Cache.run(Part.Touches, Player.rows());
    Work += Part.Touches.size();
  }
  // A miss takes about as long as a dozen hits.
  return Work + 12 * (Cache.fetches() - Misses);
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
  CacheConfig Seeded = Config;
  Seeded.Seed = Seed;
  LeaseCache Cache(Seeded, Leases.Evict);
  Cache.skipVacancyCount();
  Cache.extend(Trace.batch());
  return Cache;
}

std::vector<uint64_t> Judge::score(ArrayRef<Assignment> Candidates,
                                   uint64_t Seed) const {
  std::vector<uint64_t> Misses(Candidates.size()), Work(Candidates.size());
  parallelFor(0, Candidates.size(), [&](size_t I) {
    LeaseCache Cache = coldCache(Candidates[I], Seed);
    LeasePlayer Player = playerOf(Candidates[I]);
    for (unsigned Chunk = 0; Chunk != NumChunks; ++Chunk)
      Work[I] += play(Chunk, Player, Cache);
    Misses[I] = Cache.fetches();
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
  for (LeasePlayer Player = playerOf(Current);
       Checkpoints.size() <= Where.End;) {
    LeaseCache Next = Checkpoints.back();
    Budget.spend(play(Checkpoints.size() - 1, Player, Next));
    Checkpoints.push_back(std::move(Next));
  }

  // A variant that falls this far behind seldom catches up.
  uint64_t ToBeat = Checkpoints[Where.End].fetches();
  uint64_t Hopeless = (ToBeat - Checkpoints[Where.Begin].fetches()) / 200 + 30;
  std::vector<uint64_t> Misses(Variants.size(), UINT64_MAX),
      Work(Variants.size());
  parallelFor(0, Variants.size(), [&](size_t I) {
    LeaseCache Cache = Checkpoints[Where.Begin];
    LeasePlayer Player = playerOf(Variants[I]);
    // Setting up costs something however short the trace is.
    Work[I] = 20000 + Trace.Blocks.size() + 16 * TraceSites.size();
    for (unsigned Chunk = Where.Begin; Chunk != Where.End; ++Chunk) {
      Work[I] += play(Chunk, Player, Cache);
      if (Cache.fetches() > Checkpoints[Chunk + 1].fetches() + Hopeless)
        return;
    }
    Misses[I] = Cache.fetches();
  });
  Budget.spend(sum_of(Work));

  auto Best = min_element(Misses);
  if (*Best >= ToBeat || ToBeat - *Best <= Margin)
    return false;
  Current = Variants[Best - Misses.begin()];
  Checkpoints.erase(Checkpoints.begin() + Where.Begin + 1, Checkpoints.end());
  return true;
}
