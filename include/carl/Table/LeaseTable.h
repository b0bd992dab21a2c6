//===- LeaseTable.h - Reading a binary's lease table ------------*- C++ -*-===//
//
// carl/lease_types.h defines the format.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_TABLE_LEASETABLE_H
#define CARL_TABLE_LEASETABLE_H

#include "carl/Lease/LeaseBook.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/bit.h"
#include <functional>
#include <map>

namespace carl {

struct ScaledFunction;

struct TableEntry {
  /// The instruction's link-time address.
  uint64_t PC = 0;
  /// The scope in which the entry holds, or 0 for every scope.
  uint16_t Scope = 0;
  bool IsStore = false;
  /// The Catalog::siteKey of the site that the lease comes from.
  uint64_t SiteKey = 0;
  Lease Length;
  /// The lease on the profile's clock, if the compiler lengthened it.
  std::optional<Lease> Assigned = std::nullopt;
  /// Its lease follows the sizes of its function.
  bool IsScaled = false;
};

/// A binary's book lists each instruction by its address, and each site by its
/// name with the lease of its instruction: the longest, if it has several. The
/// rest is the listing that the book was made from.
struct LeaseTable : LeaseBook {
  /// By the address of the instruction that enters them.
  std::map<uint64_t, ScopeEntry> Scopes;
  /// Sorted by address and scope, with no two alike in both.
  std::vector<TableEntry> Entries;
  /// The keys of the sites that have no instruction anywhere in the binary.
  llvm::DenseSet<uint64_t> Unplaced;

  /// What has no site and runs each time that a site does, summed over the
  /// copies that the code generator made of the site.
  struct UnseenWork {
    double Accesses = 0;
    double LibraryCalls = 0;
    unsigned Copies = 0;
  };
  /// By the site's key.
  llvm::DenseMap<uint64_t, UnseenWork> Unseen;

  /// The entry for \p PC in \p Scope, or else its entry for every scope, or
  /// else null.
  const TableEntry *find(uint64_t PC, uint16_t Scope = 0) const;

  size_t numScopes() const {
    llvm::DenseSet<uint32_t> Numbers;
    for (const auto &Each : Scopes)
      Numbers.insert(Each.second.Table);
    return Numbers.size();
  }
};

/// The table's section as the linker left it.
struct TableSection {
  llvm::ArrayRef<uint8_t> Bytes;
  uint64_t Address = 0;
  bool Is64Bit = true;
  llvm::endianness ByteOrder = llvm::endianness::little;
  /// The binary's bytes from an address to the end of their section; empty if
  /// it has none there.
  std::function<llvm::ArrayRef<uint8_t>(uint64_t)> BytesAt = {};

  /// As BytesAt. Without that, there are no bytes but the section's own.
  llvm::ArrayRef<uint8_t> bytesAt(uint64_t At) const {
    if (BytesAt)
      return BytesAt(At);
    return Bytes.drop_front(std::min<uint64_t>(At - Address, Bytes.size()));
  }

  uint64_t follow(uint64_t From, int64_t Distance) const {
    uint64_t To = From + uint64_t(Distance);
    return Is64Bit ? To : uint32_t(To);
  }
};

/// Fails unless the records of \p Section agree with their checks, which are
/// the \p Size bytes at \p Address. The message names no file.
llvm::Error checkLeaseTable(const TableSection &Section, uint64_t Address,
                            uint64_t Size);

/// Fails on damaged records, those of a newer version, and those made for
/// different caches. The message names no file.
llvm::Expected<LeaseTable> decodeLeaseTable(const TableSection &Section);

/// Reads the table of a linked ELF executable or shared library.
llvm::Expected<LeaseTable> readLeaseTable(llvm::StringRef Path);

/// Gives the entries of \p Function, which must still have their fixed leases,
/// the leases and curves that the program looks up when the function has
/// \p Sizes. The rows of the book stay as they are.
void applySizes(LeaseTable &Table, const ScaledFunction &Function,
                llvm::ArrayRef<int32_t> Sizes);

} // namespace carl

#endif // CARL_TABLE_LEASETABLE_H
