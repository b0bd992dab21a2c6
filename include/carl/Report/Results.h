//===- Results.h - Renders the result of a run ------------------*- C++ -*-===//

#ifndef CARL_REPORT_RESULTS_H
#define CARL_REPORT_RESULTS_H

#include "carl/Analysis/Result.h"
#include "carl/Lease/Share.h"
#include "carl/Options/Settings.h"
#include "carl/Report/SiteReport.h"

namespace carl {

/// What a user chooses of how a result is shown.
struct View {
  bool AsJSON = false;
  /// How much text lists; zero for all.
  std::optional<uint64_t> Top;
  std::optional<Grouping> By;
  /// Where to look for a source file that is not where it was compiled.
  std::string SourceFolder;
  std::string Title;

  View() = default;
  explicit View(const Settings &Values, llvm::StringRef Title = "");

  size_t maxRows() const { return Top.value_or(20); }
  /// What a row of text stands for.
  Grouping grouping(const Catalog &Program) const {
    return By.value_or(defaultGrouping(Program));
  }
};

using Renderer = void(const RunResult &, const View &, llvm::raw_ostream &);

/// Each of these prints text or JSON, as the view asks.
Renderer printComparison, printCurves, printExplanation;
/// The same for all that `carl run` found.
Renderer printRunSummary;
Renderer printCurvesCSV, printCallgrind;
/// The worst places and then the source, each line with its accesses, misses
/// and leases.
Renderer printAnnotatedSource;
/// One self-contained page of under 5 MB.
Renderer printHTML;

/// Fails if a source file that those two would read is an output.
llvm::Error noteSources(const RunResult &R, const View &How);

/// It refers to \p Shown.
SiteReport reportOn(const ShownLeases &Shown);

/// The page for the JSON of `polybench/run` or `benchmarks/run`.
llvm::Expected<std::string> suiteToHTML(llvm::MemoryBufferRef Results);

/// Prints how a cache is divided among \p Programs, whose leases are in \p
/// Files.
void printShares(llvm::ArrayRef<Share> Shares,
                 llvm::ArrayRef<std::string> Programs,
                 llvm::ArrayRef<std::string> Files, const View &How,
                 llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_REPORT_RESULTS_H
