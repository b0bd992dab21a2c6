//===- Trainer.h - Leases from a profile or a trace -------------*- C++ -*-===//

#ifndef CARL_TUNE_TRAINER_H
#define CARL_TUNE_TRAINER_H

#include "carl/Cache/CacheModel.h"

namespace carl {

struct TrainingOptions {
  /// Its policy is ignored.
  AssignOptions Assign;

  CacheConfig config(uint64_t Seed) const;
};

struct Trained {
  /// The profile whose catalog the leases are for.
  std::shared_ptr<const Profile> Recorded;
  Assignment Leases;
};

/// Those of assignLeases, and the searches.
std::vector<llvm::StringRef> trainedPolicies();
/// Whether the policy is judged by simulation, and so needs a trace.
bool isSearch(llvm::StringRef Policy);
bool needsManyPasses(llvm::StringRef Policy);

/// Runs any number of policies on one file, reading it no more than they need.
class Trainer {
public:
  Trainer(TraceFile &File, TrainingOptions Options)
      : File(File), Options(std::move(Options)) {}

  /// Every error names the file.
  llvm::Expected<Trained> train(llvm::StringRef Policy);

private:
  llvm::Expected<Trained> assign(llvm::StringRef Policy);
  llvm::Expected<Trained> search(llvm::StringRef Policy);

  TraceFile &File;
  TrainingOptions Options;
  std::shared_ptr<const Profile> Recorded;
  std::optional<MemoryTrace> Loaded;
};

} // namespace carl

#endif // CARL_TUNE_TRAINER_H
