//===- FUL.cpp - The uniform lease ----------------------------------------===//
//
// Equations 3 and 9 of Chen et al., "Uniform Lease vs. LRU Cache: Analysis and
// Evaluation".
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Policies.h"

using namespace llvm;
using namespace carl;

uint64_t carl::chooseUniformLease(const Histogram &Merged, uint64_t Blocks) {
  BlockTime Budget = BlockTime(Blocks) * Merged.accesses();
  // No bisection: inside a bin cost is overstated, so it need not ascend.
  for (const Histogram::Bucket &B : reverse(Merged.buckets()))
    if (Merged.cost(B.Interval) <= Budget)
      return B.Interval;
  return 1;
}

// One lease begins at each access, so no more than this many are ever running.
uint64_t carl::defaultUniformLease(const CacheGeometry &Cache) {
  return Cache.Blocks;
}

void carl::assignFUL(const Profile &P, const AssignOptions &,
                     Assignment &Result) {
  Result.Sites.resize(P.Sites.size());
  Result.makeUniform(Result.UniformLease);
}
