//===- Trainer.h - Leases from a profile or a trace -------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_TRAINER_H
#define CARL_ANALYSIS_TRAINER_H

#include "carl/Analysis/Comparison.h"

namespace carl {

struct Trained {
  /// The profile whose catalog the leases are for.
  std::shared_ptr<const Profile> Recorded;
  Assignment Leases;
};

/// Whether the policy fails on a profile, and reads a trace more than once.
bool needsTrace(const PolicyInfo &Policy, const Tuning &Options);

/// Runs any number of policies on one file, reading it no more than they need.
class Trainer {
public:
  /// The policy in \p Options is ignored.
  Trainer(TraceFile &File, AssignOptions Options)
      : File(File), Options(std::move(Options)) {}

  /// \p Policy must make a table. Every error names the file.
  llvm::Expected<Trained> train(const PolicyInfo &Policy);

  // What a policy that is trained on a trace works with.

  TraceFile &file() const { return File; }
  const AssignOptions &options() const { return Options; }
  /// The file's profile, with each long loop nest cut into scopes of about
  /// 1 / \p Stretches of the run.
  llvm::Expected<std::shared_ptr<const Profile>>
  profile(unsigned Stretches = 1, bool Crossings = false);
  /// The whole trace, in memory.
  llvm::Expected<const MemoryTrace &> trace();
  /// Runs \p Policy, which needs only a profile, on \p P.
  llvm::Expected<Trained> assign(llvm::StringRef Policy,
                                 std::shared_ptr<const Profile> P) const;

private:
  TraceFile &File;
  AssignOptions Options;
  std::map<std::pair<unsigned, bool>, std::shared_ptr<const Profile>> Profiles;
  std::optional<MemoryTrace> Loaded;
};

/// Compares policies on \p File, training on it those that need a table.
llvm::Expected<Comparison> trainAndCompare(TraceFile &File,
                                           const ComparisonOptions &Options);
/// The same on the file of \p Source, reusing what that has read.
llvm::Expected<Comparison> trainAndCompare(Trainer &Source,
                                           const ComparisonOptions &Options);

/// Makes a table from the trainer's file. The caller gives it its policy's
/// name.
using TrainFn = llvm::Expected<Trained>(Trainer &);
#define CARL_TRAINED(Name, Function, ...) TrainFn Function;
#include "carl/Options/Policies.def"

} // namespace carl

#endif // CARL_ANALYSIS_TRAINER_H
