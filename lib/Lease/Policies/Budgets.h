//===- Budgets.h - From a profile to the allocator's accounts ---*- C++ -*-===//
//
// The policies differ only in how they divide the run. Each part has a budget
// of blocks times its accesses, shared equally among the sets if the profile
// tells them apart.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_LEASE_BUDGETS_H
#define CARL_LIB_LEASE_BUDGETS_H

#include "carl/Lease/Policies.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace carl {

struct RunDivision {
  uint32_t NumParts;
  llvm::function_ref<uint32_t(const Cell &)> PartOf;
  /// The parts are the scopes, and each has a table of its own.
  bool ByScope = false;
  /// For each site, the leases that may outlive their scope, and are then
  /// charged to the next. Empty to charge each to its own.
  llvm::ArrayRef<std::vector<Crossing>> Crossings = {};
  /// If not, the cache is taken to be fully associative.
  bool BySet = true;
  /// The copies that are left to the C library get leases like other sites,
  /// which no binary can give them.
  bool LeasesCalls = false;
};

/// Sets the sites and tables of \p Result, which has its default lease.
void spendBudgets(const Profile &P, const AssignOptions &Options,
                  const RunDivision &Division, Assignment &Result);

} // namespace carl

#endif // CARL_LIB_LEASE_BUDGETS_H
