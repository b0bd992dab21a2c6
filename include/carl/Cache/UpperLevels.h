//===- UpperLevels.h - Caches in front of the one under study ---*- C++ -*-===//

#ifndef CARL_CACHE_UPPERLEVELS_H
#define CARL_CACHE_UPPERLEVELS_H

#include "carl/Cache/CacheModel.h"
#include "carl/Trace/TraceFile.h"

namespace carl {

/// The caches of one thread.
class UpperLevels {
public:
  static llvm::Error check(const Hierarchy &Upper, uint32_t LineSize);
  /// The arguments must pass that check.
  UpperLevels(const Hierarchy &Upper, uint32_t LineSize);

  /// Appends to \p Passed what gets past all the levels, and adds to \p Misses
  /// the accesses that each could not serve.
  void pass(llvm::ArrayRef<Access> Issued, const Catalog &Program,
            AccessList &Passed, llvm::MutableArrayRef<uint64_t> Misses);

private:
  BlockNumbering Numbers;
  llvm::SmallVector<Touch, 0> Touches;
  std::vector<std::unique_ptr<CacheModel>> Caches;
  std::vector<Outflow> Outflows;
};

} // namespace carl

#endif // CARL_CACHE_UPPERLEVELS_H
