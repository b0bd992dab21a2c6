//===- Simulation.h - The misses of one policy ------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_SIMULATION_H
#define CARL_LIB_ANALYSIS_SIMULATION_H

#include "carl/Analysis/Study.h"

namespace carl {

class Simulation : public Analysis {
public:
  /// \p Row is the policy's place among the results. With no \p Make it is LRU,
  /// which the driver simulates.
  Simulation(size_t Row, const CacheMaker &Make)
      : Analysis(Make ? 0 : UsesLRU), Row(Row), Make(Make) {}

  llvm::Error take(const Batch &Part) override;
  llvm::Error finish(RunResult &Result) override;

private:
  virtual void play(CacheModel &Model, const Batch &Part) {
    Model.simulate(Part);
  }

  struct CacheState {
    std::unique_ptr<CacheModel> Model;
    CacheStats AfterWarmUp;
    uint64_t Uncounted = 0;
    uint64_t Counted = 0;
  };

  size_t Row;
  CacheMaker Make;
  std::map<unsigned, CacheState> Caches;
  /// Of the caches that have ended.
  CacheStats Sum;
  uint64_t Counted = 0;
};

/// Adds a Simulation of a ScheduledLeaseCache that also draws its timeline.
void addTimeline(Study &Trace, size_t Row, const CacheMaker &Make);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_SIMULATION_H
