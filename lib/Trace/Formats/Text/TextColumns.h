//===- TextColumns.h - The columns of a text trace --------------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_TEXTCOLUMNS_H
#define CARL_LIB_TRACE_TEXTCOLUMNS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"
#include <optional>
#include <string>

namespace carl {

/// Sets the \p Cells of \p Line, without blanks or quotes around them. Unlike a
/// field, a cell may be empty or hold spaces.
void splitCells(llvm::StringRef Line, char Separator,
                llvm::SmallVectorImpl<llvm::StringRef> &Cells);

/// The number in \p Cell, which may end with a colon, or be C's null pointer.
inline llvm::StringRef bareNumber(llvm::StringRef Cell) {
  Cell.consume_back(":");
  return Cell == "(nil)" ? "0x0" : Cell;
}

/// What a row does to its address.
enum class Operation : uint8_t {
  Read,
  Write,
  Modify,
  Fetch,
  Prefetch,
  WriteBack
};

struct TextRow {
  uint64_t PC = 0, Address = 0, Size = 1;
  Operation Does = Operation::Read;
  /// The address has only decimal digits.
  bool LooksDecimal = false;
};

/// The values in each of a trace's first rows.
using FirstRows = llvm::ArrayRef<llvm::SmallVector<llvm::StringRef>>;

/// Which column of a text trace holds what.
struct TextColumns {
  /// What a 1 or "true" in the type's column means, if its name tells.
  enum class Flag : uint8_t { Unknown, IsRead, IsWrite };

  size_t Count = 0;
  /// How many of the last columns a row may leave out.
  size_t Optional = 0;
  size_t Address = 0;
  std::optional<size_t> PC, Type, Size;
  Flag TypeFlag = Flag::Unknown;
  /// What parts the names; 0 for blanks.
  char Separator = 0;
  /// Some column is not read, and so may hold any text.
  bool HasOthers = false;
  /// A fetch gives the PC of the rows after it.
  bool FetchGivesPC = false;
  /// Any type but "r" and "w" is the opcode of a fetched instruction.
  bool HasOpcodes = false;
  /// From the header, if there is one.
  llvm::SmallVector<std::string, 0> Names;
  /// The columns that are not read though they may matter, and those that are
  /// read though their meaning is not certain.
  llvm::SmallVector<size_t> Doubted;
  /// Why rows cannot be read by these columns, or empty.
  std::string Problem;

  /// Empty unless \p Line is a header that names the address. A \p Separator of
  /// 0 is found from the line.
  static std::optional<TextColumns> parse(llvm::StringRef Line, char Separator);

  /// The columns of \p Rows, which have no header. \p Rows is not empty.
  static TextColumns guess(FirstRows Rows);
  /// If there is no type, takes a doubted column for it that holds only types.
  void findType(FirstRows Rows);

  std::optional<Operation> parseType(llvm::StringRef Cell) const;
  /// Says what is done with the doubted \p Column, and how to change that.
  std::string describeDoubt(size_t Column) const;
};

} // namespace carl

#endif // CARL_LIB_TRACE_TEXTCOLUMNS_H
