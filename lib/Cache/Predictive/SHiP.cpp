//===- SHiP.cpp - Signature-based hit prediction --------------------------===//
//
// Young et al., "SHiP++: Enhancing Signature-Based Hit Predictor for Improved
// Cache Performance", Second Cache Replacement Championship, 2017.
//
// RRIP gives every new line the same chance, though some instructions load
// blocks that are never used again. SHiP++ keeps a counter for each signature,
// which is the low bits of a PC. In 64 training sets, the counter of the PC
// that filled a line rises if the line is reused and falls if it is not. The
// counter then sets the rank of the lines that this PC fills, in every set.
//
// For example, take sum += table[input[i]]. If each block of input is read only
// once, that load's counter falls to 0 and its lines are the first to go. The
// counter of the load from the table rises to 7, and its lines start at rank 0.
//
//===----------------------------------------------------------------------===//

#include "Adaptation.h"
#include "Ranks.h"
#include "ReplacingCache.h"
#include "SampledSets.h"
#include "Signatures.h"
#include "carl/Support/Random.h"

using namespace carl;

namespace {

constexpr uint8_t MaxRank = 3;
constexpr unsigned NumCounters = 16384;
constexpr unsigned MaxCounter = 7;

class SHiPCache final : public ReplacingCache<SHiPCache> {
public:
  static constexpr bool FillsEmptyLinesFirst = false;

  explicit SHiPCache(const Adaptation &Fit)
      : ReplacingCache(Fit.config()), Rank(Fit.config().Cache),
        Training(SampledSets::drawnByRand(Fit.sets())), Sites(Fit.config()),
        Fills(size_t(Training.size()) * Fit.ways()),
        IsPrefetched(Fit.config().Cache.Blocks),
        IsShared(Fit.config().Programs > 1) {
    Adapted = Fit.describe(Training.size() == Fit.sets() ? "every set trains it"
                                                         : "");
  }

  void prepare(const TouchBatch &Batch) final {
    Sites.extend(Batch.Program, [](uint64_t PC, bool IsPrefetch) {
      return uint16_t((2 * PC + IsPrefetch) % NumCounters);
    });
  }
  void hit(Request R, uint32_t Line) {
    if (R.isWriteBack())
      return;
    Fill *F = fillOf(R, Line);
    if (R.isPrefetch() && IsPrefetched[Line]) {
      // One such hit in 20 trains, or in a shared cache every one.
      if (F && (IsShared || !Dice.below(20))) {
        F->IsReused = true;
        train(*F);
      }
      return;
    }
    // A prefetched line has done its job once it is used.
    Rank[Line] = std::exchange(IsPrefetched[Line], false) ? MaxRank : 0;
    if (F && !std::exchange(F->IsReused, true))
      train(*F);
  }
  uint32_t victim(Request R) { return Rank.ageUntilVictim(R.Set); }
  void filled(Request R, uint32_t Line) {
    // No instruction makes a write-back, so its PC is 0.
    uint16_t Signature = R.isWriteBack() ? 0 : Sites[R];
    if (Fill *F = fillOf(R, Line))
      train(std::exchange(*F, {Signature, false}));
    IsPrefetched[Line] = R.isPrefetch();
    uint8_t Counter = Counters[Signature];
    if (R.isWriteBack() || !Counter)
      Rank[Line] = MaxRank;
    else
      Rank[Line] = Counter == MaxCounter ? R.isPrefetch() : MaxRank - 1;
  }

private:
  /// What filled a line of a training set, and what came of it.
  struct Fill {
    uint16_t Signature = 0;
    bool IsReused = false;
  };

  /// Null outside the training sets.
  Fill *fillOf(Request R, uint32_t Line) {
    uint32_t Number = Training[R.Set];
    if (Number == SampledSets::None)
      return nullptr;
    return &Fills[Number * Contents.ways() + Line - Contents.firstLine(R.Set)];
  }
  void train(Fill F) {
    stepCounter(Counters[F.Signature], F.IsReused, MaxCounter);
  }

  Ranks<MaxRank> Rank;
  SampledSets Training;
  Signatures<uint16_t> Sites;
  std::vector<Fill> Fills;
  std::vector<uint8_t> IsPrefetched;
  bool IsShared;
  Random Dice{1};
  std::vector<uint8_t> Counters = std::vector<uint8_t>(NumCounters, 1);
};

} // namespace

std::unique_ptr<CacheModel> carl::createSHiP(const CacheConfig &Config) {
  return std::make_unique<SHiPCache>(Adaptation(Config, SampledSets::MaxDrawn));
}
