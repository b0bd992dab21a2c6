//===- UniformSweep.h - Searching for the best uniform lease ----*- C++ -*-===//

#ifndef CARL_LIB_TUNE_UNIFORMSWEEP_H
#define CARL_LIB_TUNE_UNIFORMSWEEP_H

#include "carl/Tune/Trainer.h"

namespace carl {

/// Searches use this seed, so that any other scores them fairly.
constexpr uint64_t SearchSeed = 0x5ea2c4;

/// The uniform lease with the fewest misses in the fixed-size cache, among
/// those tried. \p P is the profile of \p Trace.
uint64_t sweepUniformLease(const MemoryTrace &Trace, const Profile &P,
                           const TrainingOptions &Options);

} // namespace carl

#endif // CARL_LIB_TUNE_UNIFORMSWEEP_H
