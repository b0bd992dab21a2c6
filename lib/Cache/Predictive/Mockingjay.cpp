//===- Mockingjay.cpp - Predicting when each line is reused ---------------===//
//
// Shah, Jain and Lin, "Effective Mimicry of Belady's MIN Policy", HPCA 2022.
//
// Calling a line friendly or not, as Hawkeye does, cannot tell which of two
// friendly lines is needed first. Mockingjay learns, from a few sampled sets, a
// reuse interval for each signature: a PC, and whether it hit. Each line counts
// down to its predicted reuse, a step for every 8 accesses to its set, and on
// below zero once it is overdue. The victim is the line furthest from zero. A
// block that is expected later still bypasses the cache.
//
// For example, let a set's countdowns be 2, -5 and 4. A miss whose interval is
// predicted as 24 evicts the overdue line at -5, and starts at 24 / 8 = 3. One
// that is predicted as 48 would start at 6, and so bypasses.
//
//===----------------------------------------------------------------------===//

#include "Adaptation.h"
#include "ReplacingCache.h"
#include "SampledSets.h"
#include "Signatures.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {

/// The accesses to a set for each step of its countdowns.
constexpr int Period = 8;

/// By signature, the reuse interval, in accesses to one set.
class Predictor {
public:
  static constexpr int Unknown = -1;

  Predictor(unsigned Bits, int Ways, unsigned Programs)
      : Far(Period * Ways - 1), Limit(Ways < 4 ? Far * 3 / 4 : Far - 22),
        IsShared(Programs > 1), PrefetchPenalty(2 - std::log2(Programs) / 4),
        Intervals(size_t(1) << Bits, Unknown) {}

  uint32_t signature(uint64_t PC, bool IsHit, bool IsPrefetch) const {
    return crcSteps(4 * PC + (IsHit && !IsShared ? 2 : 0) + IsPrefetch, 3) %
           Intervals.size();
  }
  int operator[](uint32_t Signature) const { return Intervals[Signature]; }

  void reused(uint32_t Signature, int Interval, Request By) {
    // To lose a line that will be prefetched costs no demand miss.
    if (By.isPrefetch())
      Interval = int(Interval * PrefetchPenalty);
    int16_t &Known = Intervals[Signature];
    if (Known == Unknown)
      Known = Interval;
    else if (Interval > Known)
      Known = std::min(Known + (Interval - Known >= 16), Far);
    else
      Known -= Known - Interval >= 16;
  }
  void neverReused(uint32_t Signature) {
    int16_t &Known = Intervals[Signature];
    Known = Known == Unknown ? Far : std::min(Known + 1, Far);
  }

  /// The longest interval that is measured.
  const int Far;
  /// A longer prediction means no reuse.
  const int Limit;
  const bool IsShared;

private:
  double PrefetchPenalty;
  std::vector<int16_t> Intervals;
};

/// The recent accesses to the sampled sets, as published: 16 buckets of 5 slots
/// for each set, with partial tags and 8-bit clocks.
class HashedHistory {
public:
  static unsigned signatureBits(const Adaptation &Fit) {
    return Log2_64(Fit.config().Cache.bytes()) - 10;
  }

  explicit HashedHistory(const Adaptation &Fit)
      : Sampled(
            SampledSets::withEqualEnds(Fit.sets(), 10 - Log2_32(Fit.ways()))),
        SetBits(Log2_32(Fit.sets())),
        TagMask(maskTrailingOnes<uint32_t>(21 - signatureBits(Fit))),
        Sets(Sampled.size()) {}

  void extend(ArrayRef<uint64_t> Known) { Blocks = Known; }
  void record(Request R, uint32_t Signature, Predictor &Intervals) {
    SetHistory &Set = Sets[Sampled[R.Set]];
    uint64_t InSet = Blocks[R.Block] >> SetBits;
    Bucket &Slots = Set.Buckets[InSet % NumBuckets];
    uint16_t Tag = InSet / NumBuckets & TagMask;
    auto AgeOf = [&](const Slot &S) { return uint8_t(Set.Clock - S.Time); };
    auto WriteOff = [&](Slot &S) {
      Intervals.neverReused(S.Signature);
      S.IsUsed = false;
    };

    auto *Same =
        find_if(Slots, [&](Slot &S) { return S.IsUsed && S.Tag == Tag; });
    if (Same != Slots.end() && AgeOf(*Same) <= Intervals.Far) {
      Intervals.reused(Same->Signature, AgeOf(*Same), R);
      Same->IsUsed = false;
    }
    for (Slot &S : Slots)
      if (S.IsUsed && AgeOf(S) > Intervals.Far)
        WriteOff(S);
    auto *Free = find_if(Slots, [](Slot &S) { return !S.IsUsed; });
    if (Free == Slots.end()) {
      Free = max_element(Slots,
                         [&](Slot &A, Slot &B) { return AgeOf(A) < AgeOf(B); });
      WriteOff(*Free);
    }
    *Free = {Signature, Tag, Set.Clock++, true};
  }

  const SampledSets Sampled;

private:
  static constexpr unsigned NumBuckets = 16;

  struct Slot {
    uint32_t Signature = 0;
    uint16_t Tag = 0;
    uint8_t Time = 0;
    bool IsUsed = false;
  };
  using Bucket = std::array<Slot, 5>;
  struct SetHistory {
    std::array<Bucket, NumBuckets> Buckets;
    uint8_t Clock = 0;
  };

  unsigned SetBits;
  uint32_t TagMask;
  std::vector<SetHistory> Sets;
  ArrayRef<uint64_t> Blocks;
};

