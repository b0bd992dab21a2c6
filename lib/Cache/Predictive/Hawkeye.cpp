//===- Hawkeye.cpp - Learning from what OPT would have done ---------------===//
//
// Jain and Lin, "Back to the Future: Leveraging Belady's Algorithm for Improved
// Cache Replacement", ISCA 2016, as entered in the Second Cache Replacement
// Championship.
//
// OPT needs the future, but what it would have done in the past can be worked
// out. For a few sampled sets, Hawkeye counts how many lines OPT had in use at
// each recent time. A reuse fits if a line was free throughout its interval,
// and then takes that line. A PC whose reuses mostly fit is friendly. Lines
// that a friendly PC touched last are evicted oldest first, and only if there
// are no others.
//
// For example, with room for one line, take the accesses a b a b. The reuse of
// a fits, and takes the line at times 0 and 1. That of b needs it at times 1
// and 2, and does not fit. So the PC of the first access gains a point, and
// that of the second loses one.
//
//===----------------------------------------------------------------------===//

#include "Adaptation.h"
#include "Ranks.h"
#include "RecencyRings.h"
#include "ReplacingCache.h"
#include "SampledSets.h"
#include "Signatures.h"
#include <array>

using namespace llvm;
using namespace carl;

namespace {

constexpr uint8_t MaxRank = 7;
constexpr unsigned NumCounters = 2048;
constexpr unsigned MaxCounter = 31;
constexpr unsigned MinFriendly = 16;
constexpr unsigned SampleBits = 6;
/// The ways of a set that reuses may not claim.
constexpr uint32_t ReservedWays = 2;

/// An access to a sampled set, by that set's clock.
struct Visit {
  uint64_t Time = 0;
  uint16_t Signature = 0;
};

/// How many lines OPT had in use at each recent time of one set.
class Occupancy {
public:
  Occupancy(uint32_t Window, uint32_t Capacity)
      : InUse(Window), Capacity(Capacity) {}

  uint64_t now() const { return Now; }
  void advance() {
    InUse[Slot] = 0;
    ++Now;
    if (++Slot == InUse.size())
      Slot = 0;
  }
  /// Takes a line for the last \p Age times, fewer than the window has, if one
  /// was free at all of them.
  bool claim(uint32_t Age) {
    uint32_t Unwrapped = std::min(Age, Slot);
    MutableArrayRef<uint16_t> Ring = InUse;
    MutableArrayRef<uint16_t> Parts[] = {
        Ring.slice(Slot - Unwrapped, Unwrapped),
        Ring.take_back(Age - Unwrapped)};
    uint16_t Most = 0;
    for (MutableArrayRef<uint16_t> Part : Parts)
      for (uint16_t Count : Part)
        Most = std::max(Most, Count);
    if (Most >= Capacity)
      return false;
    for (MutableArrayRef<uint16_t> Part : Parts)
      for (uint16_t &Count : Part)
        ++Count;
    return true;
  }

private:
  std::vector<uint16_t> InUse;
  uint32_t Capacity;
  uint32_t Slot = 0;
  uint64_t Now = 0;
};

/// The last visits to blocks, as the championship entry keeps them. It confuses
/// blocks of one bucket and tag, even across sets, and its clocks wrap. The
/// published miss counts depend on both.
class HashedHistory {
public:
  explicit HashedHistory(const Adaptation &) {}

  static SampledSets sample(uint32_t Sets) {
    return SampledSets::withEqualEnds(Sets, SampleBits);
  }
  static uint32_t window() { return 128; }
  /// The times that a reuse must claim, or none if it is too long.
  static std::optional<uint32_t> span(uint64_t Age) {
    Age %= ClockPeriod;
    return Age <= window() ? std::optional<uint32_t>(Age % window())
                           : std::nullopt;
  }

  void extend(ArrayRef<uint64_t> Blocks) {
    for (uint64_t Block : Blocks.drop_front(Places.size()))
      Places.push_back({uint16_t(Block % (NumBuckets * Depth) / Depth),
                        uint8_t(crcSteps(Block / BlocksInPage, 32))});
  }
  /// Records a visit to \p Block, and gives the one before if it is known.
  std::optional<Visit> exchange(uint32_t, uint32_t Block, Visit New) {
    Place Where = Places[Block];
    Bucket &B = Buckets[Where.Bucket];
    Entry Moving = {New, Where.Tag, true};
    for (Entry &Each : B) {
      std::swap(Each, Moving);
      if (Moving.IsUsed && Moving.Tag == Where.Tag)
        return Moving.Last;
    }
    return std::nullopt;
  }

private:
  static constexpr unsigned NumBuckets = 350, Depth = 8;
  static constexpr unsigned BlocksInPage = 64, ClockPeriod = 1024;

  struct Place {
    uint16_t Bucket;
    uint8_t Tag;
  };
  struct Entry {
    Visit Last;
    uint8_t Tag = 0;
    bool IsUsed = false;
  };
  /// The most recent first.
  using Bucket = std::array<Entry, Depth>;

  std::vector<Place> Places;
  std::vector<Bucket> Buckets{NumBuckets};
};

/// For other caches: the last visit to each of a sampled set's most recent
/// blocks, eight for each way.
class ExactHistory {
public:
  explicit ExactHistory(const Adaptation &Fit)
      : Window(8 * Fit.ways()),
        Entries(size_t(Window) * std::min(Fit.sets(), SampledSets::MaxDrawn)),
        Order({Fit.config().Cache.LineSize, Entries.size(), Window}) {
    for (uint32_t At = 0; At != Entries.size(); ++At)
      Order.moveToTop(At / Window, At);
  }

