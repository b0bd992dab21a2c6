//===- SRRIP.cpp - Static re-reference interval prediction ----------------===//
//
// Each line has a two-bit prediction: 2 when filled and 0 when hit. The victim
// is the first line at 3, and all lines age until there is one. Here the set
// ages instead, and a line's key is the set's age at which it reaches 3.
//
//===----------------------------------------------------------------------===//

#include "ReplacingCache.h"
#include "carl/Cache/Units/LineKeys.h"

using namespace carl;

namespace {

class SRRIPCache final : public ReplacingCache<SRRIPCache> {
public:
  explicit SRRIPCache(const CacheConfig &Config)
      : ReplacingCache(Config, LineKeys::strideFor(Config.Cache.ways())),
        Keys(Config.Cache.sets(), Config.Cache.ways()),
        Ages(Config.Cache.sets()) {}

  void hit(Request R, uint32_t Line) { Keys.set(Line, Ages[R.Set] + 3); }
  uint32_t victim(Request R) {
    uint32_t Line = Keys.least(R.Set);
    Ages[R.Set] = Keys[Line];
    return Line;
  }
  void filled(Request R, uint32_t Line) { Keys.set(Line, Ages[R.Set] + 1); }

private:
  LineKeys Keys;
  std::vector<uint64_t> Ages;
};

} // namespace

std::unique_ptr<CacheModel> carl::createSRRIP(const CacheConfig &Config) {
  return std::make_unique<SRRIPCache>(Config);
}
