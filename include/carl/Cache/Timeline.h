//===- Timeline.h - The lease cache over time -------------------*- C++ -*-===//
//
// Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section 5.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_CACHE_TIMELINE_H
#define CARL_CACHE_TIMELINE_H

#include "carl/Cache/CacheModel.h"

namespace carl {

/// Of a fixed size, however long the run and large the cache.
struct Timeline {
  static constexpr size_t MaxMoments = 480;
  static constexpr size_t MaxLines = 128;

  struct Moment {
    uint64_t Time;
    /// Expired or empty lines, averaged since the last moment.
    double Vacant;
    /// What is left of the leases of evenly spaced lines.
    std::vector<uint64_t> Remaining;
  };

  std::vector<Moment> Moments;
  /// When the run first entered each of its first few scopes.
  std::vector<uint64_t> ScopeStarts;
};

/// Simulates each of \p Leases on a trace of \p Accesses.
llvm::Expected<std::vector<Timeline>>
recordTimelines(TraceFile &File, uint64_t Accesses, const CacheConfig &Config,
                llvm::ArrayRef<LeaseBook> Leases);

} // namespace carl

#endif // CARL_CACHE_TIMELINE_H
