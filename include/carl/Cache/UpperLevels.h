//===- UpperLevels.h - Caches in front of the one under study ---*- C++ -*-===//

#ifndef CARL_CACHE_UPPERLEVELS_H
#define CARL_CACHE_UPPERLEVELS_H

#include "carl/Cache/CacheModel.h"
#include "carl/Trace/TraceFile.h"

namespace carl {

/// The caches of one thread.
class UpperLevels {
public:
  /// \p Upper must be one that putBehind() accepts.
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

/// Checks \p Upper, and has every later analysis of \p File see only what gets
/// past it. Every error names the file.
llvm::Error putBehind(TraceFile &File, const Hierarchy &Upper);

} // namespace carl

#endif // CARL_CACHE_UPPERLEVELS_H
