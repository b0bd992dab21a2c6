//===- Adaptation.h - A policy outside its published caches -----*- C++ -*-===//
//
// These policies follow their authors' or ChampSim's code for one core, quirks
// included, and a unit test holds them to that code's miss counts in a cache of
// 2M and 16 ways. When programs share the cache, they use their authors'
// constants for several cores. A write-back is no reuse, and never bypasses.
//
// Each is defined for lines of 64 bytes, a number of sets that is a power of
// two, and these caches. In any other it is changed as little as it can be.
//
//   drrip       128 sets or more
//   ship++      64 sets or more
//   hawkeye     64 sets or more, and 3 to 32 ways
//   mockingjay  64K to 1G, with 4, 8, 16 or 32 ways
//
// Hawkeye and Mockingjay then learn from 64 sets, or from all if there are
// fewer, with whole addresses for tags and the predictors that they have at 2M.
// A set of more than MaxWays is divided into the fewest equal sets that are
// not, and lines that are left over go unused.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_CACHE_PREDICTIVE_ADAPTATION_H
#define CARL_LIB_CACHE_PREDICTIVE_ADAPTATION_H

#include "carl/Cache/CacheModel.h"
#include "llvm/ADT/Twine.h"

namespace carl {

/// The cache that a predictive policy runs in, and the reasons, if any, why
/// the policy is not defined for it.
class Adaptation {
public:
  /// These policies scan a set on each miss, so a wider one is divided.
  static constexpr uint32_t MaxWays = 512;

  /// For a policy that is defined for lines of 64 bytes, and a number of sets
  /// that is a power of two and at least \p MinSets.
  Adaptation(const CacheConfig &Wanted, uint64_t MinSets);

  /// Adds that the policy is defined only for \p What, unless that \p Holds.
  void require(bool Holds, const llvm::Twine &What);

  const CacheConfig &config() const { return Config; }
  uint32_t sets() const { return Config.Cache.sets(); }
  uint32_t ways() const { return Config.Cache.ways(); }
  bool isNeeded() const { return !Unmet.empty(); }
  /// The text for CacheStats::Adapted. \p Change is what the policy does about
  /// it, or empty for nothing.
  std::string describe(llvm::StringRef Change) const;

private:
  CacheConfig Config;
  std::vector<std::string> Unmet;
  bool IsDivided = false;
};

} // namespace carl

#endif // CARL_LIB_CACHE_PREDICTIVE_ADAPTATION_H
