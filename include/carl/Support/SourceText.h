//===- SourceText.h - Cutting accesses out of source text -------*- C++ -*-===//

#ifndef CARL_SUPPORT_SOURCETEXT_H
#define CARL_SUPPORT_SOURCETEXT_H

#include "llvm/ADT/StringRef.h"
#include <optional>

namespace carl {

/// A position in C or C++ text, at most its end.
struct TextPoint {
  llvm::StringRef Text;
  size_t Offset = 0;
};

/// What the compiler knows of an access, which tells apart those at one
/// position.
struct AccessClues {
  /// The position is that of a store instruction, not of a call or an address.
  bool IsAtStore = false;
  /// It is the side of a copy that reads.
  bool IsCopySource = false;
  /// It loads a pointer from a variable, or from a fixed place in an object.
  bool IsVariable = false;
  bool IsFixed = false;
  /// It loads a pointer that is then followed, and so many others at the same
  /// position were followed to find it.
  std::optional<unsigned> PointersBefore;
};

/// The access at \p Point, or empty if the text there is none.
llvm::StringRef cutAccess(TextPoint Point, const AccessClues &Clues);

/// Whether \p Access is NAME(...), which may be a macro that hides anything.
bool isPlainCall(llvm::StringRef Access);

/// The data that \p Access names: A for A[i][j] and for A[i].x, and m->rows for
/// m->rows[i]. Empty if the text does not tell.
std::string variableOf(llvm::StringRef Access);

/// The variable that the `for` statement at \p Point steps, or empty.
llvm::StringRef cutCounter(TextPoint Point);

} // namespace carl

#endif // CARL_SUPPORT_SOURCETEXT_H
