//===- Share.h - Dividing a cache among programs ----------------*- C++ -*-===//

#ifndef CARL_LEASE_SHARE_H
#define CARL_LEASE_SHARE_H

#include "carl/Lease/Policies.h"

namespace carl {

/// One program's part of a cache.
struct Share {
  /// What it holds on average under CARL's leases, and how often it misses.
  double Blocks = 0;
  double Misses = 0;
  /// They count time in the accesses of all the programs.
  Assignment Leases = {};
};

/// Divides the cache among \p Programs, which start and end together, and gives
/// each the leases of the policy in \p Options. The message names no file.
llvm::Expected<std::vector<Share>>
assignShares(llvm::ArrayRef<std::shared_ptr<const Profile>> Programs,
             const AssignOptions &Options);

} // namespace carl

#endif // CARL_LEASE_SHARE_H
