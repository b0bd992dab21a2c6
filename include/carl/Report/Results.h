//===- Results.h - Printing what was simulated ------------------*- C++ -*-===//

#ifndef CARL_REPORT_RESULTS_H
#define CARL_REPORT_RESULTS_H

#include "carl/Cache/Curves.h"
#include "carl/Report/Misses.h"
#include <nlohmann/json_fwd.hpp>

namespace carl {

/// Prints a row for each policy.
void printPolicyTable(const Comparison &C, llvm::raw_ostream &OS);
/// Also prints the \p MaxRows places that miss most, or all for zero.
void printComparisonText(const Comparison &C, llvm::raw_ostream &OS,
                         size_t MaxRows, Grouping By);
void printComparisonJSON(const Comparison &C, llvm::raw_ostream &OS,
                         Grouping By);
/// The figures of each policy.
nlohmann::ordered_json resultsToJSON(const Comparison &C);

void printCurvesText(const MissCurves &Curves, llvm::raw_ostream &OS);
void printCurvesCSV(const MissCurves &Curves, llvm::raw_ostream &OS);
void printCurvesJSON(const MissCurves &Curves, llvm::raw_ostream &OS);

/// Adds "threads" and "shared_cache" to \p Root, if there are several threads.
void addThreads(ThreadModel Threads, nlohmann::ordered_json &Root);

} // namespace carl

#endif // CARL_REPORT_RESULTS_H
