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

/// Completes an assignment that has its cache and its uniform lease.
using PolicyFn = void(const Profile &P, const AssignOptions &Options,
                      Assignment &Result);
PolicyFn assignCARL, assignPRL, assignFUL, assignSHEL, assignCSHEL;

/// CARL for an average of \p Blocks, with no hardware limits.
std::vector<Lease> assignCARL(const Profile &P, uint64_t Blocks);

/// The phase of each epoch: the one of \p Phases equal parts of the run that
/// holds the epoch's middle access.
std::array<uint32_t, CarlNumEpochs> phasesOfEpochs(const Profile &P,
                                                   unsigned Phases);

/// The longest interval of \p Merged that, as the lease of every access, keeps
/// the average cache size within \p Blocks; 1 if there is none.
uint64_t chooseUniformLease(const Histogram &Merged, uint64_t Blocks);

} // namespace carl

#endif // CARL_LEASE_POLICIES_H
