//===- Query.h - What is asked of a run -------------------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_QUERY_H
#define CARL_ANALYSIS_QUERY_H

#include "carl/Analysis/Result.h"
#include "carl/Options/Settings.h"

namespace carl {

struct CurveOptions {
  /// From curveNames().
  std::vector<llvm::StringRef> Names;
  /// In blocks, ascending; empty for sizes up to the trace's footprint.
  std::vector<uint64_t> Sizes = {};
  /// With no Sizes, every one and not four in each doubling.
  bool EverySize = false;
  /// The curves that cost most may be sampled in a long run.
  bool MaySample = false;
  /// For lru-mru.
  LeaseBook Marks = {};

  bool has(llvm::StringRef Name) const {
    return llvm::is_contained(Names, Name);
  }
  /// Whether a second pass must play the leases that the first one gives.
  bool playsLeases() const;
};

llvm::ArrayRef<llvm::StringRef> curveNames();
/// Those that need no trace.
llvm::ArrayRef<llvm::StringRef> profileCurveNames();
/// For a file that does not list each access. Every error names it.
llvm::Expected<RunResult> curvesOfProfile(TraceFile &File,
                                          const CurveOptions &Options);

/// A trace for the hardware's test bench, with what LRU and the last policy do.
struct HardwareTraceOptions {
  llvm::raw_ostream *Out = nullptr;
  /// Each that is empty is chosen to suit the leases.
  HardwareLimits Sizes;
  /// Its PCs are all real. In a trace that Carl exported some are sites' keys.
  bool IsRealLog = false;
};

struct Query {
  /// The policies to simulate.
  std::vector<std::string> Policies;
  /// Leases that any lease policy takes, in place of assigning its own.
  std::optional<LeaseBook> Given;
  std::string GivenFile;
  /// If set, the only policy that takes them.
  std::string GivenFor;
  SiteAddressMap SiteAddresses;

  /// Split LRU's misses by kind. In a cache of one set that costs little, and
  /// is done whenever LRU is among the policies.
  bool SplitsMisses = false;
  bool Explains = false;
  /// If not empty, findings are ranked by their time on these caches, of which
  /// the first is the one under study.
  std::vector<CacheGeometry> Machine;
  bool DrawsTimelines = false;
  /// Those of the policies that get a MissHistory.
  std::vector<std::string> Histories;
  CurveOptions Curves;
  HardwareTraceOptions Hardware;
  /// As in RunResult. Only a file that is read once may be sampled.
  uint64_t SampleRate = 1;

  /// For a report: the policy whose leases it shows, and those leases if they
  /// have been assigned already.
  std::string Shown;
  std::optional<Trained> Assigned;
  /// As in RunResult.
  std::string Subject;

  bool has(llvm::StringRef Policy) const {
    return llvm::is_contained(Policies, Policy);
  }
  /// Simulates \p Policy too, unless it does already.
  void add(llvm::StringRef Policy) {
    if (!has(Policy))
      Policies.push_back(Policy.str());
  }
  bool isGiven(llvm::StringRef Policy) const {
    return Given && (GivenFor.empty() || GivenFor == Policy);
  }

  /// Asks for a report on the first lease policy, or if there is none on the
  /// first policy. That adds LRU and OPT. On a machine the report is on LRU,
  /// unless the user \p ChosePolicy.
  void addReport(bool ChosePolicy);
  /// Also asks for all that the page draws.
  void addCharts();

  /// Fails on a policy that is unknown, or that cannot be simulated so.
  llvm::Error check(const Tuning &Options) const;
  bool needsManyPasses() const;
};

/// Whether \p Policy exists, and can be simulated with a table from a file.
bool takesLeases(llvm::StringRef Policy);
/// The policy whose cache the page draws beside that of \p Policy.
llvm::StringRef drawnBeside(llvm::StringRef Policy);

} // namespace carl

#endif // CARL_ANALYSIS_QUERY_H
