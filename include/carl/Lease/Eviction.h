//===- Eviction.h - Which line a plain lease cache evicts -------*- C++ -*-===//

#ifndef CARL_LEASE_EVICTION_H
#define CARL_LEASE_EVICTION_H

#include <cstdint>
#include <string>

namespace carl {

/// Which line a miss takes when no lease has expired. The values are on disk.
enum class VictimRule : uint8_t { Random, Shortest, Longest };

/// Which of the expired lines a miss takes. Under Oldest it is the least
/// recently used, and a lease of 0 bypasses the cache only if there is none.
/// The values are on disk.
enum class ExpiredRule : uint8_t { First, Oldest };

struct Eviction {
  VictimRule Victim = VictimRule::Random;
  /// How many lines are drawn at random to compare; 0 for all of the set.
  uint32_t Pool = 0;
  ExpiredRule Expired = ExpiredRule::First;

  /// The victim rule, as in "longest of 8".
  std::string str() const;
  bool operator==(const Eviction &Other) const {
    return Victim == Other.Victim && Pool == Other.Pool &&
           Expired == Other.Expired;
  }
};

} // namespace carl

#endif // CARL_LEASE_EVICTION_H
