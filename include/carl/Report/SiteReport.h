//===- SiteReport.h - The per-reference report ------------------*- C++ -*-===//

#ifndef CARL_REPORT_SITEREPORT_H
#define CARL_REPORT_SITEREPORT_H

#include "carl/Lease/Prediction.h"
#include "carl/LoopModel/ScaledFunctions.h"
#include "carl/Report/GroupTable.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseSet.h"
#include <nlohmann/json_fwd.hpp>

namespace carl {

/// What an assignment is predicted to do, site by site, worst site first.
class SiteReport {
public:
  /// \p Leases is parallel to the sites of \p P. Both must outlive the report.
  SiteReport(const Profile &P, const Assignment &Leases);

  /// Marks the sites, by Catalog::siteKey, that got no machine instruction.
  void markUnplaced(const llvm::DenseSet<uint64_t> &Keys);
  /// Has the report say that its leases are the scaled ones for \p Shown.
  void setSizes(std::vector<FunctionSizes> Shown) { Sizes = std::move(Shown); }

  const Catalog &program() const { return P.Program; }

  /// Prints the worst \p MaxRows sites or groups, or all of them for zero.
  void printText(llvm::raw_ostream &OS, size_t MaxRows = 0,
                 Grouping By = Grouping::Site) const;
  /// The reuses that are lost after each group of sites.
  GroupTable tabulate(Grouping By) const;
  /// Prints a lease file that also holds the report's figures.
  void printJSON(llvm::raw_ostream &OS, Grouping By = Grouping::Site) const;
  nlohmann::ordered_json json(Grouping By = Grouping::Site) const;

private:
  /// With a mark if the site is unplaced.
  std::string leaseOf(size_t Index) const;
  double cacheShare(const Prediction &Part) const {
    return Part.AverageBlocks / double(Leases.Cache.Blocks);
  }
  void printSites(llvm::raw_ostream &OS, size_t MaxSites) const;
  void printUnplaced(llvm::raw_ostream &OS) const;

  const Profile &P;
  const Assignment &Leases;
  ProgramPrediction Predicted;
  /// Site indices, by descending predicted misses.
  std::vector<size_t> Order;
  /// Parallel to the sites; empty until markUnplaced(), since until then
  /// nothing is known.
  llvm::BitVector Unplaced;
  std::vector<FunctionSizes> Sizes;
};

} // namespace carl

#endif // CARL_REPORT_SITEREPORT_H
