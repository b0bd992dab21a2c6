//===- MissLog.h - When misses happen, and after which use ------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_MISSLOG_H
#define CARL_LIB_ANALYSIS_MISSLOG_H

#include "carl/Analysis/Analysis.h"

namespace carl {

/// Makes the MissHistory of one policy.
class MissLog {
public:
  /// \p Misses are the positions of the requests that found no line.
  void take(const Batch &Part, llvm::ArrayRef<uint32_t> Misses);
  /// The same, for a cache that has just served \p Part into Missed.
  void take(const Batch &Part);
  /// Empty if it saw another number of \p Misses: a policy that knows the
  /// future lists none.
  std::optional<MissHistory> finish(uint64_t Misses) const;

  Outflow Missed = Outflow::ofMisses();

private:
  struct Use {
    /// From 1, or 0 if the block has had none.
    uint64_t Time = 0;
    uint32_t Site = MissHistory::NoSite;
  };
  struct CacheState {
    uint64_t Now = 0;
    std::vector<Use> ByBlock;
  };
  struct Sums {
    uint64_t Misses = 0;
    double Intervals = 0;
  };

  /// Starts slices until there is one for \p Time.
  void reach(uint64_t Time);
  void count(uint32_t Site, Use Last, uint64_t Interval);

  std::map<unsigned, CacheState> Caches;
  /// By a site that missed, and the one that had last used the block.
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, Sums> Pairs;
  /// Each has the misses by site of 2^Shift requests.
  std::vector<llvm::DenseMap<uint32_t, uint64_t>> Slices;
  unsigned Shift = 0;
  uint64_t Elapsed = 0;
  std::vector<uint32_t> Positions;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_MISSLOG_H
