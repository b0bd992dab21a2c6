//===- Comparison.h - Several policies on one trace -------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_COMPARISON_H
#define CARL_ANALYSIS_COMPARISON_H

#include "carl/Analysis/MissKinds.h"
#include "carl/Cache/Factories.h"
#include "carl/LoopModel/ScaledFunctions.h"

namespace carl {

struct ComparisonOptions {
  /// Names that checkPolicies accepts.
  std::vector<std::string> Policies;
  /// Its policy is ignored.
  AssignOptions Training;
  /// Leases that any lease policy takes, in place of assigning its own.
  std::optional<LeaseBook> Given;
  std::string GivenFile;
  /// If set, the only policy that takes them.
  std::string GivenFor;
  SiteAddressMap SiteAddresses;
  /// Split LRU's misses by kind even in a cache with several sets, where that
  /// takes time.
  bool FindsConflicts = false;
};

struct PolicyResult {
  std::string Policy;
  CacheStats Stats;
  /// For a policy with a table by site.
  std::optional<LeaseBook> Leases;
  /// The victim rule, if the cache was the fixed-size lease cache.
  Eviction Evict;
  /// Some of its leases were worked out from sizes.
  bool IsScaled = false;
};

struct Comparison {
  CacheGeometry Cache;
  Catalog Program;
  Hierarchy Upper;
  /// If they share no cache, each count is the sum over their caches.
  ThreadModel Threads;
  /// The program's first accesses, which no other figure counts.
  uint64_t WarmUp = 0;
  /// The program's accesses, and the same parallel to the sites.
  uint64_t Accesses = 0;
  std::vector<uint64_t> SiteAccesses;
  /// The accesses that each upper level could not serve.
  std::vector<uint64_t> UpperMisses;
  /// The accesses that reached the cache under study, and those with the ones
  /// of the warm-up.
  uint64_t Reaching = 0;
  uint64_t Simulated = 0;
  /// The file of the given leases, and the accesses that reached the cache from
  /// sites that it lacks.
  std::string GivenFile;
  uint64_t UnlistedAccesses = 0;
  /// Of the scaled functions that ran, if their leases were played.
  std::vector<FunctionSizes> Sizes;
  std::vector<PolicyResult> Results;
  /// Parallel to the sites, if LRU's misses were split by kind. Optimal is 0
  /// unless opt was simulated.
  std::vector<MissKinds> Kinds;

  /// Null if the policy was not simulated.
  const PolicyResult *find(llvm::StringRef Policy) const;
};

/// Whether \p Policy exists, and can be simulated with a table from a file.
bool takesLeases(llvm::StringRef Policy);
llvm::Error checkPolicies(const ComparisonOptions &Options);
bool needsManyPasses(const ComparisonOptions &Options);

/// Makes the table of a policy for which none is given.
using TableMaker =
    llvm::function_ref<llvm::Expected<LeaseBook>(const PolicyInfo &)>;

/// Simulates all the policies in one pass, once their tables are made.
llvm::Expected<Comparison> compare(TraceFile &File,
                                   const ComparisonOptions &Options,
                                   TableMaker MakeTable);

} // namespace carl

#endif // CARL_ANALYSIS_COMPARISON_H
