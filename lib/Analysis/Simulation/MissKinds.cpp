//===- MissKinds.cpp - Cold, capacity and conflict misses -----------------===//
//
// Misses of different kinds have different cures: less data for a cold miss, an
// earlier reuse for a capacity miss, and another layout for a conflict miss.
//
// Each miss of LRU is judged by itself. It is cold if the block is new. If not,
// it is a conflict miss if a fully associative LRU cache of the same size would
// have hit, and else a capacity miss. Subtracting the two caches' totals would
// not do, because sets also turn some misses into hits.
//
// For example, take two sets of one line, and the blocks 0 2 0 1 3 2. The
// second 0 is a conflict miss: only one block came between, but in its set. The
// second 2 follows three other blocks, and is a capacity miss. The other four
// are cold.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/MissKinds.h"
#include "carl/Analysis/Comparison.h"
#include "carl/Cache/Stacks.h"

using namespace llvm;
using namespace carl;

MissKinds &MissKinds::operator+=(const MissKinds &Other) {
  Accesses += Other.Accesses;
  Cold += Other.Cold;
  Capacity += Other.Capacity;
  Conflict += Other.Conflict;
  Optimal += Other.Optimal;
  return *this;
}

class MissClassifier::ConflictFinder {
public:
  explicit ConflictFinder(const CacheGeometry &Geometry)
      : Blocks(Geometry.Blocks) {
    CacheConfig Config = {Geometry};
    Config.Below = &Missed;
    Cache = createLRU(Config);
  }

  /// A cache passes on the touches that miss as it got them. So each carries in
  /// EndsLine, which LRU ignores, whether it would hit if there were one set.
  void add(const TouchBatch &Batch, std::vector<MissKinds> *BySite) {
    Marked.clear();
    for (Touch T : Batch.Touches)
      Marked.push_back({T.Block, T.Site, /*IsWriteBack=*/false,
                        /*EndsLine=*/Stack.access(T.Block) <= Blocks,
                        /*IsWrite=*/false});
    Missed.Touches.clear();
    Cache->simulate({Marked, {}, Batch.Blocks, Batch.Program});
    if (BySite)
      for (Touch T : Missed.Touches)
        (*BySite)[T.Site].Conflict += T.EndsLine;
  }

private:
  uint64_t Blocks;
  LRUStack Stack;
  std::vector<Touch> Marked;
  Outflow Missed;
  std::unique_ptr<CacheModel> Cache;
};

MissClassifier::MissClassifier(const CacheGeometry &Cache) {
  if (Cache.sets() > 1)
    Conflicts = std::make_unique<ConflictFinder>(Cache);
}

MissClassifier::~MissClassifier() = default;

void MissClassifier::add(const TouchBatch &Batch,
                         std::vector<MissKinds> *BySite) {
  if (BySite)
    BySite->resize(Batch.Program.Sites.size());
  // Blocks are numbered as they first appear, so a batch with no new block
  // costs nothing here.
  const Touch *At = Batch.Touches.begin();
  for (; BySite && BlocksSeen != Batch.Blocks.size(); ++BlocksSeen) {
    At = std::find_if(At, Batch.Touches.end(),
                      [New = BlocksSeen](Touch T) { return T.Block == New; });
    ++(*BySite)[At->Site].Cold;
  }
  BlocksSeen = Batch.Blocks.size();
  if (Conflicts)
    Conflicts->add(Batch, BySite);
}

Expected<std::vector<MissKinds>>
carl::classifyMisses(TraceFile &File, const CacheGeometry &Cache,
                     uint64_t WarmUp) {
  ComparisonOptions Options;
  Options.Policies = {"lru", "opt"};
  Options.Training.Cache = Cache;
  Options.Training.WarmUp = WarmUp;
  Options.FindsConflicts = true;
  Expected<Comparison> Result = compare(File, Options, /*MakeTable=*/nullptr);
  if (!Result)
    return Result.takeError();
  return std::move(Result->Kinds);
}
