//===- LeaseFileKeys.h - What reader and writer share -----------*- C++ -*-===//

#ifndef CARL_LIB_LEASE_LEASEFILEKEYS_H
#define CARL_LIB_LEASE_LEASEFILEKEYS_H

#include "carl/Lease/Assignment.h"

namespace carl {

inline constexpr char FormatName[] = "carl-leases";
inline constexpr uint64_t FormatVersion = 3;

inline constexpr std::pair<const char *,
                           std::optional<uint64_t> HardwareLimits::*>
    LimitKeys[] = {{"table_rows", &HardwareLimits::Rows},
                   {"lease_bits", &HardwareLimits::LeaseBits},
                   {"probability_bits", &HardwareLimits::ProbabilityBits},
                   {"dual_leases", &HardwareLimits::DualLeases},
                   {"scopes", &HardwareLimits::Scopes},
                   {"least_lease", &HardwareLimits::LeastLease}};

} // namespace carl

#endif // CARL_LIB_LEASE_LEASEFILEKEYS_H
