//===- Misses.h - Where the misses are, and of what kind --------*- C++ -*-===//

#ifndef CARL_REPORT_MISSES_H
#define CARL_REPORT_MISSES_H

#include "carl/Analysis/Comparison.h"
#include "carl/Report/GroupTable.h"

namespace carl {

/// The sites that made accesses.
std::vector<size_t> sitesThatRan(const Comparison &C);

/// The misses of each policy, and LRU's by kind, ranked by those of \p First.
GroupTable tabulateMisses(const Comparison &C, Grouping By,
                          const PolicyResult &First);
/// Prints that table for the first policy, under a heading.
void printMisses(const Comparison &C, Grouping By, size_t MaxRows,
                 llvm::raw_ostream &OS);

/// Prints LRU's misses by kind, if they were split.
void printMissKinds(const Comparison &C, llvm::raw_ostream &OS);
/// The cause of each kind of miss, by its name.
nlohmann::ordered_json causesToJSON();
/// Sentences on what could save LRU's misses; empty unless OPT's are known.
std::string describeSavings(const Comparison &C);
/// Adds "miss_kinds" to \p Parent if the misses were split: those of one \p
/// Site, or else all.
void addMissKinds(const Comparison &C, nlohmann::ordered_json &Parent,
                  std::optional<size_t> Site = std::nullopt);

} // namespace carl

#endif // CARL_REPORT_MISSES_H
