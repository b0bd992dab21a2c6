//===- LeaseBook.h - Leases by name or address ------------------*- C++ -*-===//

#ifndef CARL_LEASE_LEASEBOOK_H
#define CARL_LEASE_LEASEBOOK_H

#include "carl/Lease/Assignment.h"
#include "llvm/ADT/SmallVector.h"
#include <map>
#include <set>
#include <unordered_map>

namespace carl {

struct ScaledFunctions;

/// By Catalog::siteKey, the address of a site's instruction in a binary.
using SiteAddressMap = std::unordered_map<uint64_t, uint64_t>;

/// A site with no known address has its key for a PC: a hash of its name.
uint64_t pcOf(const Catalog &Program, size_t Site,
              const SiteAddressMap &Addresses);

/// A point of the program at which a table is loaded.
struct ScopeEntry {
  uint16_t Table = 0;
  /// The Catalog::scopeKey of a nest or marker, and the nest's iteration.
  uint64_t Key = 0;
  uint64_t Iteration = 0;
};

/// Whether \p Program has sites, and knows them all by their addresses.
bool isByAddress(const Catalog &Program);

/// Whether \p Leases are by address and for hardware with small tables. Limits
/// count each table alone, so none has room for the rows of table 0.
bool tablesStandAlone(const Catalog &Program, const Assignment &Leases);

/// A program's leases by the key of a site's name or an instruction's address:
/// the form that a binary holds and a simulator plays. Any trace of the program
/// can look its sites up in it, however it numbers them.
struct LeaseBook : TableHeader {
  struct Row {
    uint16_t Table;
    Lease Value;
  };

  /// By Catalog::siteKey.
  std::unordered_map<uint64_t, llvm::SmallVector<Row, 1>> Sites;
  /// By Catalog::scopeKey and iteration, the table that is loaded there.
  std::map<std::pair<uint64_t, uint64_t>, uint16_t> Tables;
  /// For a named site that is not listed. An address has the default lease.
  uint64_t UniformLease = 1;
  /// The program switches tables itself, by number, and so does it even for a
  /// scope that Tables lacks. Compiled-in hooks exist only for those in Tables.
  bool SwitchesByNumber = false;
  /// If set, a site with no row in the loaded table has the default lease, as
  /// on the board. Otherwise table 0 holds where no other does.
  bool TablesStandAlone = false;
  /// The width of a dual lease's probability, if they were assigned for one.
  std::optional<uint64_t> ProbabilityBits;
  /// Null unless some of a binary's leases follow its sizes. The rows are then
  /// the fixed leases, which hold until the sizes are known.
  std::shared_ptr<const ScaledFunctions> Scaled;
  /// The instructions that are listed by their addresses.
  std::set<uint64_t> PCs;
  /// The addresses of the named sites, if the book is a binary's.
  SiteAddressMap Addresses;
  /// For compact leases, by the hardware's slot, the key of the hint.
  std::vector<uint32_t> Slots;
  /// The books of the other programs that share the cache, in order.
  std::vector<LeaseBook> Others;

  LeaseBook() = default;
  LeaseBook(const Catalog &Program, const Assignment &Leases);

  /// The key under which a site is listed, if it is. In a trace that Carl
  /// exported, a site's PC may be the key of its name.
  uint64_t keyOf(const Catalog &Program, size_t Site) const {
    std::optional<uint64_t> PC = Program.Sites[Site].pc();
    return PC && Sites.count(*PC) ? *PC : Program.siteKey(Site);
  }
  bool hasMarks() const;
  bool hasScopes() const {
    return llvm::any_of(Tables, [](const auto &Each) { return Each.second; });
  }
  /// Adds the book of the next program. Fails unless one cache can play both.
  llvm::Error shareWith(LeaseBook Next);
  /// The book of the program that has \p S.
  const LeaseBook &of(const Site &S) const {
    return S.Owner ? Others[S.Owner - 1] : *this;
  }
  /// Offers the slot of \p PC the hint in \p Value. The greatest key holds.
  void loadHint(uint64_t PC, const Lease &Value);
  uint8_t hintAt(uint64_t PC) const;
  /// The hint in each of the hardware's slots. Empty unless they are compact.
  std::vector<uint16_t> hintsBySlot() const;

  /// A table that has no rows.
  static constexpr uint32_t EmptyTable = UINT16_MAX + 1;
  /// The table that is loaded at a point of the scope \p Key, if any is.
  std::optional<uint32_t> tableAt(uint64_t Key, uint64_t Iteration) const;

  /// The leases of \p Program, in which a nest that was cut has those of its
  /// first stretch. Empty if sites are listed, but none of its own.
  std::optional<Assignment> assignTo(const Catalog &Program) const;
};

} // namespace carl

#endif // CARL_LEASE_LEASEBOOK_H
