//===- Factories.h - The caches of the policies in the registry -*- C++ -*-===//

#ifndef CARL_CACHE_FACTORIES_H
#define CARL_CACHE_FACTORIES_H

#include "carl/Cache/CacheModel.h"
#include "carl/Lease/Policies.h"

namespace carl {

using CacheFactory = std::unique_ptr<CacheModel>(const CacheConfig &);

#define CARL_REPLACEMENT(Name, Function, ...) CacheFactory Function;
#include "carl/Options/Policies.def"

/// \p Policy must be a replacement policy.
std::unique_ptr<CacheModel> createReplacement(const PolicyInfo &Policy,
                                              const CacheConfig &Config);

/// A lease cache in which each block, by number, has a lease of its own.
std::unique_ptr<CacheModel> createBlockLeaseCache(const AssignOptions &Options,
                                                  llvm::ArrayRef<Lease> Leases);

/// The hardware that \p Options describe.
inline CacheConfig cacheConfig(const AssignOptions &Options) {
  CacheConfig Config = {Options.Cache, Options.Seed};
  Config.ProbabilityBits =
      Options.Limits.ProbabilityBits.value_or(Config.ProbabilityBits);
  Config.IsBlind = Options.BlindPrefetches;
  return Config;
}

} // namespace carl

#endif // CARL_CACHE_FACTORIES_H
