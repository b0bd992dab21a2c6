//===- UniformSweep.h - Searching for the best uniform lease ----*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_UNIFORMSWEEP_H
#define CARL_LIB_ANALYSIS_UNIFORMSWEEP_H

#include "Judge.h"

namespace carl {

/// \p Leases, which are for \p P, with the uniform lease that has the fewest
/// misses among those tried.
Assignment sweepUniformLease(const Profile &P, Assignment Leases,
                             const Judge &Trials);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_UNIFORMSWEEP_H
