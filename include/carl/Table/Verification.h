//===- Verification.h - Checking a table against the code -------*- C++ -*-===//

#ifndef CARL_TABLE_VERIFICATION_H
#define CARL_TABLE_VERIFICATION_H

#include "llvm/Support/Error.h"
#include <cstdint>
#include <vector>

namespace carl {

class Binary;
struct LeaseTable;

struct Verification {
  /// The distinct addresses in the table.
  uint64_t Addresses = 0;
  /// Those at which no instruction that touches memory starts.
  std::vector<uint64_t> Wrong;
  /// Instructions that touch memory and have no entry: in all the code, and in
  /// the functions that have some entry. Without symbols a section counts as
  /// one function.
  uint64_t WithoutEntry = 0;
  uint64_t WithoutEntryInLeased = 0;
};

llvm::Expected<Verification> verifyTable(const Binary &File,
                                         const LeaseTable &Table);

} // namespace carl

#endif // CARL_TABLE_VERIFICATION_H
