//===- Signatures.h - From a site to a predictor's entry --------*- C++ -*-===//

#ifndef CARL_LIB_CACHE_PREDICTIVE_SIGNATURES_H
#define CARL_LIB_CACHE_PREDICTIVE_SIGNATURES_H

#include "carl/Cache/CacheModel.h"

namespace carl {

/// The hash of Hawkeye and Mockingjay: \p Steps steps of the CRC-32 register.
inline uint64_t crcSteps(uint64_t Value, unsigned Steps) {
  while (Steps--)
    Value = Value >> 1 ^ (Value & 1 ? 0xEDB88320 : 0);
  return Value;
}

/// For each site, what a policy derives from its PC and from whether it
/// prefetches. Programs that share the cache get different signatures.
template <typename Signature> class Signatures {
public:
  explicit Signatures(const CacheConfig &Config)
      : Addresses(Config.SiteAddresses), IsBlind(Config.IsBlind) {}

  /// Adds Of(PC, IsPrefetch) for each new site.
  template <typename Fn> void extend(const Catalog &Program, Fn Of) {
    while (BySite.size() < Program.Sites.size()) {
      uint64_t PC = pcOf(Program, BySite.size(), Addresses);
      uint64_t Base = Program.Sites[BySite.size()].Owner * uint64_t(0x9E3779B1);
      BySite.push_back(
          {Of(Base + PC, false), Of(Base + (IsBlind ? 0 : PC), true)});
    }
  }
  const Signature &operator[](Touch T) const {
    return BySite[T.Site][T.isPrefetch()];
  }

private:
  SiteAddressMap Addresses;
  bool IsBlind;
  std::vector<std::array<Signature, 2>> BySite;
};

} // namespace carl

#endif // CARL_LIB_CACHE_PREDICTIVE_SIGNATURES_H
