//===- UpperLevels.h - Caches in front of the one under study ---*- C++ -*-===//

#ifndef CARL_CACHE_UPPERLEVELS_H
#define CARL_CACHE_UPPERLEVELS_H

#include "carl/Cache/CacheModel.h"
#include "carl/Cache/Prefetcher.h"
#include "carl/Trace/TraceFile.h"

namespace carl {

/// What lies between one thread and the cache under study: the mapping of
/// pages, the upper levels, and the prefetchers of all levels.
class UpperLevels {
public:
  static llvm::Error check(const Hierarchy &Upper, const MemorySystem &Memory,
                           uint32_t LineSize);
  /// The arguments must pass that check.
  UpperLevels(const Hierarchy &Upper, const MemorySystem &Memory,
              uint32_t LineSize);

  /// Appends to \p Passed the requests to the cache under study.
  void pass(llvm::ArrayRef<Access> Issued, const Catalog &Program,
            AccessList &Passed);
  /// Adds each level's traffic so far.
  void addTo(llvm::MutableArrayRef<Traffic> Sums) const;

private:
  llvm::ArrayRef<Access> mapPages(llvm::ArrayRef<Access> Virtual);

  std::optional<uint64_t> PageSeed;
  /// A page has 2 to this many blocks.
  unsigned PageBits = 0;
  AccessList Physical;
  BlockNumbering Numbers;
  llvm::SmallVector<Touch, 0> Touches;
  std::vector<std::unique_ptr<CacheModel>> Caches;
  std::vector<Outflow> Outflows;
  /// One for each of those, and one for the cache under study.
  std::vector<Prefetcher> Prefetchers;
};

} // namespace carl

#endif // CARL_CACHE_UPPERLEVELS_H
