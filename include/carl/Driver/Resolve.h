//===- Resolve.h - What the options of a command come to --------*- C++ -*-===//

#ifndef CARL_DRIVER_RESOLVE_H
#define CARL_DRIVER_RESOLVE_H

#include "carl/Lease/Policies.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "carl/Options/Job.h"
#include "carl/Table/LeaseTable.h"

namespace carl {

/// The one policy, which must be among \p Policies. Fails as a usage error.
llvm::Expected<const PolicyInfo &>
singlePolicy(const Settings &Values, llvm::ArrayRef<llvm::StringRef> Policies);

/// The cache is the first level of --machine, or else \p Otherwise gives what
/// the options leave out of it. Fails as a usage error.
llvm::Expected<AssignOptions> resolve(const Settings &Values,
                                      const CacheGeometry &Otherwise);
/// The same, where the rest is an 8K cache with lines of \p DefaultLineSize.
llvm::Expected<AssignOptions>
resolve(const Settings &Values,
        uint32_t DefaultLineSize = CacheGeometry().LineSize);
/// \p Values with --board, if it is set, replaced by the limits that it stands
/// for.
Settings spelledOut(Settings Values);

void warnOfIdleOptions(const Settings &Values, const Job &Work);
/// The plugin's options that have an effect, less those that pluginFlags adds.
std::vector<std::string> pluginOptions(const Settings &Values, const Job &Work);

/// Has \p Book, which is from \p File, start from the sizes in --assume when it
/// is played. Warns if it has no scaled leases, or is null.
llvm::Error assumeSizes(const Settings &Values, LeaseBook *Book,
                        llvm::StringRef File = "");
/// Also gives the entries of \p Table their leases for those sizes.
llvm::Error applyAssumed(const Settings &Values, LeaseTable &Table,
                         llvm::StringRef File);
/// Warns if the trace \p Trace left any of \p Played with its fixed leases.
void warnOfUnknownSizes(llvm::ArrayRef<FunctionSizes> Played,
                        llvm::StringRef Trace);

} // namespace carl

#endif // CARL_DRIVER_RESOLVE_H
