//===- PrefetchSources.h - Guessing what caused a prefetch ------*- C++ -*-===//
//
// A lease belongs to an instruction, and a blind prefetch names none. Behind a
// next-line prefetcher that can be nearly every request, and to give them all
// one lease loses to LRU. But a stream of prefetches starts with a demand, and
// stays near it. So the cache remembers who last asked for each of a few pages.
// A prefetch is taken to be from whoever asked for the page of the block before
// its own, or else for its own page, or else made the last demand.
//
// Say a page has 64 blocks, and a load misses on block 62. The prefetches of 63
// and 64 are then that load's. The latter notes this for the next page, and so
// the prefetch of 65 is the load's too, whatever other loads do elsewhere.
//
// Hardware would remember the lease, curve or hint in place of the site.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_UNITS_PREFETCHSOURCES_H
#define CARL_CACHE_UNITS_PREFETCHSOURCES_H

#include <algorithm>
#include <cstdint>
#include <vector>

namespace carl {

class PrefetchSources {
public:
  static constexpr unsigned NumPages = 32, BlocksInPage = 64;

  /// Takes a request from in front, and gives its site: \p Site for a demand,
  /// and a guess for a prefetch.
  uint32_t guess(uint64_t Block, bool IsDemand, uint32_t Site) {
    auto Find = [&](uint64_t Near) {
      return std::find_if(Recent.begin(), Recent.end(), [&](auto &Each) {
        return Each.first == Near / BlocksInPage;
      });
    };
    auto Own = Find(Block);
    if (IsDemand)
      LastDemand = Site;
    else if (auto Before = Find(Block - 1); Before != Recent.end())
      Site = Before->second;
    else
      Site = Own != Recent.end() ? Own->second : LastDemand;
    if (Own != Recent.end())
      Recent.erase(Own);
    else if (Recent.size() == NumPages)
      Recent.pop_back();
    Recent.insert(Recent.begin(), {Block / BlocksInPage, Site});
    return Site;
  }
  uint32_t lastDemand() const { return LastDemand; }

private:
  /// Pages and their sites, the most recent first.
  std::vector<std::pair<uint64_t, uint32_t>> Recent;
  uint32_t LastDemand = 0;
};

} // namespace carl

#endif // CARL_CACHE_UNITS_PREFETCHSOURCES_H
