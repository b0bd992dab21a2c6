//===- Refiner.h - Improving leases one at a time ---------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_REFINER_H
#define CARL_LIB_ANALYSIS_REFINER_H

#include "Judge.h"
#include "carl/Lease/Allocator.h"

namespace carl {

/// A local search, which keeps each change that saves misses.
class Refiner {
public:
  /// \p Start is for \p P, and has about \p Misses.
  Refiner(const Profile &P, Assignment Start, uint64_t Misses, Judge &Trials,
          const Effort &Budget);

  /// Tries in place of each table its counterpart in each of \p Others.
  void mixTables(llvm::ArrayRef<Assignment> Others, double Until);
  /// Changes leases, in ever smaller steps, until that no longer helps or the
  /// effort used reaches \p Until.
  void refineSites(double Until);

  const Assignment &result() const { return Current; }

private:
  /// A site in one table, numbered as the judge does.
  struct Item {
    size_t Table;
    uint32_t Site;
    /// Its position in the table.
    size_t Row;
    Histogram Intervals;
    Hull Steps;
    /// Its accesses that only a well-chosen lease makes hit, or cheap.
    uint64_t AtStake;
  };

  void addItem(size_t Table, uint32_t Site, size_t Row, llvm::ArrayRef<Cell>);
  static Lease &leaseOf(const Item &I, Assignment &Leases);
  Lease leaseAtCost(const Item &I, double Cost) const;
  std::vector<Lease> neighbours(const Item &I, unsigned Round);
  bool tryLeases(const Item &I, llvm::ArrayRef<Lease> Values);

  Assignment Current;
  Judge &Trials;
  const Effort &Budget;
  /// A smaller gain may be chance.
  uint64_t Margin;
  std::vector<Item> Items;
  /// The length of the run, or of each table's part of it.
  std::vector<uint64_t> TableAccesses;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_REFINER_H
