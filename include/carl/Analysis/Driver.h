//===- Driver.h - One pass over the accesses, for all analyses --*- C++ -*-===//

#ifndef CARL_ANALYSIS_DRIVER_H
#define CARL_ANALYSIS_DRIVER_H

#include "carl/Analysis/Analysis.h"
#include "llvm/Support/ThreadPool.h"

namespace carl {

class AnalysisDriver {
public:
  /// \p Result says which cache is under study, behind which levels, and
  /// whether threads share it. The first \p WarmUp accesses to each cache are
  /// not counted.
  AnalysisDriver(RunResult &Result, uint64_t WarmUp,
                 std::vector<std::unique_ptr<Analysis>> Analyses);
  ~AnalysisDriver();

  /// Takes the next accesses of a thread. It copies them, and may return before
  /// they have been analysed. A cache is not kept once its users have ended.
  llvm::Error feed(const AccessBatch &Part);
  /// Ends the run, and has every analysis add to the result.
  llvm::Error finish(const Catalog &Program);

private:
  struct Chunk;
  struct Lane;
  struct Job {
    std::unique_ptr<Analysis> Work;
    std::chrono::steady_clock::duration LastTime = {};
    std::optional<llvm::Error> Failure = {};
  };

  llvm::Error advance(Lane &Cache, const Catalog &Program);
  llvm::Error endCache(unsigned Number, const Catalog &Program);
  llvm::Error wait();
  bool uses(unsigned What) const { return (Uses & What) == What; }
  void passUpperLevels(Lane &Cache, Chunk &Part);
  void prepare(Lane &Cache);
  void analyse(const Lane &Cache, Job &Each);

  RunResult &Result;
  uint64_t WarmUp;
  std::vector<Job> Jobs;
  unsigned Uses = 0;
  std::map<unsigned, std::unique_ptr<Lane>> Lanes;
  /// By process, the last level of a machine.
  std::map<unsigned, std::weak_ptr<LowerLevel>> SharedLevels;
  /// Being last, it ends before what its tasks use.
  llvm::DefaultThreadPool Pool;
};

} // namespace carl

#endif // CARL_ANALYSIS_DRIVER_H
