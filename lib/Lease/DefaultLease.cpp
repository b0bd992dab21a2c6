//===- DefaultLease.cpp - The lease of what the profile does not see ------===//
//
// Register saves, spills and library code have no sites, yet often make half of
// a program's accesses. They all take the default lease. With a lease of 1
// their lines are always expired, and the papers' hardware evicts the first
// expired line of a set, however recently it was used. They then fight over one
// way while the others hold stale lines.
//
// Their reuse is unknown, so they are taken to be like the accesses that were
// seen, and get the uniform lease. The two ways of being wrong are not alike.
// Too long a lease tends to random replacement, a little worse than LRU, but
// too short a lease can miss several times as often. A profile that saw little
// of its program may give any uniform lease, so there is a floor: the lease at
// which code that misses once in 32 accesses fills the cache.
//
// If the oldest expired line is evicted, expired lines are in effect an LRU
// cache, which is the best that can be done for unknown reuse. The lease need
// then only see a line through moments when all the others of its set are
// leased. It is the number of blocks, which can never overfill the cache.
//
//   512 blocks, uniform lease    40,000     5,000
//   first expired line evicted   40,000    16,384
//   oldest                          512       512
//
// Static analysis gives the floor, so that every file of a program has the same
// default lease. Behind upper levels the floor is the number of blocks.
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Policies.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t AccessesPerMiss = 32;

void carl::chooseDefaultLease(uint64_t UniformLease, Assignment &Leases) {
  // It would also be the lease of every site that gets no row.
  if (Leases.Limits.Rows)
    return;
  uint64_t Length = defaultUniformLease(Leases.Cache);
  if (Leases.Evict.Expired == ExpiredRule::First) {
    // Of the accesses that get past another cache, any share may miss.
    if (Leases.Upper.empty())
      Length *= AccessesPerMiss;
    Length = std::max(Length, UniformLease);
  }
  Leases.DefaultLease = Leases.Limits.clamp(Length);
  Leases.DefaultIsChosen = true;
}

Error carl::applyDefaultLease(const AssignOptions &Options,
                              Assignment &Leases) {
  if (!Options.DefaultLease)
    return Error::success();
  bool Fitted = Leases.fitsLimits();
  Leases.DefaultLease = *Options.DefaultLease;
  Leases.DefaultIsChosen = false;
  if (Leases.Limits.clamp(Leases.DefaultLease) == Leases.DefaultLease &&
      (!Fitted || Leases.fitsLimits()))
    return Error::success();
  return createStringError(
      "with a default lease of " + Twine(Leases.DefaultLease) +
      " the leases do not fit the hardware's limits; leave it out");
}
