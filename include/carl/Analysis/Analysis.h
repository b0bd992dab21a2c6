//===- Analysis.h - What watches the accesses of a run ----------*- C++ -*-===//

#ifndef CARL_ANALYSIS_ANALYSIS_H
#define CARL_ANALYSIS_ANALYSIS_H

#include "carl/Analysis/Result.h"
#include "carl/Cache/LowerLevels.h"

namespace carl {

/// The parts of its line that a touch has, as in an Access.
struct LineSpan {
  uint8_t First;
  uint8_t Last;
};

/// Consecutive accesses to one cache under study.
struct Batch : TouchBatch {
  /// Threads that share no cache have a number each. Blocks are numbered anew
  /// in each cache, and sites alike in all.
  unsigned Cache;
  /// The touches without the cache's own prefetches.
  llvm::ArrayRef<Touch> Arrivals;
  /// With UsesAccesses or upper levels, parallel to Touches.
  llvm::ArrayRef<Access> Accesses;
  /// Likewise, what the program made meanwhile, in front of any upper levels.
  llvm::ArrayRef<Access> Issued;
  bool IsWarmUp;
  /// A sampled run has a warm-up before each burst, which is no fair part of
  /// the run. It is Counted in any other batch.
  AccessBatch::RoleKind Role;
  /// It is the last batch of a warm-up, of a burst, or of the cache, and may
  /// then be empty.
  bool EndsWarmUp;
  bool EndsBurst;
  bool EndsCache;

  /// With UsesLRU, the figures of LRU if this batch ends anything.
  const CacheStats &LRUStats;
  /// With UsesMisses, the positions of the requests of any kind that found no
  /// line under LRU, ascending.
  llvm::ArrayRef<uint32_t> Misses;
  /// With UsesDistances, the LRU stack distance of each touch. With
  /// UsesMissDistances, only those of the counted misses need be set.
  llvm::ArrayRef<uint32_t> Distances;
  /// With UsesSpans and no upper levels, parallel to Touches.
  llvm::ArrayRef<LineSpan> Spans;
  /// Positions are as in Events.
  llvm::ArrayRef<CallEvent> Calls;
  /// With UsesFates and a machine, parallel to Misses.
  llvm::ArrayRef<MissFate> Fates;
};

class Analysis {
public:
  /// What the driver works out once, for all the analyses that use it.
  enum Use : uint8_t {
    UsesLRU = 1,
    UsesMisses = 2 | UsesLRU,
    UsesDistances = 4,
    UsesMissDistances = 8 | UsesMisses,
    UsesAccesses = 16,
    UsesSpans = 32,
    UsesFates = 64 | UsesMisses
  };

  explicit Analysis(unsigned Uses = 0) : Uses(Uses) {}
  virtual ~Analysis() = default;

  /// Sees the accesses of all threads as they are read, in the order that they
  /// ran. It may be called while take() runs.
  virtual void watch(const AccessBatch &Part) {}
  /// Takes the batches in order, one at a time, while other analyses run on
  /// other threads.
  virtual llvm::Error take(const Batch &Part) { return llvm::Error::success(); }
  /// Adds its figures to \p Result, which has the driver's and those of the
  /// analyses that were added before it.
  virtual llvm::Error finish(RunResult &Result) {
    return llvm::Error::success();
  }

  const unsigned Uses;
};

} // namespace carl

#endif // CARL_ANALYSIS_ANALYSIS_H
