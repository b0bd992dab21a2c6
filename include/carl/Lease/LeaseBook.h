//===- LeaseBook.h - Leases by name -----------------------------*- C++ -*-===//

#ifndef CARL_LEASE_LEASEBOOK_H
#define CARL_LEASE_LEASEBOOK_H

#include "carl/Lease/Assignment.h"
#include "llvm/ADT/SmallVector.h"
#include <map>
#include <unordered_map>

namespace carl {

/// A point of the program at which a table is loaded.
struct ScopeEntry {
  uint16_t Table = 0;
  /// The Catalog::scopeKey of a nest or marker, and the nest's iteration.
  uint64_t Key = 0;
  uint64_t Iteration = 0;
};

/// Leases that can be looked up by any catalog, whether they came from an
/// assignment or from a binary. Table 0 holds where no other does.
struct LeaseBook {
  struct Row {
    uint16_t Table;
    Lease Value;
  };

  /// By Catalog::siteKey.
  std::unordered_map<uint64_t, llvm::SmallVector<Row, 1>> Sites;
  /// By Catalog::scopeKey and iteration, the table that is loaded there.
  std::map<std::pair<uint64_t, uint64_t>, uint16_t> Tables;
  /// For an address, and for a named site, that is not listed.
  uint64_t DefaultLease = 1;
  uint64_t UniformLease = 1;
  Eviction Evict;

  LeaseBook() = default;
  LeaseBook(const Catalog &Program, const Assignment &Leases);
  static LeaseBook uniform(uint64_t Lease);

  bool hasMarks() const;

  /// The leases of \p Program, in which a nest that was cut has those of its
  /// first stretch. Empty if sites are listed, but none of its own.
  std::optional<Assignment> assignTo(const Catalog &Program) const;
};

} // namespace carl

#endif // CARL_LEASE_LEASEBOOK_H
