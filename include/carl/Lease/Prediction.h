//===- Prediction.h - What leases are expected to do ------------*- C++ -*-===//

#ifndef CARL_LEASE_PREDICTION_H
#define CARL_LEASE_PREDICTION_H

#include "carl/Lease/Assignment.h"
#include "carl/Profile/Histogram.h"

namespace carl {

/// Expected values in the variable-size cache, which a block leaves as its
/// lease ends. A site is credited with the reuses that follow its accesses, so
/// its misses are the accesses whose block is not reused within the lease.
struct Prediction {
  uint64_t Accesses = 0;
  double Hits = 0;
  double Misses = 0;
  /// Blocks held, averaged over the whole run.
  double AverageBlocks = 0;

  double missRatio() const { return Accesses ? Misses / double(Accesses) : 0; }
};

struct ProgramPrediction {
  Prediction Total;
  /// Parallel to the sites of the profile.
  std::vector<Prediction> Sites;
};

/// For the accesses of \p H, among \p RunLength in all.
Prediction predictSite(const Histogram &H, const Lease &L, uint64_t RunLength);
/// \p Leases is parallel to the sites of \p P.
ProgramPrediction predict(const Profile &P, const Assignment &Leases);

} // namespace carl

#endif // CARL_LEASE_PREDICTION_H
