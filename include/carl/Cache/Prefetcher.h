//===- Prefetcher.h - Asking for lines ahead of time ------------*- C++ -*-===//

#ifndef CARL_CACHE_PREFETCHER_H
#define CARL_CACHE_PREFETCHER_H

#include "carl/Cache/Touches.h"
#include "carl/Support/Hierarchy.h"

namespace carl {

class Prefetcher {
public:
  /// No prefetch leaves the aligned group of 2^\p ReachBits blocks that its
  /// cause is in.
  Prefetcher(PrefetchKind Kind, unsigned ReachBits)
      : Kind(Kind), ReachBits(ReachBits) {}

  /// Gives \p Arriving with each prefetch after its cause, valid until the next
  /// call. \p Numbers gains any new blocks.
  llvm::ArrayRef<Touch> addTo(llvm::ArrayRef<Touch> Arriving, size_t NumSites,
                              BlockNumbering &Numbers);

private:
  struct Walk {
    std::optional<uint64_t> Block;
    uint64_t Step = 0;
  };

  PrefetchKind Kind;
  unsigned ReachBits;
  /// By site.
  std::vector<Walk> Walks;
  std::vector<Touch> Requests;
};

} // namespace carl

#endif // CARL_CACHE_PREFETCHER_H
