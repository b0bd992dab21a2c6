//===- Simulation.h - The misses of one policy ------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_SIMULATION_H
#define CARL_LIB_ANALYSIS_SIMULATION_H

#include "MissLog.h"
#include "carl/Analysis/Study.h"

namespace carl {

class Simulation : public Analysis {
public:
  /// \p Row is the policy's place among the results. With no \p Make it is LRU,
  /// which the driver simulates. If there is a \p Log, the caches must send it
  /// their misses.
  Simulation(size_t Row, const CacheMaker &Make, std::unique_ptr<MissLog> Log)
      : Analysis(Make  ? 0
                 : Log ? UsesMisses
                       : UsesLRU),
        Row(Row), Make(Make), Log(std::move(Log)) {}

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
  std::unique_ptr<MissLog> Log;
  std::map<unsigned, CacheState> Caches;
  /// Of the caches that have ended.
  CacheStats Sum;
  uint64_t Counted = 0;
};

/// Adds a Simulation of a ScheduledLeaseCache that also draws its timeline.
void addTimeline(Study &Trace, size_t Row, const CacheMaker &Make,
                 std::unique_ptr<MissLog> Log);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_SIMULATION_H