  static SampledSets sample(uint32_t Sets) {
    return SampledSets::drawnByLCG(Sets);
  }
  uint32_t window() const { return Window; }
  std::optional<uint32_t> span(uint64_t Age) const {
    return Age < Window ? std::optional<uint32_t>(Age) : std::nullopt;
  }

  void extend(ArrayRef<uint64_t> Blocks) { EntryOf.resize(Blocks.size()); }
  std::optional<Visit> exchange(uint32_t Sample, uint32_t Block, Visit New) {
    uint32_t &At = EntryOf[Block];
    std::optional<Visit> Last;
    if (Entries[At].Block == Block)
      Last = Entries[At].Last;
    else
      At = Order.bottom(Sample);
    Entries[At] = {New, Block};
    Order.moveToTop(Sample, At);
    return Last;
  }

private:
  struct Entry {
    Visit Last;
    uint32_t Block = Lines::None;
  };

  uint32_t Window;
  std::vector<Entry> Entries;
  RecencyRings Order;
  /// By block, its last entry, which another block may have taken since.
  std::vector<uint32_t> EntryOf;
};

template <typename History>
class HawkeyeCache final : public ReplacingCache<HawkeyeCache<History>> {
public:
  static constexpr bool FillsEmptyLinesFirst = false;

  explicit HawkeyeCache(const Adaptation &Fit)
      : ReplacingCache<HawkeyeCache>(Fit.config()),
        Soon(5 * Fit.config().Programs), Rank(Fit.config().Cache),
        LastSignature(Fit.config().Cache.Blocks), Sites(Fit.config()),
        Sampled(History::sample(Fit.sets())), Past(Fit),
        Optimal(Sampled.size(),
                {Past.window(),
                 std::max(Fit.ways(), ReservedWays + 1) - ReservedWays}) {
    this->Adapted =
        Fit.describe("it samples up to 64 sets, with an exact history");
  }

  void prepare(const TouchBatch &Batch) final {
    Sites.extend(Batch.Program, [](uint64_t PC, bool IsPrefetch) {
      return uint16_t(crcSteps(PC, 32) % NumCounters +
                      IsPrefetch * NumCounters);
    });
    Past.extend(Batch.Blocks);
  }
  void hit(Request R, uint32_t Line) {
    // Only a prefetch's fill, and prefetches after it, mark a line as theirs.
    bool StaysPrefetched = R.isPrefetch() && LastSignature[Line] >= NumCounters;
    update(R, Line);
    if (!StaysPrefetched)
      LastSignature[Line] %= NumCounters;
  }
  uint32_t victim(Request R) {
    ArrayRef<uint8_t> InSet = Rank.ofSet(R.Set);
    uint32_t First = this->Contents.firstLine(R.Set), Oldest = 0;
    uint8_t Greatest = 0;
    for (uint32_t Way = 0; Way != InSet.size(); ++Way) {
      if (InSet[Way] == MaxRank)
        return First + Way;
      Oldest = InSet[Way] >= Greatest ? Way : Oldest;
      Greatest = std::max(Greatest, InSet[Way]);
    }
    if (Sampled[R.Set] != SampledSets::None)
      stepCounter(Counters[LastSignature[First + Oldest]], false, MaxCounter);
    return First + Oldest;
  }
  void filled(Request R, uint32_t Line) {
    LastSignature[Line] %= NumCounters;
    update(R, Line);
    MutableArrayRef<uint8_t> InSet = Rank.ofSet(R.Set);
    if (R.isWriteBack() || Rank[Line] || is_contained(InSet, MaxRank - 1))
      return;
    for (uint8_t &Each : InSet)
      Each += Each < MaxRank - 1;
    Rank[Line] = 0;
  }

private:
  /// Trains on \p R, and ranks its line by whether its PC is then friendly.
  void update(Request R, uint32_t Line) {
    if (R.isWriteBack())
      return;
    uint16_t Signature = LastSignature[Line] = Sites[R];
    if (uint32_t Sample = Sampled[R.Set]; Sample != SampledSets::None) {
      Occupancy &Set = Optimal[Sample];
      if (std::optional<Visit> Last =
              Past.exchange(Sample, R.Block, {Set.now(), Signature})) {
        std::optional<uint32_t> Span = Past.span(Set.now() - Last->Time);
        // A line that will be prefetched is kept only if that is very soon.
        bool Fits = Span && (R.isDemand() || Set.now() - Last->Time < Soon) &&
                    Set.claim(*Span);
        if (Fits || R.isDemand())
          stepCounter(Counters[Last->Signature], Fits, MaxCounter);
      }
      Set.advance();
    }
    Rank[Line] = Counters[Signature] >= MinFriendly ? 0 : MaxRank;
  }

  uint32_t Soon;
  Ranks<MaxRank> Rank;
  std::vector<uint16_t> LastSignature;
  Signatures<uint16_t> Sites;
  SampledSets Sampled;
  History Past;
  std::vector<Occupancy> Optimal;
  /// Those of demands, and then those of prefetches.
  std::vector<uint8_t> Counters =
      std::vector<uint8_t>(size_t(2) * NumCounters, MinFriendly);
};

} // namespace

std::unique_ptr<CacheModel> carl::createHawkeye(const CacheConfig &Config) {
  Adaptation Fit(Config, 1 << SampleBits);
  Fit.require(Fit.ways() > ReservedWays && Fit.ways() <= 32, "3 to 32 ways");
  if (Fit.isNeeded())
    return std::make_unique<HawkeyeCache<ExactHistory>>(Fit);
  return std::make_unique<HawkeyeCache<HashedHistory>>(Fit);
}
