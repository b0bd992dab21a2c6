//===- DRRIP.cpp - Dynamic re-reference interval prediction ---------------===//
//
// Jaleel et al., "High Performance Cache Replacement Using Re-Reference
// Interval Prediction (RRIP)", ISCA 2010.
//
// A loop over more blocks than fit makes SRRIP, like LRU, evict each block
// before its reuse. Bimodal insertion avoids that: it gives all but one in 32
// new lines the highest rank, so they replace each other and the rest stay. But
// that is slow to take in a new working set. So the two duel: 32 leader sets
// always use one and 32 the other, and the remaining sets follow whichever has
// lately missed less.
//
// For example, let each set of 4 ways loop over 6 blocks. Static leaders miss
// every time, while bimodal leaders come to keep 3 blocks and miss half the
// time. The selector rises, and the followers insert bimodally.
//
// A cache of up to 64 sets would have no follower. There the duel is between
// two shadow copies of the whole cache, and every real set follows.
//
//===----------------------------------------------------------------------===//

#include "Adaptation.h"
#include "Ranks.h"
#include "ReplacingCache.h"
#include "SampledSets.h"

using namespace carl;

namespace {

constexpr uint8_t MaxRank = 3;
constexpr unsigned MaxSelector = 1023;
constexpr unsigned BimodalPeriod = 32;

/// The ranks of one cache, real or shadow.
class RRIPState {
public:
  explicit RRIPState(const CacheGeometry &Cache) : Rank(Cache) {}

  void hit(Request R, uint32_t Line) {
    Rank[Line] = R.isWriteBack() ? MaxRank - 1 : 0;
  }
  uint32_t victim(Request R) { return Rank.ageUntilVictim(R.Set); }
  void insert(Request R, uint32_t Line, bool Bimodally) {
    bool GoesFirst = Bimodally && !R.isWriteBack() && ++Bimodal % BimodalPeriod;
    Rank[Line] = GoesFirst ? MaxRank : MaxRank - 1;
  }

private:
  Ranks<MaxRank> Rank;
  unsigned Bimodal = 0;
};

/// A copy of the cache that always inserts in one way.
struct Shadow {
  Shadow(const CacheGeometry &Cache, bool IsBimodal)
      : Contents(CacheConfig{Cache}), State(Cache), IsBimodal(IsBimodal) {}

  bool misses(Request R) {
    if (uint32_t Line = Contents.finder().lookUp(R); Line != Lines::None) {
      State.hit(R, Line);
      return false;
    }
    State.insert(R, Contents.replace(R, State.victim(R)), IsBimodal);
    return true;
  }

  Lines Contents;
  RRIPState State;
  bool IsBimodal;
};

class DRRIPCache final : public ReplacingCache<DRRIPCache> {
public:
  static constexpr bool FillsEmptyLinesFirst = false;

  explicit DRRIPCache(const Adaptation &Fit)
      : ReplacingCache(Fit.config()), State(Fit.config().Cache),
        Leaders(SampledSets::drawnByLCG(Fit.sets())) {
    if (Leaders.size() == Fit.sets())
      for (bool IsBimodal : {true, false})
        Shadows.emplace_back(Fit.config().Cache, IsBimodal);
    Adapted = Fit.describe(
        Shadows.empty() ? "" : "two shadow copies of the cache duel");
  }

  void prepare(const TouchBatch &Batch) final {
    for (Shadow &Each : Shadows)
      Each.Contents.extend(Batch);
  }
  void hit(Request R, uint32_t Line) {
    runShadows(R);
    State.hit(R, Line);
  }
  uint32_t victim(Request R) { return State.victim(R); }
  void filled(Request R, uint32_t Line) {
    runShadows(R);
    bool Bimodally = Selector > MaxSelector / 2;
    if (Shadows.empty() && Leaders[R.Set] != SampledSets::None) {
      Bimodally = Leaders[R.Set] < Leaders.size() / 2;
      blame(R, Bimodally);
    }
    State.insert(R, Line, Bimodally);
  }

private:
  void blame(Request Miss, bool IsBimodal) {
    if (!Miss.isWriteBack())
      stepCounter(Selector, !IsBimodal, MaxSelector);
  }
  void runShadows(Request R) {
    if (Shadows.empty())
      return;
    // A miss in both is no evidence, and must not move a selector at its limit.
    bool First = Shadows[0].misses(R), Second = Shadows[1].misses(R);
    if (First != Second)
      blame(R, Shadows[Second].IsBimodal);
  }

  RRIPState State;
  SampledSets Leaders;
  std::vector<Shadow> Shadows;
  unsigned Selector = 0;
};

} // namespace

std::unique_ptr<CacheModel> carl::createDRRIP(const CacheConfig &Config) {
  return std::make_unique<DRRIPCache>(
      Adaptation(Config, SampledSets::MaxDrawn + 1));
}
