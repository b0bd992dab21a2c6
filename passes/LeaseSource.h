//===- LeaseSource.h - Where a compilation's leases come from ---*- C++ -*-===//

#ifndef CARL_PASSES_LEASESOURCE_H
#define CARL_PASSES_LEASESOURCE_H

#include "Options.h"
#include "Sites.h"
#include "carl/Lease/LeaseFile.h"

namespace carl {

/// The leases of the whole program, which a module looks its own up in.
struct LeaseSource {
  /// The file that they came from; empty if there is none.
  std::string File;
  LeaseFile Assigned;
  /// If there is a profile, its sites are those of Assigned.
  std::optional<Profile> Recorded;
};

llvm::Expected<LeaseSource> loadLeases(llvm::Module &M, ModuleSites &Sites,
                                       const PluginOptions &Options);

/// How a function of the module relates to those that were profiled.
struct FunctionMatch {
  enum { Same, Changed, Unknown } Status = Unknown;
  /// If Status is Same, its index in the profiled catalog.
  uint32_t Index = NoFunction;
};

/// Gives a match for each of \p Functions.
std::vector<FunctionMatch> matchFunctions(llvm::ArrayRef<FunctionId> Functions,
                                          llvm::ArrayRef<FunctionId> Profiled);

} // namespace carl

#endif // CARL_PASSES_LEASESOURCE_H
