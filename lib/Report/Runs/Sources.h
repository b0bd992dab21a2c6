//===- Sources.h - The sites of a report, and their source ------*- C++ -*-===//

#ifndef CARL_LIB_REPORT_RUNS_SOURCES_H
#define CARL_LIB_REPORT_RUNS_SOURCES_H

#include "Parts.h"

namespace carl {

/// The figures of a report, each parallel to the sites of the shown profile.
struct SiteFigures {
  explicit SiteFigures(const RunResult &R);

  static constexpr size_t NoSite = SIZE_MAX;

  const RunResult &R;
  const Profile &P = *R.Shown->Recorded;
  const Assignment &Leases = R.Shown->Leases;
  const bool IsSimulated = !R.Results.empty();

  /// For each site of the trace, that of the profile or else NoSite.
  std::vector<size_t> Profiled;
  std::vector<uint64_t> Accesses;
  /// The subject's, simulated if there is a trace and else predicted.
  std::vector<uint64_t> Misses;
  /// The misses of each policy, and then each of the other counts.
  std::vector<std::vector<uint64_t>> Columns;
  /// The sites, most misses first.
  std::vector<size_t> Order;
};

struct SourceFile {
  /// How many lines are shown before and after a place.
  static constexpr uint32_t Context = 3;

  std::string Path;
  /// Why there is no text, or why it may be the wrong text.
  std::string Problem;
  /// By line number, the positions of its places among those asked for.
  std::map<uint32_t, std::vector<size_t>> Places;
  /// By number: all of a short file, and of a long one those near its places.
  std::map<uint32_t, std::string> Lines;
};

/// The files of \p Places, in the order of their first. A place with no line is
/// ignored.
std::vector<SourceFile> readSources(llvm::ArrayRef<SourceLocation> Places,
                                    const View &How);

/// Prints a line for each thing that a reader must know of the figures.
void printRunNotes(const RunResult &R, llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_LIB_REPORT_RUNS_SOURCES_H
