//===- RunReport.h - All that is known of one run ---------------*- C++ -*-===//

#ifndef CARL_REPORT_RUNREPORT_H
#define CARL_REPORT_RUNREPORT_H

#include "carl/Analysis/Findings.h"
#include "carl/Analysis/Trainer.h"
#include "carl/Cache/Curves.h"
#include "carl/Cache/Timeline.h"
#include "carl/Report/Groups.h"

namespace carl {

struct RunReport {
  struct SiteRow {
    /// In the profile.
    uint32_t Site;
    uint64_t Accesses;
    /// Simulated if there is a trace, and else predicted.
    uint64_t Misses;
    /// With a trace, parallel to the results.
    std::vector<uint64_t> MissesByPolicy;
    MissKinds Kinds = {};
  };

  std::string Title;
  Trained Main;
  /// Those for which Main has scaled leases.
  std::vector<FunctionSizes> Sizes;
  unsigned Phases = 0;
  /// Most misses first.
  std::vector<SiteRow> Sites;
  /// Where to look for a source file that is not where it was compiled.
  std::string SourceFolder;
  /// How the worst places are listed, if the user chose.
  std::optional<Grouping> By;

  /// The rest need a trace.
  std::optional<Comparison> Simulated;
  std::optional<MissCurves> Curves;
  std::optional<Explanation> Explained;
  /// By policy, the main one first.
  std::vector<std::pair<std::string, Timeline>> Timelines;

  Grouping grouping() const {
    return By.value_or(defaultGrouping(Main.Recorded->Program));
  }
};

enum class ReportDepth { Sites, Charts };

/// The report is on the first lease policy of \p Options. \p Main, if given, is
/// what that policy assigned; \p File may then be null.
llvm::Expected<RunReport> buildRunReport(TraceFile *File,
                                         ComparisonOptions Options,
                                         std::optional<Trained> Main,
                                         ReportDepth Depth);

/// Prints the worst places and then the source, each line with its accesses,
/// misses and leases.
void printAnnotatedSource(const RunReport &Report, llvm::raw_ostream &OS);

/// Prints one self-contained page of under 5 MB.
void printHTML(const RunReport &Report, llvm::raw_ostream &OS);

/// The page for the JSON of `polybench/run` or `benchmarks/run`.
llvm::Expected<std::string> suiteToHTML(llvm::MemoryBufferRef Results);

} // namespace carl

#endif // CARL_REPORT_RUNREPORT_H
