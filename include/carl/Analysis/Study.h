//===- Study.h - Answering queries on a trace or a profile ------*- C++ -*-===//
//
// A study reads its trace as seldom as it can. Analyses wait until something is
// needed that only the trace can tell, and then all share one pass. For a
// report that happens twice: for the profile from which leases are assigned,
// and at the end, to play those leases.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_ANALYSIS_STUDY_H
#define CARL_ANALYSIS_STUDY_H

#include "carl/Analysis/Analysis.h"
#include "carl/Analysis/Query.h"
#include "carl/Cache/Factories.h"

namespace carl {

class Bursts;
class Replay;

/// Which profile of a trace is meant.
struct ProfileKind {
  /// Each long loop nest is cut into scopes of about 1 / Stretches of the run.
  unsigned Stretches = 1;
  bool Crossings = false;
  /// It tells the sets of the cache apart.
  bool BySet = true;
  /// Write-backs are accesses, as they are to the recorder and to plain leases.
  bool WriteBacks = true;

  bool operator<(const ProfileKind &Other) const {
    return std::tie(Stretches, Crossings, BySet, WriteBacks) <
           std::tie(Other.Stretches, Other.Crossings, Other.BySet,
                    Other.WriteBacks);
  }
};

/// That from which \p Policy is assigned.
ProfileKind profileFor(const PolicyInfo &Policy, const Tuning &Options);
/// Whether the policy fails on a profile, and may read a trace more than once.
bool needsTrace(const PolicyInfo &Policy, const Tuning &Options);

/// Every error names the file.
class Study {
public:
  /// The policy in \p Options is ignored.
  Study(TraceFile &File, AssignOptions Options);
  /// For work that involves no particular cache.
  explicit Study(TraceFile &File);
  ~Study();

  /// Of a profile, only the leases can be shown.
  llvm::Expected<RunResult> answer(const Query &Asked) &&;
  /// \p Policy must make a table.
  llvm::Expected<Trained> train(const PolicyInfo &Policy);
  llvm::Expected<std::shared_ptr<const Profile>> profile(ProfileKind Kind = {});

  /// Each has the next pass gather what will be asked for later.
  void foresee(const PolicyInfo &Policy);
  void foresee(ProfileKind Kind);

  // What analyses and trained policies work with.

  TraceFile &file() const { return File; }
  const AssignOptions &options() const { return Options; }
  RunResult &result() { return Result; }
  /// Has the next pass run an analysis.
  template <typename T, typename... Arguments> void add(Arguments &&...Args) {
    Waiting.push_back(std::make_unique<T>(std::forward<Arguments>(Args)...));
  }
  /// Makes that pass now. \p Take, if given, is one more analysis.
  llvm::Error read(llvm::function_ref<llvm::Error(const Batch &)> Take = {});
  /// The whole trace in memory, with any threads in one cache.
  llvm::Expected<const MemoryTrace &> trace();
  /// Runs \p Policy, which needs only a profile, on \p P.
  llvm::Expected<Trained> assign(llvm::StringRef Policy,
                                 std::shared_ptr<const Profile> P) const;

private:
  void foreseeTrace();
  /// The file's batches, as sampled; from memory if it was a live run.
  llvm::Expected<Catalog> readBatches(TraceFile::Visitor Visit);

  TraceFile &File;
  AssignOptions Options;
  RunResult Result;
  std::vector<std::unique_ptr<Analysis>> Waiting;
  /// An entry is null while its analysis is waiting.
  std::map<ProfileKind, std::shared_ptr<const Profile>> Profiles;
  std::map<llvm::StringRef, Trained> Tables;
  std::optional<MemoryTrace> Loaded;
  std::unique_ptr<Bursts> Sampler;
  std::unique_ptr<Replay> Kept;
};

using PlanFn = llvm::Error(Study &, const Query &);
#define CARL_ANALYSIS(Function) PlanFn Function;
#include "carl/Analysis/Analyses.def"

/// Makes a table from the study's file. The caller gives it its policy's name.
using TrainFn = llvm::Expected<Trained>(Study &);
/// Makes the cache that has a given number in a Batch.
using CacheMaker = std::function<std::unique_ptr<CacheModel>(unsigned Cache)>;
using ForesightFn = llvm::Expected<CacheMaker>(Study &);
#define CARL_TRAINED(Name, Function, ...) TrainFn Function;
#define CARL_FORESIGHT(Name, Function, ...) ForesightFn Function;
#include "carl/Options/Policies.def"

} // namespace carl

#endif // CARL_ANALYSIS_STUDY_H
