//===- Lackey.h - Runs a binary under Valgrind ------------------*- C++ -*-===//

#ifndef CARL_DRIVER_LACKEY_H
#define CARL_DRIVER_LACKEY_H

#include "carl/Driver/Process.h"
#include "carl/Table/Binary.h"
#include "carl/Trace/TraceReader.h"

namespace carl {

/// Fails unless Valgrind is there. \p Purpose is what the user asked for.
llvm::Expected<std::string> findValgrind(llvm::StringRef Purpose);

struct LackeyRun {
  /// What messages call the program.
  std::string Name;
  std::string Valgrind;
  /// Only its arguments, input and outputs count. It has no name of its own.
  Process Run;
  /// How the program ends without Valgrind, as Process::run() words that: empty
  /// for status 0. If that is not known, any exit status will do.
  std::optional<std::string> Ending = "";
  /// A binary with debug information is run from a copy, whose name starts with
  /// this. It should be where the binary's libraries are found by $ORIGIN.
  std::string CopyPrefix;

  /// Starts \p Program, which must outlive the log, and gives \p Options what
  /// it takes to read that. Dropping the log ends the program.
  llvm::Expected<std::unique_ptr<ByteSource>>
  start(const Binary &Program, llvm::StringRef Region,
        TraceOptions &Options) const;
};

} // namespace carl

#endif // CARL_DRIVER_LACKEY_H
