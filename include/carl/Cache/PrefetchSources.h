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

#ifndef CARL_CACHE_PREFETCHSOURCES_H
#define CARL_CACHE_PREFETCHSOURCES_H

#include "carl/Cache/Touches.h"

namespace carl {

class PrefetchSources {
public:
  static constexpr unsigned NumPages = 32, BlocksInPage = 64;

  /// Gives the touches of \p Batch, valid until the next call. Each prefetch
  /// from a cache in front has the site that is guessed.
  llvm::ArrayRef<Touch> guess(const TouchBatch &Batch) {
    Guessed.assign(Batch.Touches.begin(), Batch.Touches.end());
    for (Touch &T : Guessed) {
      if (!T.isAwaited())
        continue;
      uint64_t Block = Batch.Blocks[T.Block];
      auto *Own = find(Block);
      if (T.isDemand())
        LastDemand = T.Site;
      else if (auto *Before = find(Block - 1); Before != Recent.end())
        T.Site = Before->second;
      else
        T.Site = Own != Recent.end() ? Own->second : LastDemand;
      if (Own != Recent.end())
        Recent.erase(Own);
      else if (Recent.size() == NumPages)
        Recent.pop_back();
      Recent.insert(Recent.begin(), {Block / BlocksInPage, uint32_t(T.Site)});
    }
    return Guessed;
  }

private:
  std::pair<uint64_t, uint32_t> *find(uint64_t Block) {
    return llvm::find_if(
        Recent, [&](auto &Each) { return Each.first == Block / BlocksInPage; });
  }

  /// Pages and their sites, the most recent first.
  llvm::SmallVector<std::pair<uint64_t, uint32_t>, NumPages> Recent;
  uint32_t LastDemand = 0;
  std::vector<Touch> Guessed;
};

} // namespace carl

#endif // CARL_CACHE_PREFETCHSOURCES_H
