//===- LeaseFile.h - Assignments as JSON ------------------------*- C++ -*-===//
//
// A lease file has up to 512 MiB. Only "sites" is required, and sites may be in
// any order. Unknown keys and comments are ignored. What holds if a key is
// absent is in brackets.
//
//   format, version        "carl-leases", and 1, 2 or 3. Carl writes the lowest
//                          whose readers do not misread the file. [The latest]
//   policy                 The policy's name. ["custom"]
//   cache                  "size" in bytes or "blocks", "line_size", and
//                          "ways", of which 0 is fully associative.
//   upper, upper_write_backs
//                          The caches in front, each with "size", "ways" and
//                          "policy", and whether leases count their
//                          write-backs.
//   default_lease          For an instruction with no entry. [1]
//   chosen_default_lease   While the default lease equals this, it counts as
//                          Carl's own choice, which the board's forms replace
//                          with 1.
//   uniform_lease          For a site that is not listed. [The number of
//                          blocks]
//   adjust_to_clock        Whether the plugin lengthens leases for the accesses
//                          that have no site. [false]
//   victim, pool, expired  As the options of those names. ["random", 0,
//                          "first"]
//   limits                 "table_rows", "lease_bits", "probability_bits",
//                          "dual_leases", "scopes" and "least_lease".
//   scopes                 For each, its "number", "id" and "iteration", and
//                          the "sites" whose leases differ there.
//   entered_scopes         For sites known by address, the numbers of the
//                          scopes that the run entered. With a limit on rows or
//                          dual leases, each of their tables stands alone, as
//                          on the board.
//   region                 The profile's region.
//   functions              The id of every instrumented function, run or not.
//                          [Those that "sites" names]
//   access_hashes          Parallel to "functions". By these, and the
//                          "fingerprint" of each site and scope, the plugin
//                          finds them after an edit. [They are matched as in a
//                          profile of version 1]
//   curves, default_curve  Graded leases. A curve lists worths by the code of
//                          an age, and its last holds for all later ages. The
//                          default curve is a position in the list of curves.
//   duel                   Whether graded leases ask for the duel. [false]
//   default_hint           Compact leases.
//
// A site has these:
//
//   id or pc      An id from `carl show --json`, or an address from a trace.
//                 One is required.
//   lease         The lease, or the shorter of a dual lease. It is required.
//   long_lease, long_probability
//                 The longer lease and its chance. Give both or neither.
//   curve         A position in "curves".
//   hint, weight  Its hint, and its claim on a slot that it shares: the number
//                 of bits in its count of accesses. [Weight 1]
//   mru           A mark for the LRU-MRU cache: "always" or "line-end".
//   function, file, line, column, kind
//                 Where it is, and "load" or "store". ["load"]
//
// A worth W above 0 means 2^((W - 1023) / 32) hits for each access. Codes of
// ages below 32 are the ages themselves. From there on code 16 E + D, with D
// from 16 to 31, is the age D * 2^E.
//
//===----------------------------------------------------------------------===//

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
