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
#include "carl/Options/PolicyRegistry.h"
#include "carl/Options/Settings.h"
#include "carl/Profile/Histogram.h"
#include <array>

namespace carl {

struct AssignOptions : Tuning {
  std::string Policy;
  CacheGeometry Cache;
  /// If empty, victims are random unless the policy chooses a rule.
  std::optional<Eviction> Evict;
  /// If set, it overrides that of Evict. No policy chooses it.
  std::optional<ExpiredRule> Expired;
  HardwareLimits Limits;
  /// Leases are budgeted for a cache this many times as large.
  double BudgetScale = 1;
  /// The cache's clock advances this much for each of the profile's accesses,
  /// since other programs advance it too.
  double ClockScale = 1;

  AssignOptions(llvm::StringRef Policy = DefaultPolicy,
                const CacheGeometry &Cache = {})
      : Policy(Policy), Cache(Cache) {}

  /// What \p Values ask for in \p Cache, validated. The policy is left at the
  /// default, since a command may take a list of them.
  static llvm::Expected<AssignOptions> create(const Settings &Values,
                                              const CacheGeometry &Cache);
  /// Checks all that can be checked without a profile.
  llvm::Error validate() const;
  /// The rules that were asked for, with \p Otherwise for the rest.
  Eviction eviction(Eviction Otherwise = {}) const;
};

/// Runs the policy that \p Options names. Fails on an unknown policy, an option
/// out of range, or a profile recorded for another line size. The message does
/// not name the profile's file.
llvm::Expected<Assignment> assignLeases(const Profile &P,
                                        const AssignOptions &Options);

/// An assignment with no sites, whose uniform lease needs no profile.
Assignment assignUnprofiled(const AssignOptions &Options);

/// Completes an assignment that has its cache and its uniform lease.
using PolicyFn = void(const Profile &P, const AssignOptions &Options,
                      Assignment &Result);
#define CARL_ASSIGNED(Name, Function, ...) PolicyFn Function;
#include "carl/Options/Policies.def"

/// CARL for an average of \p Blocks.
std::vector<Lease> assignCARL(const Profile &P, uint64_t Blocks,
                              const HardwareLimits &Limits = {});
/// The same for each of \p Sizes, in a fully associative cache. Library calls
/// get leases too, so these are the best leases by site for each size.
std::vector<std::vector<Lease>>
assignCARLBySize(const Profile &P, llvm::ArrayRef<uint64_t> Sizes);

/// The phase of each epoch: the one of \p Phases equal parts of the run that
/// holds the epoch's middle access.
std::array<uint32_t, CarlNumEpochs> phasesOfEpochs(const Profile &P,
                                                   unsigned Phases);

/// The longest interval of \p Merged that, as the lease of every access, keeps
/// the average cache size within \p Blocks; 1 if there is none.
uint64_t chooseUniformLease(const Histogram &Merged, uint64_t Blocks);

/// Gives \p Leases, which has its hardware, a default lease for a program whose
/// profile has \p UniformLease; that is 0 if there is no whole profile.
void chooseDefaultLease(uint64_t UniformLease, Assignment &Leases);

/// Gives finished leases the default lease that \p Options asks for, if any.
/// Fails if they then break the hardware's limits.
llvm::Error applyDefaultLease(const AssignOptions &Options, Assignment &Leases);

/// The curves of a graded table that has no profile: only the default one.
std::shared_ptr<const CurveSet> unprofiledCurves();

/// The uniform lease when there is no profile to choose one from.
uint64_t defaultUniformLease(const CacheGeometry &Cache);

} // namespace carl

#endif // CARL_LEASE_POLICIES_H
