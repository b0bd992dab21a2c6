//===- Export.h - Leases in other tools' forms ------------------*- C++ -*-===//

#ifndef CARL_TABLE_EXPORT_H
#define CARL_TABLE_EXPORT_H

#include "carl/Lease/Board.h"
#include "carl/Table/LeaseTable.h"

namespace carl {

BoardTable toBoardTable(const LeaseTable &Table);

/// Shortens PCs to the bits that the board sees, and leaves out rows with the
/// default lease where there is no room for them. Fails if the board cannot
/// hold the rest, naming the option that would fit it but no file.
llvm::Error fitToBoard(BoardTable &Table, uint64_t RowsPerScope);

/// These two take a table that has been fitted.
void printLeaseText(const BoardTable &Table, llvm::raw_ostream &OS);
void printLeaseArray(const BoardTable &Table, uint64_t RowsPerScope,
                     llvm::raw_ostream &OS);

void printLeaseCSV(const BoardTable &Table, llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_TABLE_EXPORT_H
