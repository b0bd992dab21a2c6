//===- Assignment.h - The leases of a program -------------------*- C++ -*-===//

#ifndef CARL_LEASE_ASSIGNMENT_H
#define CARL_LEASE_ASSIGNMENT_H

#include "carl/Profile/Profile.h"
#include "carl/Support/CacheGeometry.h"

namespace carl {

/// How many accesses a block stays cached. A dual lease is Long with
/// probability LongProbability and otherwise Short; a single lease has the two
/// equal and the probability zero.
struct Lease {
  uint64_t Short = 0;
  uint64_t Long = 0;
  double LongProbability = 0;

  static Lease single(uint64_t Length) { return {Length, Length, 0}; }
  bool isDual() const { return LongProbability > 0; }
  double mean() const {
    return double(Short) + LongProbability * double(Long - Short);
  }
  /// "8", or "176 (20.4%) or 0".
  std::string str() const;

  bool operator==(const Lease &Other) const {
    return Short == Other.Short && Long == Other.Long &&
           LongProbability == Other.LongProbability;
  }
};

struct Assignment {
  std::string Policy;
  CacheGeometry Cache;
  /// For an instruction that has no entry in the table, such as a spill.
  uint64_t DefaultLease = 1;
  /// For a site that the profile says nothing about.
  uint64_t UniformLease = 0;
  /// Parallel to the sites of the catalog that the assignment was made for.
  std::vector<Lease> Sites;
};

struct AssignOptions {
  std::string Policy = "prl";
  CacheGeometry Cache;
  unsigned Phases = 5;
  /// Overrides the uniform lease that the profile suggests.
  std::optional<uint64_t> UniformLease;
};

/// Runs the policy that \p Options names. Fails on an unknown policy, an option
/// out of range, or a profile recorded for another line size. The message does
/// not name the profile's file.
llvm::Expected<Assignment> assignLeases(const Profile &P,
                                        const AssignOptions &Options);

/// Checks the part of \p Options that needs no profile.
llvm::Error validate(const AssignOptions &Options);

/// The uniform lease when there is no profile to choose one from.
uint64_t defaultUniformLease(const CacheGeometry &Cache);

} // namespace carl

#endif // CARL_LEASE_ASSIGNMENT_H
