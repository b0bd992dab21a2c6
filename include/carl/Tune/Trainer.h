//===- Trainer.h - Leases from a profile or a trace -------------*- C++ -*-===//

#ifndef CARL_TUNE_TRAINER_H
#define CARL_TUNE_TRAINER_H

#include "carl/Cache/PACMAN.h"

namespace carl {

struct TrainingOptions {
  /// Its policy is ignored.
  AssignOptions Assign;
  /// Long loop nests are cut into scopes of about this fraction of the run; 1
  /// cuts none. If empty, that is left to the policy.
  std::optional<uint64_t> Stretches;
  /// Multiplies the work that a search may do.
  double Effort = 1;
  PACMANOptions Marking;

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
/// Whether the policy fails on a profile, and reads a trace more than once.
bool needsTrace(llvm::StringRef Policy, const TrainingOptions &Options);
/// Whether it also makes use of what only a trace tells.
bool prefersTrace(llvm::StringRef Policy, const TrainingOptions &Options);

/// Runs any number of policies on one file, reading it no more than they need.
class Trainer {
public:
  Trainer(TraceFile &File, TrainingOptions Options)
      : File(File), Options(std::move(Options)) {}

  /// Every error names the file.
  llvm::Expected<Trained> train(llvm::StringRef Policy);

private:
  llvm::Expected<std::shared_ptr<const Profile>> profile(unsigned Stretches,
                                                         bool Crossings);
  llvm::Expected<Trained> search(llvm::StringRef Policy);
  llvm::Expected<Trained> named(llvm::Expected<Trained> Result) const;

  TraceFile &File;
  TrainingOptions Options;
  std::map<std::pair<unsigned, bool>, std::shared_ptr<const Profile>> Profiles;
  std::optional<MemoryTrace> Loaded;
};

} // namespace carl

#endif // CARL_TUNE_TRAINER_H
