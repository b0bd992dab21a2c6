//===- LeaseFile.h - Assignments as JSON ------------------------*- C++ -*-===//

#ifndef CARL_LEASE_LEASEFILE_H
#define CARL_LEASE_LEASEFILE_H

#include "carl/Lease/LeaseBook.h"
#include <nlohmann/json_fwd.hpp>

namespace carl {

/// An assignment together with the sites that it is for.
struct LeaseFile {
  Catalog Program;
  Assignment Leases;
  /// False if the file names no cache. Leases.Cache is then the default one.
  bool HasCache = false;
  uint64_t PredictedMisses = 0;
  /// Whether Program has every scope that the run entered.
  bool ListsScopes = false;
  /// See LeaseBook::TablesStandAlone.
  bool TablesStandAlone = false;

  LeaseBook book() const {
    LeaseBook Book(Program, Leases);
    Book.TablesStandAlone = TablesStandAlone;
    return Book;
  }
};

constexpr uint64_t MaxLeaseFileBytes = uint64_t(512) << 20;

/// Reads what `carl assign --json` wrote, keeping the order of its sites. Only
/// "sites" is required, and unknown keys are ignored.
llvm::Expected<LeaseFile> parseLeaseFile(llvm::MemoryBufferRef File);

/// The lease file for \p Leases, with "sites" parallel to those of \p Program.
/// A caller may add keys and reorder the sites. Every string is valid UTF-8.
nlohmann::ordered_json leaseFileToJSON(const Catalog &Program,
                                       const Assignment &Leases);

/// Adds to \p Root the keys that describe \p Upper, unless that is empty.
void addUpperLevels(const Hierarchy &Upper, nlohmann::ordered_json &Root);
/// The same for the curves of a graded table, or the default hint of a compact
/// one.
void addGrades(const TableHeader &Table, nlohmann::ordered_json &Root);
/// Adds to \p Entry the curve or the hint that \p Value has in such a table.
void addGrade(const TableHeader &Table, const Lease &Value,
              nlohmann::ordered_json &Entry);

} // namespace carl

#endif // CARL_LEASE_LEASEFILE_H
