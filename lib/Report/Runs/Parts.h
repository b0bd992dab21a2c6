//===- Parts.h - What several renderers show --------------------*- C++ -*-===//

#ifndef CARL_LIB_REPORT_RUNS_PARTS_H
#define CARL_LIB_REPORT_RUNS_PARTS_H

#include "carl/Options/PolicyRegistry.h"
#include "carl/Report/JSON.h"
#include "carl/Report/Results.h"
#include "carl/Report/TextTable.h"

namespace carl {

inline double ratio(uint64_t Part, uint64_t Whole) {
  return Whole ? double(Part) / double(Whole) : 0;
}

/// Puts the \p Sites that have most \p Misses first.
inline void sortByMisses(std::vector<size_t> &Sites,
                         llvm::ArrayRef<uint64_t> Misses) {
  llvm::sort(Sites, [&](size_t A, size_t B) {
    return std::pair(Misses[B], A) < std::pair(Misses[A], B);
  });
}

/// Prints a row for each policy.
void printPolicyTable(const RunResult &R, llvm::raw_ostream &OS);
JSON policiesToJSON(const RunResult &R);
/// Adds the accesses, any warm-up or doubts, the threads and the upper levels.
void addRun(const RunResult &R, JSON &Root);
/// A clause for each reason that the counts are not those of the whole run.
std::vector<std::string> describeDoubts(const RunResult &R);
/// Adds "threads" and "shared_cache" to \p Root, if there are several threads.
void addThreads(ThreadModel Threads, JSON &Root);

/// Each gives the misses of the programs that share the cache, if several do.
void addPrograms(const RunResult &R, JSON &Root);
void printPrograms(const RunResult &R, llvm::raw_ostream &OS);

/// The sites that made accesses.
std::vector<size_t> sitesThatRan(const RunResult &R);
/// The misses of each policy and the other counts, ranked by \p First's misses.
GroupTable tabulateMisses(const RunResult &R, Grouping By,
                          const PolicyResult &First);
/// Prints that table for the first policy, under a heading.
void printMisses(const RunResult &R, const View &How, llvm::raw_ostream &OS);

/// Prints the sum of each of R.Counts.
void printCounts(const RunResult &R, llvm::raw_ostream &OS);
/// Adds them to \p Parent: those of one \p Site, or else the sums.
void addCounts(const RunResult &R, JSON &Parent,
               std::optional<size_t> Site = std::nullopt);
/// Sentences on what could save LRU's misses; empty unless OPT's are known.
std::string describeSavings(const RunResult &R);

/// Sentences on where a finding's misses are, why, and what to change.
std::string describeCover(const Finding &F);
std::string describeCause(const Finding &F);
std::string describeAdvice(const Finding &F, const RunResult &R);
/// As in "about 12.0% of the time and 300 misses".
std::string describeSaving(const Change &C, const Explanation &Whole);
/// With the first \p MaxFindings, or all for zero.
JSON explanationToJSON(const RunResult &R, size_t MaxFindings);

} // namespace carl

#endif // CARL_LIB_REPORT_RUNS_PARTS_H