/// For other caches: a ring of each sampled set's last accesses, eight for each
/// way. One that the ring comes round to was not reused in time.
class ExactHistory {
public:
  /// As in the published cache of 2M.
  static unsigned signatureBits(const Adaptation &) { return 11; }

  explicit ExactHistory(const Adaptation &Fit)
      : Sampled(SampledSets::drawnByLCG(Fit.sets())),
        Window(Period * Fit.ways()), Slots(size_t(Window) * Sampled.size()),
        Clocks(Sampled.size()) {}

  void extend(ArrayRef<uint64_t> Blocks) { TimeOf.resize(Blocks.size()); }
  void record(Request R, uint32_t Signature, Predictor &Intervals) {
    uint32_t Sample = Sampled[R.Set], Now = Clocks[Sample];
    Slot *Ring = &Slots[size_t(Sample) * Window];
    uint32_t Then = std::exchange(TimeOf[R.Block], Now);
    if (Ring[Then].Block == R.Block && Then != Now) {
      Intervals.reused(Ring[Then].Signature,
                       Now - Then + (Now < Then ? Window : 0), R);
      Ring[Then] = {};
    }
    if (Ring[Now].Block != Lines::None)
      Intervals.neverReused(Ring[Now].Signature);
    Ring[Now] = {R.Block, Signature};
    Clocks[Sample] = Now + 1 == Window ? 0 : Now + 1;
  }

  const SampledSets Sampled;

private:
  struct Slot {
    uint32_t Block = Lines::None;
    uint32_t Signature = 0;
  };

  uint32_t Window;
  std::vector<Slot> Slots;
  std::vector<uint32_t> Clocks;
  /// By block, its last slot, which another block may have taken since.
  std::vector<uint16_t> TimeOf;
};

template <typename History>
class MockingjayCache final : public ReplacingCache<MockingjayCache<History>> {
public:
  explicit MockingjayCache(const Adaptation &Fit)
      : ReplacingCache<MockingjayCache>(Fit.config()),
        MaxCountdown(Fit.ways() - 1), Countdowns(Fit.config().Cache.Blocks),
        Ticks(Fit.sets(), Period), Sites(Fit.config()),
        Intervals(History::signatureBits(Fit), Fit.ways(),
                  Fit.config().Programs),
        Past(Fit) {
    this->Adapted =
        Fit.describe("it samples up to 64 sets, with an exact history");
  }

  void prepare(const TouchBatch &Batch) final {
    Sites.extend(Batch.Program, [&](uint64_t PC, bool IsPrefetch) {
      return SiteSignatures{Intervals.signature(PC, false, IsPrefetch),
                            Intervals.signature(PC, true, IsPrefetch)};
    });
    Past.extend(Batch.Blocks);
  }
  void hit(Request R, uint32_t Line) {
    if (!R.isWriteBack())
      Countdowns[Line] = access(R, Sites[R].OnHit);
  }
  uint32_t victim(Request R) {
    ArrayRef<int16_t> InSet = countdownsOf(R.Set);
    int16_t Least = 0, Greatest = 0;
    for (int16_t Each : InSet) {
      Least = std::min(Least, Each);
      Greatest = std::max(Greatest, Each);
    }
    int Furthest = std::max<int>(-Least, Greatest);
    int Interval = Intervals[Sites[R].OnMiss];
    if (!R.isWriteBack() &&
        (Interval > Intervals.Limit || Interval / Period > Furthest))
      return this->Bypass;
    const int16_t *Victim =
        Least && -Least == Furthest
            ? &*std::find(InSet.rbegin(), InSet.rend(), Least)
            : find(InSet, Greatest);
    return Victim - Countdowns.data();
  }
  void filled(Request R, uint32_t Line) {
    Countdowns[Line] =
        R.isWriteBack() ? -MaxCountdown : access(R, Sites[R].OnMiss);
  }
  void bypassed(Request R) final { access(R, Sites[R].OnMiss); }

private:
  struct SiteSignatures {
    uint32_t OnMiss;
    uint32_t OnHit;
  };

  MutableArrayRef<int16_t> countdownsOf(uint32_t Set) {
    return {&Countdowns[this->Contents.firstLine(Set)], this->Contents.ways()};
  }

  /// Trains on \p R and ages its set. Gives the countdown for its line.
  int access(Request R, uint32_t Signature) {
    if (Past.Sampled[R.Set] != SampledSets::None)
      Past.record(R, Signature, Intervals);
    if (Ticks[R.Set]++ == Period) {
      Ticks[R.Set] = 1;
      int16_t Max = MaxCountdown;
      for (int16_t &Each : countdownsOf(R.Set))
        Each -= Each < Max && Each > -Max;
    }
    int Interval = Intervals[Signature];
    if (Interval == Predictor::Unknown)
      return Intervals.IsShared ? MaxCountdown : 0;
    return Interval > Intervals.Limit ? MaxCountdown : Interval / Period;
  }

  int16_t MaxCountdown;
  std::vector<int16_t> Countdowns;
  std::vector<uint8_t> Ticks;
  Signatures<SiteSignatures> Sites;
  Predictor Intervals;
  History Past;
};

} // namespace

std::unique_ptr<CacheModel> carl::createMockingjay(const CacheConfig &Config) {
  Adaptation Fit(Config, /*MinSets=*/1);
  uint64_t Bytes = Config.Cache.bytes();
  Fit.require(Bytes >= 1 << 16 && Bytes <= 1 << 30, "sizes from 64K to 1G");
  Fit.require(is_contained({4u, 8u, 16u, 32u}, Fit.ways()),
              "4, 8, 16 or 32 ways");
  if (Fit.isNeeded())
    return std::make_unique<MockingjayCache<ExactHistory>>(Fit);
  return std::make_unique<MockingjayCache<HashedHistory>>(Fit);
}
