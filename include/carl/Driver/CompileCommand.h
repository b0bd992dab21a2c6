//===- CompileCommand.h - A user's arguments to clang -----------*- C++ -*-===//

#ifndef CARL_DRIVER_COMPILECOMMAND_H
#define CARL_DRIVER_COMPILECOMMAND_H

#include "carl/Driver/Toolchain.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringSet.h"

namespace carl {

/// A command that compiles and links a program, less its output.
class CompileCommand {
public:
  /// Adds -g unless \p Args set a debug level, and links as C++ if they have a
  /// C++ source. Reads response files, as in "@FILE". Arguments that would not
  /// yield a program are a usage error. If \p Clang is empty, the sources
  /// decide between clang and flang. A mix of Fortran and C or C++ takes both.
  static llvm::Expected<CompileCommand>
  create(llvm::StringRef Clang, llvm::ArrayRef<std::string> Args);

  /// Builds \p Output with \p Flags added. The compiler prints its own
  /// diagnostics; the error is Process::run's.
  llvm::Error build(const ArgumentList &Flags, llvm::StringRef Output) const;

  /// Flags that name the side files of a build, such as split debug information
  /// and the list of dependencies, as if its output were \p Output.
  ArgumentList sideFileFlags(llvm::StringRef Output) const;

  /// The triple that the arguments name, or empty.
  llvm::StringRef target() const { return Target; }
  llvm::StringRef compiler() const { return Clang; }
  /// The commands that each compile a source which this one's compiler cannot.
  /// Their objects must be among the flags of build().
  llvm::ArrayRef<CompileCommand> parts() const { return Parts; }

private:
  /// Flang links, and each option goes to the compilers that know it. \p Name
  /// may be that of either.
  static llvm::Expected<CompileCommand>
  createMixed(llvm::StringRef Name, llvm::ArrayRef<std::string> Args,
              llvm::StringRef Target);

  std::vector<CompileCommand> Parts;
  std::string Target;
  std::string Clang;
  ArgumentList Arguments;
  /// Of the arguments, those that are options and not their values.
  llvm::StringSet<> Options;
};

} // namespace carl

#endif // CARL_DRIVER_COMPILECOMMAND_H
