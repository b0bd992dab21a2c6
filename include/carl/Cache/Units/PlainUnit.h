//===- PlainUnit.h - Replacement by plain leases ----------------*- C++ -*-===//
//
// Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section 3.1. Every
// access renews its line's lease. An expired line still hits until it is
// replaced. A miss with lease 0 bypasses the cache; any other takes an empty
// line, or else the first expired one, or else one that the victim rule picks.
//
// ExpiredRule::Oldest departs from the paper: see Eviction.h.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_PLAINUNIT_H
#define CARL_CACHE_UNITS_PLAINUNIT_H

#include "carl/Cache/Units/ExpiredLines.h"
#include "carl/Cache/Units/Unit.h"
#include "carl/Lease/Eviction.h"
#include "carl/Support/Random.h"
#include <optional>

namespace carl {

/// Lines are numbered as in LineKeys.
class PlainUnit {
public:
  /// Unless it \p CountsWriteBacks, they pass no time and renew no lease.
  PlainUnit(uint32_t Sets, uint32_t Ways, Eviction Rule, uint64_t Seed,
            bool CountsWriteBacks = true)
      : Ways(Ways), Stride(LineKeys::strideFor(Ways)), Evict(Rule),
        WaitingLease(uint64_t(Sets) * Ways), CountsWriteBacks(CountsWriteBacks),
        Expiry(Sets, Ways), LeaseDice(Seed), VictimDice(~Seed) {
    if (Evict.Victim == VictimRule::Random)
      Evict.Pool = 1;
    else if (Evict.Pool >= Ways)
      Evict.Pool = 0;
    if (Evict.Victim == VictimRule::Longest && !Evict.Pool)
      Reversed.emplace(Sets, Ways);
    if (Evict.Expired == ExpiredRule::Oldest)
      ByAge.emplace(Sets, Ways);
    TracksMore = Reversed || ByAge;
  }

  void hit(const UnitRequest &R, uint32_t Line) {
    if (__builtin_expect(isCounted(R), true))
      renew(Line, tick(R.Lease));
  }

  uint32_t miss(const UnitRequest &R, uint32_t EmptyLine) {
    bool IsCounted = isCounted(R);
    uint64_t Lease = IsCounted         ? tick(R.Lease)
                     : R.isWriteBack() ? 0
                                       : WaitingLease;
    if (!Lease && IsCounted && R.MayBypass &&
        !(ByAge && (EmptyLine != NoLine || Expiry.firstAtMost(R.Set, Now)))) {
      ++Vacancy.Bypasses;
      return NoLine;
    }
    uint32_t Line = EmptyLine != NoLine ? EmptyLine : victim(R.Set);
    renew(Line, Lease);
    return Line;
  }

  /// Saves a search on each eviction, and leaves MultipleVacancy at 0.
  void skipVacancyCount() { CountsVacancies = false; }
  const VacancyStats &vacancy() const { return Vacancy; }
  /// What is left of a line's lease; 0 if it is vacant.
  uint64_t remaining(uint32_t Line) const {
    return std::max(Expiry[Line], Now) - Now;
  }

private:
  bool isCounted(const UnitRequest &R) const {
    return R.isAwaited() || (R.isWriteBack() && CountsWriteBacks);
  }

  /// Passes the time of one access, and draws its lease.
  uint64_t tick(const UnitLease &Row) {
    ++Now;
    if (__builtin_expect(Row.Chance, 0))
      return Row.Short +
             (Row.Long - Row.Short) * (LeaseDice.next() < Row.Chance);
    return Row.Short;
  }

  void renew(uint32_t Line, uint64_t Lease) {
    Expiry.set(Line, Now + Lease);
    if (__builtin_expect(!TracksMore, true))
      return;
    if (Reversed)
      Reversed->setFalling(Line, LineKeys::MaxKey - 1 - (Now + Lease));
    if (ByAge)
      ByAge->renew(Line, Now, Lease);
  }

  uint32_t victim(uint32_t Set) {
    ++Vacancy.Evictions;
    LineKeys::Found Expired = Expiry.firstAtMost(Set, Now);
    if (!Expired) {
      ++Vacancy.NoVacancy;
      return chooseLeased(Set);
    }
    uint32_t Line = ByAge ? ByAge->oldest(Set, Now) : Expired.line();
    if (CountsVacancies) {
      Expiry.set(Line, Now + 1);
      Vacancy.MultipleVacancy +=
          Expired.hasSeveral() || Expiry.firstAtMost(Set, Now);
    }
    return Line;
  }

  uint32_t chooseLeased(uint32_t Set) {
    if (!Evict.Pool)
      return Reversed ? Reversed->least(Set) : Expiry.least(Set);
    auto Draw = [&] { return Set * Stride + VictimDice.below(Ways); };
    uint32_t Best = Draw();
    for (uint32_t I = 1; I != Evict.Pool; ++I) {
      uint32_t Line = Draw();
      if (Evict.Victim == VictimRule::Shortest ? Expiry[Line] < Expiry[Best]
                                               : Expiry[Line] > Expiry[Best])
        Best = Line;
    }
    return Best;
  }

  uint32_t Ways;
  uint32_t Stride;
  Eviction Evict;
  /// For a line that the cache prefetched for itself, until a demand renews it.
  uint64_t WaitingLease;
  bool CountsWriteBacks;
  bool CountsVacancies = true;
  /// There is Reversed or ByAge.
  bool TracksMore;
  /// The time from which each line is expired.
  LineKeys Expiry;
  /// The same times counted backwards, if the longest of all leases is evicted.
  std::optional<LineKeys> Reversed;
  /// Only under ExpiredRule::Oldest.
  std::optional<ExpiredLines> ByAge;
  uint64_t Now = 0;
  Random LeaseDice;
  Random VictimDice;
  VacancyStats Vacancy;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_PLAINUNIT_H
