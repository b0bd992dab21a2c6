//===- LeaseForms.h - Lease text, lease.c and CSV ---------------*- C++ -*-===//
//
// Lease text is two header lines and then a row for each site:
//
//   a, 68c, 1, 27a, 0.47
//
// The scope, the PC, the short lease and the long lease are in hex. The last
// field is the probability of the short lease.
//
// lease.c is an array of words with a table for each scope. A table of L rows
// has 16 header words, then L PCs, then their L short leases.
//
// So scope S starts at word S * (16 + 2 L). Its header's other words are zero:
//
//   0  The default lease.
//   1  The longer lease of the table's dual lease.
//   2  round(512 P - 1), where P is the probability of the shorter.
//   3  The number of rows in use.
//   4  The PC of the dual lease, divided by 4.
//
// A policy without scopes makes one table, which goes to every scope that the
// run entered. If those are not known, every table of lease.c gets it, and
// lease text has only scope 0. Neither form can express a victim rule, the rule
// for expired lines, MRU marks, or different leases for two PCs in one word,
// and lease text has no default lease.
//
// Carl's CSV is `scope,pc,lease,long_lease,long_probability`, with the rows as
// they were given and none of the board's limits. Carl does not read it back.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_BOARD_LEASEFORMS_H
#define CARL_BOARD_LEASEFORMS_H

#include "carl/Board/BoardTable.h"

namespace carl {

/// These two take a table that fitToBoard() has passed.
void printLeaseText(const BoardTable &Table, llvm::raw_ostream &OS);
void printLeaseArray(const BoardTable &Table, board::Layout Memory,
                     llvm::raw_ostream &OS);

void printLeaseCSV(const BoardTable &Table, llvm::raw_ostream &OS);

/// The errors of these two name no file.
llvm::Expected<BoardTable> parseLeaseText(llvm::StringRef Text);
/// Finds the size of the tables from the words themselves.
llvm::Expected<BoardTable> parseLeaseArray(llvm::StringRef Text);

/// Reads lease text or lease.c. Empty if \p File is neither, as JSON is.
llvm::Expected<std::optional<BoardTable>>
parseBoardLeases(llvm::MemoryBufferRef File);

/// Reads a lease file, lease text or lease.c.
llvm::Expected<LeaseFile> parseAnyLeases(llvm::MemoryBufferRef File);
llvm::Expected<LeaseFile> readAnyLeases(llvm::StringRef Path);

} // namespace carl

#endif // CARL_BOARD_LEASEFORMS_H
