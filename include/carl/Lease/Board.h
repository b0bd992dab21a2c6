//===- Board.h - The tables of the lease-cache FPGA -------------*- C++ -*-===//
//
// Lease text is two header lines and then a row for each site:
//
//   0, 68c, 1, 27a, 0.47     scope; PC and two leases in hex; chance of the
//   first
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LEASE_BOARD_H
#define CARL_LEASE_BOARD_H

#include "carl/Lease/LeaseFile.h"

namespace carl {

struct BoardRow {
  uint32_t Scope = 0;
  uint64_t PC = 0;
  uint64_t Short = 0;
  /// 0 for a single lease.
  uint64_t Long = 0;
  double ShortProbability = 1;

  static BoardRow of(uint32_t Scope, uint64_t PC, const Lease &Value);
  Lease lease() const;
};

struct BoardTable {
  static constexpr uint64_t MemoryWords = 16384, HeaderWords = 16;
  static constexpr uint64_t DefaultRows = 128;
  /// Of both leases and PCs.
  static constexpr unsigned FieldBits = 24;

  uint64_t PredictedMisses = 0;
  uint64_t DefaultLease = 1;
  std::vector<BoardRow> Rows;

  /// Sorts the rows by scope and PC.
  void sortRows();
  static uint64_t scopesFor(uint64_t RowsPerScope) {
    return MemoryWords /
           (HeaderWords + 2 * std::min(RowsPerScope, MemoryWords));
  }
};

/// Sets each limit that is empty to the board's.
void limitToBoard(HardwareLimits &Limits);

/// Whether decoded \p Text is lease text, and not JSON.
bool isLeaseText(llvm::StringRef Text);

// The errors of these name no file.
llvm::Expected<BoardTable> parseLeaseText(llvm::StringRef Text);
LeaseFile toLeaseFile(const BoardTable &Table);
/// Fails unless every site is known by its address.
llvm::Expected<BoardTable> toBoardTable(const LeaseFile &File);

} // namespace carl

#endif // CARL_LEASE_BOARD_H
