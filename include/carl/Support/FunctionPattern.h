//===- FunctionPattern.h - A glob over function names -----------*- C++ -*-===//
//
// A name takes in every version, copy or part of the function that the compiler
// makes. An inline namespace is a part of the name. A function with an
// assembler name, or that is bound to C, has that name alone.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_SUPPORT_FUNCTIONPATTERN_H
#define CARL_SUPPORT_FUNCTIONPATTERN_H

#include "llvm/Support/GlobPattern.h"

namespace llvm {
struct ItaniumPartialDemangler;
} // namespace llvm

namespace carl {

/// A symbol of C++ or Fortran as its source would name it.
std::string readableName(llvm::StringRef Symbol);

/// A C++ function's name without its return type, template arguments and
/// parameters.
std::string shortFunctionName(llvm::StringRef Name);

/// Selects the functions of a region by their names in the source. For
/// `_ZN2ns1fIcEEvi.avx2` the glob is tried on "f" and "ns::f". One that is
/// written with more detail is also tried on "ns::f<char>", "ns::f<char>(int)"
/// or the symbol. A Fortran procedure is "name" and "module::name", in any
/// case.
class FunctionPattern {
public:
  /// \p Text must outlive the pattern.
  static llvm::Expected<FunctionPattern> create(llvm::StringRef Text);
  /// \p IsFortran says that a trailing underscore is the compiler's.
  bool match(llvm::StringRef Symbol, bool IsFortran) const;

private:
  FunctionPattern() = default;
  bool matchesCXX(const llvm::ItaniumPartialDemangler &Name) const;

  llvm::StringRef Text;
  /// A glob refers to its text, which must therefore not move.
  std::unique_ptr<std::string> LowerText;
  llvm::GlobPattern Glob, LowerGlob;
};

} // namespace carl

#endif // CARL_SUPPORT_FUNCTIONPATTERN_H
