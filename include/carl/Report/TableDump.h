//===- TableDump.h - Printing a binary's lease table ------------*- C++ -*-===//

#ifndef CARL_REPORT_TABLEDUMP_H
#define CARL_REPORT_TABLEDUMP_H

#include "carl/Table/LeaseTable.h"
#include "carl/Table/Verification.h"
#include "llvm/Support/raw_ostream.h"

namespace carl {

/// With \p Checked, text has its findings in place of the entries.
void printTableText(const LeaseTable &Table,
                    const std::optional<Verification> &Checked,
                    llvm::raw_ostream &OS);
void printTableJSON(const LeaseTable &Table,
                    const std::optional<Verification> &Checked,
                    llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_REPORT_TABLEDUMP_H
