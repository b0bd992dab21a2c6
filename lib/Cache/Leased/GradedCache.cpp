//===- GradedCache.cpp - The cache for graded leases ----------------------===//
//
// Each line has the curve of the site that touched it last, and an age. A miss
// in a full set evicts the line of least worth, and of those the oldest. It
// bypasses the cache if the newcomer, at age 0, is worth less than every line.
//
// A curve is for all of a site's blocks, though some may be far more popular
// than others. So if the table asks for the duel, each of a line's first few
// hits also adds to its worth. A set that the duel tells not to obey evicts its
// oldest line.
//
// The hardware keeps only the code of an age. The simulator keeps the time of
// the last touch, from which carl_age_code gives that very code.
//
//===----------------------------------------------------------------------===//

#include "Duel.h"
#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/Lines.h"
#include "carl/Lease/WorthCurve.h"

using namespace llvm;
using namespace carl;

namespace {

class GradedCache final : public CacheModel {
public:
  GradedCache(const CacheConfig &Config, LeaseBook Leases)
      : Contents(Config), States(Contents.size()),
        Guard(Leases.Curves->Duels ? Config.Cache.sets() : 0),
        MaxBonus(Leases.Curves->Duels ? CountedHits * BonusPerHit : 0),
        Schedule(std::move(Leases), /*ProbabilityBits=*/0, Config.IsBlind) {}

  void simulate(const TouchBatch &Batch) override;
  CacheStats stats() const override {
    CacheStats Result = Contents.stats();
    if (Contents.ways() > MaxCompared)
      Result.Adapted = "a set has over " + std::to_string(MaxCompared) +
                       " ways, so a miss compares only the next so many";
    return Result;
  }

private:
  static constexpr uint32_t MaxCompared = 512;
  static constexpr uint32_t CountedHits = 3, BonusPerHit = CARL_WORTH_STEPS / 4;

  struct LineState {
    uint64_t Touched = 0;
    uint32_t Curve = 0;
    /// What its hits add to the code of its worth.
    uint32_t Bonus = 0;
  };

  /// The line that \p T now has, or None.
  uint32_t miss(Touch T, uint32_t Curve);

  Lines Contents;
  std::vector<LineState> States;
  Duel Guard;
  uint32_t MaxBonus;
  LeaseSchedule Schedule;
  uint64_t Now = 0;
  /// The way at which the next comparison starts.
  uint32_t Hand = 0;
};

} // namespace

uint32_t GradedCache::miss(Touch T, uint32_t Curve) {
  uint32_t Set = Contents.setOf(T), Ways = Contents.ways();
  if (T.isAwaited())
    Guard.fetched(Set);
  if (!Contents.isFull(Set))
    return Contents.replace(T, Contents.takeEmptyLine(Set));

  ArrayRef<uint16_t> Worths = Schedule.worths();
  uint32_t Count = std::min(Ways, MaxCompared);
  uint32_t First = Contents.firstLine(Set) + std::min(Hand, Ways - Count);
  Hand = Hand + Count < Ways ? Hand + Count : 0;
  // The least worth, then the greatest age, then the first way.
  uint64_t Least = UINT64_MAX, Heeded = Guard.obeys(Set) ? UINT16_MAX : 0;
  for (uint32_t Line = First; Line != First + Count; ++Line) {
    unsigned Age = carl_age_code(Now, States[Line].Touched);
    uint64_t Worth = Worths[States[Line].Curve + Age] & Heeded;
    Worth += Worth ? States[Line].Bonus : 0;
    Least = std::min(Least,
                     Worth << 48 | uint64_t(CARL_AGE_CODES - Age) << 32 | Line);
  }
  if (Worths[Curve] >= Least >> 48 || !T.isAwaited())
    return Contents.replace(T, Lo_32(Least));
  Contents.bypass(T);
  return Lines::None;
}

void GradedCache::simulate(const TouchBatch &Batch) {
  Contents.extend(Batch);
  Lines::Finder Find = Contents.finder();
  Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
    for (Touch T : Part) {
      uint32_t Curve = Rows[T.Site].Curve, Line = Find.lookUp(T);
      if (LLVM_UNLIKELY(!T.isAwaited())) {
        if (Line == Lines::None)
          States[miss(T, Curve)] = {Now, T.isWriteBack()
                                             ? LeaseSchedule::Worthless
                                             : LeaseSchedule::Waiting};
        continue;
      }
      ++Now;
      if (LLVM_LIKELY(Line != Lines::None))
        States[Line] = {
            Now, Curve,
            MaxBonus ? std::min(States[Line].Bonus + BonusPerHit, MaxBonus)
                     : 0};
      else if (uint32_t Taken = miss(T, Curve); Taken != Lines::None)
        States[Taken] = {Now, Curve};
    }
  });
}

std::unique_ptr<CacheModel> carl::createGradedCache(const CacheConfig &Config,
                                                    LeaseBook Leases) {
  return std::make_unique<GradedCache>(Config, std::move(Leases));
}
