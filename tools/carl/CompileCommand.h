//===- CompileCommand.h - A user's arguments to clang -----------*- C++ -*-===//

#ifndef CARL_TOOLS_COMPILECOMMAND_H
#define CARL_TOOLS_COMPILECOMMAND_H

#include "Toolchain.h"
#include "llvm/ADT/ArrayRef.h"

namespace carl {

/// A command that compiles and links a program, less its output.
class CompileCommand {
public:
  /// Adds -g unless \p Args have a -g option, and links as C++ if they have a
  /// C++ source. Arguments that would not yield a program are a usage error.
  static llvm::Expected<CompileCommand>
  create(std::string Clang, llvm::ArrayRef<std::string> Args);

  /// Builds \p Output with \p Flags added. The compiler prints its own
  /// diagnostics; the error is Process::run's.
  llvm::Error build(const ArgumentList &Flags, llvm::StringRef Output) const;

  /// The triple that the arguments name, or empty.
  llvm::StringRef target() const { return Target; }

private:
  std::string Target;
  std::string Clang;
  ArgumentList Arguments;
};

} // namespace carl

#endif // CARL_TOOLS_COMPILECOMMAND_H
