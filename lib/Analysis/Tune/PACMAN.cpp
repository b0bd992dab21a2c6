//===- PACMAN.cpp - Marking sites as MRU by training on OPT ---------------===//
//
// An LRU-MRU cache evicts first the blocks whose last access was marked MRU. To
// choose the sites to mark, PACMAN watches OPT on a training run (Gu and Ding,
// "On the Theory and Potential of LRU-MRU Collaborative Cache Management",
// section 4).
//
// The last access to a block before OPT evicts it is an MRU access, and a
// site's MRU ratio is the share of its accesses that are. A site is marked if
// its ratio reaches a threshold. A load that streams through an array, touching
// each block once, has a ratio near 1. One that rereads a small table has 0.
//
// A loop that walks up an array is done with a line only at its end. So with
// --split-lines just those accesses of a site that touch a line's last byte can
// be marked, as section 4.7 does by unrolling. Where nearly everything fits the
// cache no ratio is high, and --train-size then helps.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Study.h"
#include "carl/Cache/SpareLines.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

namespace {

struct Share {
  uint64_t Accesses = 0;
  uint64_t MRU = 0;

  double ratio() const { return Accesses ? double(MRU) / double(Accesses) : 0; }
};

class Training {
public:
  explicit Training(const CacheGeometry &Cache)
      : Ways(Cache.ways()), Sets(Cache.sets(), OPTSet(Ways)) {}

  void simulate(const TouchBatch &Batch) {
    while (Blocks.size() < Batch.Blocks.size())
      Blocks.push_back({0, Batch.Blocks[Blocks.size()] % Sets.size()});
    Sites.resize(Batch.Program.Sites.size());
    for (Touch T : Batch.Touches) {
      BlockState &Block = Blocks[T.Block];
      bool IsReuse = Block.Time != 0;
      if (!Sets[Block.Set].access(Block.Time) && IsReuse)
        ++shareOf(Block.Last).MRU;
      ++shareOf(Block.Last = T).Accesses;
    }
  }

  /// OPT evicts the blocks that are never used again, but for a last cacheful.
  void finish() {
    sort(Blocks, [](auto &A, auto &B) { return A.Time > B.Time; });
    std::vector<uint64_t> Kept(Sets.size());
    for (const BlockState &Block : Blocks)
      shareOf(Block.Last).MRU += ++Kept[Block.Set] > Ways;
  }

  /// For each site, its accesses that do not and do end a line.
  std::vector<std::array<Share, 2>> Sites;

private:
  struct BlockState {
    uint64_t Time;
    uint64_t Set;
    Touch Last = {};
  };

  Share &shareOf(Touch T) { return Sites[T.Site][T.EndsLine]; }

  uint64_t Ways;
  std::vector<OPTSet> Sets;
  std::vector<BlockState> Blocks;
};

} // namespace

/// Any threads take turns in the cache.
static Error readAsOneCache(Study &Source,
                            function_ref<void(const TouchBatch &)> Take) {
  BlockNumbering Numbers;
  SmallVector<Touch, 0> Touches;
  return Source.read([&](const Batch &Part) {
    Touches.clear();
    Numbers.number(Part.Accesses, Touches);
    Take({Touches, Part.Events, Numbers.blocks(), Part.Program});
    return Error::success();
  });
}

/// The paper chose by hand which site to split. Here a split is undone if the
/// training run misses less without it, as when it keeps a cold cache from
/// filling.
static Error undoHarmfulSplits(Study &Source, const Catalog &Program,
                               const CacheGeometry &Cache, Assignment &Leases) {
  constexpr size_t MaxRounds = 4, MaxTried = 16;
  for (size_t Round = 0; Round != MaxRounds; ++Round) {
    std::vector<Lease *> Split;
    std::vector<std::unique_ptr<CacheModel>> Trials;
    Trials.push_back(createBipartite({Cache}, {Program, Leases}));
    for (Lease &Value : Leases.Sites) {
      if (Value.Mark != MRUMark::LineEnd || Split.size() == MaxTried)
        continue;
      Split.push_back(&Value);
      Value.Mark = MRUMark::None;
      Trials.push_back(createBipartite({Cache}, {Program, Leases}));
      Value.Mark = MRUMark::LineEnd;
    }
    auto Simulate = [&](const TouchBatch &Batch) {
      for (const auto &Trial : Trials)
        Trial->simulate(Batch);
    };
    if (Error E = readAsOneCache(Source, Simulate))
      return E;
    auto Best = min_element(Trials, [](const auto &A, const auto &B) {
      return A->stats().Misses < B->stats().Misses;
    });
    if (Best == Trials.begin())
      break;
    Split[Best - Trials.begin() - 1]->Mark = MRUMark::None;
  }
  return Error::success();
}

/// A marked site needs a row of the table. The rows go to the sites with the
/// most MRU accesses, which \p Marked pairs with each site.
static void keepToRows(std::vector<std::pair<uint64_t, size_t>> Marked,
                       Assignment &Leases) {
  sort(Marked, std::greater<>());
  for (size_t I = Leases.Limits.Rows.value_or(Marked.size()); I < Marked.size();
       ++I)
    Leases.Sites[Marked[I].second].Mark = MRUMark::None;
}

Expected<Trained> carl::trainPACMAN(Study &Source) {
  const AssignOptions &Options = Source.options();
  CacheGeometry Cache = Options.Cache;
  if (Options.TrainSize)
    if (Error E = CacheGeometry::create(formatSize(*Options.TrainSize), 0,
                                        Cache.LineSize, Cache.Ways)
                      .moveInto(Cache))
      return E;
  if (Error E = CacheModel::checkSize(Cache))
    return E;
  Training OPT(Cache);
  if (Error E = readAsOneCache(
          Source, [&](const TouchBatch &Batch) { OPT.simulate(Batch); }))
    return E;
  OPT.finish();

  // Marked sites also have the uniform lease, for a lease cache.
  auto P = Source.profile();
  Expected<Trained> Result = P ? Source.assign(policy::FUL, *P) : P.takeError();
  if (!Result)
    return Result;
  const Catalog &Program = (*P)->Program;
  Assignment &Leases = Result->Leases;

  std::unordered_map<uint64_t, std::array<Share, 2>> ByKey;
  for (auto [Site, Shares] : enumerate(OPT.Sites))
    ByKey[Source.result().Program.siteKey(Site)] = Shares;
  std::vector<std::pair<uint64_t, size_t>> Marked;
  for (auto [Site, Value] : enumerate(Leases.Sites)) {
    auto [Others, Ends] = ByKey[Program.siteKey(Site)];
    Share All = {Others.Accesses + Ends.Accesses, Others.MRU + Ends.MRU};
    auto Passes = [&](Share S) {
      return S.MRU && S.ratio() >= Options.MRUThreshold;
    };
    if (Passes(All) &&
        (!Options.SplitLines || !Others.Accesses || Passes(Others)))
      Value.Mark = MRUMark::Always;
    else if (Options.SplitLines && Passes(Ends))
      Value.Mark = MRUMark::LineEnd;
    Share Judged = Value.Mark == MRUMark::LineEnd ? Ends : All;
    Leases.MRURatios.push_back(Judged.ratio());
    if (Value.Mark != MRUMark::None)
      Marked.emplace_back(Judged.MRU, Site);
  }
  keepToRows(std::move(Marked), Leases);
  if (Options.SplitLines)
    if (Error E = undoHarmfulSplits(Source, Program, Cache, Leases))
      return E;
  return Result;
}
