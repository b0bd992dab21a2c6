//===- Unit.h - What the replacement units share ----------------*- C++ -*-===//
//
// A unit is the part of a lease cache that chooses what to keep. It knows
// nothing of tags or data, and has:
//
//   void hit(const UnitRequest &, uint32_t Line)
//   uint32_t miss(const UnitRequest &, uint32_t EmptyLine)
//
// miss() is given an empty line of the set, or NoLine. It returns the line to
// fill, or NoLine to bypass the cache.
//
// Both Carl's simulator and its module for ChampSim are built on the headers
// of this folder, so these may use only the standard library.
//
// A demand, or a prefetch from a cache in front, advances the clock in which
// leases count, and gives its line the site's lease, curve or hint. Under plain
// leases so does a write-back, with the site that evicted the block, as on the
// board. Any other request advances no clock, changes nothing on a hit and
// never bypasses. A line that it fills gets this:
//
//                 plain                 graded                   compact
//   write-back    as above              worth 0                  state 0
//   own prefetch  the number of lines   a worth that falls       state 2
//                                       with age, as under LRU
//
// A profile that is made from a trace counts just the requests that advance the
// clock of its policy. The recorder's counts any write-backs that it simulates.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_UNIT_H
#define CARL_CACHE_UNITS_UNIT_H

#include "carl/Trace/RequestKind.h"

namespace carl {

constexpr uint32_t NoLine = UINT32_MAX;

/// What a table gives a request.
struct UnitLease {
  uint64_t Short = 0;
  uint64_t Long = 0;
  /// The chance of Long, in units of 2^-32.
  uint32_t Chance = 0;
  /// For graded leases, where the curve starts among all the worths. For
  /// compact ones, the hint.
  uint32_t Curve = 0;
};

struct UnitRequest {
  RequestKind Kind;
  uint32_t Set;
  const UnitLease &Lease;
  bool MayBypass = true;

  bool isWriteBack() const { return Kind == RequestKind::WriteBack; }
  /// What is in front waits for the line.
  bool isAwaited() const { return Kind <= RequestKind::Prefetch; }
};

/// What the fixed-size lease cache did on its misses, other than fill an empty
/// line (Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section 4.1).
struct VacancyStats {
  uint64_t Bypasses = 0;
  uint64_t Evictions = 0;
  /// Evictions at which no line of the set had expired, and two or more had.
  uint64_t NoVacancy = 0;
  uint64_t MultipleVacancy = 0;

  double ratio(uint64_t Part) const {
    return Evictions ? double(Part) / double(Evictions) : 0;
  }
};

} // namespace carl

#endif // CARL_CACHE_UNITS_UNIT_H
