//===- Bursts.h - Analysing a part of a run ---------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_BURSTS_H
#define CARL_LIB_ANALYSIS_BURSTS_H

#include "Replay.h"
#include "carl/Analysis/Result.h"
#include "carl/Support/Random.h"
#include "carl/Trace/CallList.h"

namespace carl {

/// Passes on about one part in \p Rate of a run to be counted, and before each
/// burst of that what warms the caches.
class Bursts {
public:
  /// \p Settling is how many accesses a cache needs to recover from a gap, or 0
  /// if it has LRU.
  Bursts(uint64_t Rate, uint64_t Settling);

  llvm::Error take(const AccessBatch &Part, TraceFile::Visitor Visit);
  /// Follows the last of \p File's batches.
  llvm::Error finish(const TraceFile &File, const Catalog &Program,
                     TraceFile::Visitor Visit);
  /// Scales every count to the whole run.
  void scale(RunResult &Result) const;

private:
  /// What one thread did since it was last passed on.
  struct Gap {
    AccessList Accesses;
    /// How many of those were left when they were last thinned.
    size_t Thinned = 0;
    /// A bit for each block that a thinning has met, by groups of 64.
    llvm::DenseMap<uint64_t, uint64_t> Met;
    std::vector<ScopeEvent> Events;
    std::map<uint64_t, SizeEvent> Sizes;
    CallList Calls;

    void add(const AccessBatch &Part);
    /// Leaves only the last access to each block.
    void thin();
  };

  void plan();
  llvm::Error sample(const AccessBatch &Whole, TraceFile::Visitor Visit);
  llvm::Error endGap(AccessBatch Part, TraceFile::Visitor Visit);

  uint64_t Rate;
  uint64_t Settling;
  Random Dice{1};
  /// The start of the run, until that proves long enough to be sampled.
  std::optional<Replay> Held = Replay();
  uint64_t NumHeld = 0;
  uint64_t NumBursts = 0;
  /// The accesses of all digests so far.
  uint64_t NumDigested = 0;
  /// These count the accesses of all threads.
  uint64_t Now = 0;
  uint64_t WarmUpStart = 0;
  uint64_t BurstStart = 0;
  uint64_t BurstEnd = 0;
  uint64_t PeriodEnd = 0;
  std::map<unsigned, Gap> Gaps;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_BURSTS_H
