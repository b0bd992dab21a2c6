//===- Policies.h - The lease assignment policies ---------------*- C++ -*-===//
//
// Most callers want assignLeases, which checks its input and picks a policy by
// name. Each vector of leases here is parallel to the profile's sites.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LEASE_POLICIES_H
#define CARL_LEASE_POLICIES_H

#include "carl/Format/ProfileFormat.h"
#include "carl/Lease/Assignment.h"
#include "carl/Profile/Histogram.h"
#include <array>

namespace carl {

/// The most hits for an average cache size of at most \p Blocks.
std::vector<Lease> assignCARL(const Profile &P, uint64_t Blocks);

/// CARL's order, with an average of at most \p Blocks in each phase.
std::vector<Lease> assignPRL(const Profile &P, uint64_t Blocks,
                             unsigned Phases);

/// The phase of each epoch: the one of \p Phases equal parts of the run that
/// holds the epoch's middle access.
std::array<uint32_t, CarlNumEpochs> phasesOfEpochs(const Profile &P,
                                                   unsigned Phases);

/// The longest interval of \p Merged that, as the lease of every access, keeps
/// the average cache size within \p Blocks; 1 if there is none.
uint64_t chooseUniformLease(const Histogram &Merged, uint64_t Blocks);

} // namespace carl

#endif // CARL_LEASE_POLICIES_H
