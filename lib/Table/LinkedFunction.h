//===- LinkedFunction.h - A function's record in a binary -------*- C++ -*-===//

#ifndef CARL_LIB_TABLE_LINKEDFUNCTION_H
#define CARL_LIB_TABLE_LINKEDFUNCTION_H

#include "Record.h"

namespace carl {

struct LinkedFunction : FunctionTable {
  StreamExtent Read;
  /// The addresses of its first instruction and, if it is scaled, of its plan
  /// and state.
  uint64_t Start = 0, Plan = 0, State = 0;
  /// Parallel to Rows.
  std::vector<uint64_t> Addresses = {};
};

/// The signed number of \p Size bytes at \p At, if there are so many.
std::optional<int64_t> readField(const TableSection &Section,
                                 llvm::ArrayRef<uint8_t> At, unsigned Size);

/// The addresses of the \p Count rows of \p R, from the offsets or links at
/// \p At.
llvm::Expected<std::vector<uint64_t>> readRows(const Record &R,
                                               const TableSection &Section,
                                               uint64_t At, size_t Count);

llvm::Expected<LinkedFunction> readFunction(const Record &R,
                                            const TableSection &Section);

} // namespace carl

#endif // CARL_LIB_TABLE_LINKEDFUNCTION_H
