//===- TextColumns.h - The header of a text trace ---------------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_TEXTCOLUMNS_H
#define CARL_LIB_TRACE_TEXTCOLUMNS_H

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"
#include <optional>
#include <string>

namespace carl {

/// Sets the \p Cells of \p Line, without blanks or quotes around them. Unlike a
/// field, a cell may be empty or hold spaces.
void splitCells(llvm::StringRef Line, char Separator,
                llvm::SmallVectorImpl<llvm::StringRef> &Cells);

/// What a row does to its address.
enum class Operation : uint8_t {
  Read,
  Write,
  Modify,
  Fetch,
  Prefetch,
  WriteBack
};

/// Which column of a text trace holds what.
struct TextColumns {
  /// What a 1 or "true" in the type's column means, if its name tells.
  enum class Flag : uint8_t { Unknown, IsRead, IsWrite };

  size_t Count = 0;
  size_t Address = 0;
  std::optional<size_t> PC, Type, Size;
  Flag TypeFlag = Flag::Unknown;
  /// What parts the names; 0 for blanks.
  char Separator = 0;
  /// Some column is not read, and so may hold any text.
  bool HasOthers = false;
  /// Why rows cannot be read by this header, or empty.
  std::string Problem;

  /// Empty unless \p Line is a header that names the address. A \p Separator of
  /// 0 is found from the line.
  static std::optional<TextColumns> parse(llvm::StringRef Line, char Separator);

  std::optional<Operation> parseType(llvm::StringRef Cell) const;
};

} // namespace carl

#endif // CARL_LIB_TRACE_TEXTCOLUMNS_H
