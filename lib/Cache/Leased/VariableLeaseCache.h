//===- VariableLeaseCache.h - The variable-size lease cache -----*- C++ -*-===//
//
// In this cache a block leaves exactly when its lease ends, so the size varies
// and no victim is ever chosen (Ding et al., "CARL: Compiler Assigned Reference
// Leasing", section 5.1.2). With a lease of 2, the trace a b a c b hits on the
// second a, which comes 2 accesses after the first, and misses on the second b,
// which comes 3 after.
//
// A dual lease is not drawn. Its block counts as wholly present until the short
// lease ends, and then as present by the chance of the long one, so every
// figure is an expected value.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_CACHE_VARIABLELEASECACHE_H
#define CARL_LIB_CACHE_VARIABLELEASECACHE_H

#include "carl/Cache/CacheModel.h"
#include "carl/Cache/LeaseSchedule.h"

namespace carl {

/// See createVariableLeaseCache.
class VariableLeaseCache {
public:
  void extend(const TouchBatch &Batch);
  void access(Touch T, const LeaseRow &Row);
  CacheStats stats() const;

private:
  /// A chance, or an expected number of blocks, in units of 2^-32.
  using Weight = int64_t;
  static constexpr Weight Whole = Weight(1) << 32;
  static constexpr uint64_t NearFuture = 1 << 16;

  struct Tenancy {
    /// The last times at which each part of the lease gives a hit.
    uint64_t ShortEnd = 0;
    uint64_t LongEnd = 0;
    uint32_t Chance = 0;
    /// The chance that the block has been written since it last missed.
    float Dirty = 0;
  };

  /// Has \p Amount held until \p End; a negative one takes that back.
  void hold(uint64_t End, Weight Amount, bool IsNear);

  uint64_t Now = 0;
  std::vector<Tenancy> Blocks;
  std::vector<uint8_t> FarParts;
  /// What leaves the cache at each time, soon and later.
  std::vector<Weight> Soon = std::vector<Weight>(NearFuture);
  llvm::DenseMap<uint64_t, Weight> Later;
  Weight Size = 0;
  Weight MaxSize = 0;
  unsigned __int128 SizeSum = 0;
  std::vector<unsigned __int128> SiteMisses;
  unsigned __int128 Fetches = 0;
  double WriteBacks = 0;
};

} // namespace carl

#endif // CARL_LIB_CACHE_VARIABLELEASECACHE_H
