//===- Run.h - From source to a leased binary -------------------*- C++ -*-===//

#ifndef CARL_DRIVER_RUN_H
#define CARL_DRIVER_RUN_H

#include "carl/Analysis/Result.h"
#include "carl/Options/Settings.h"

namespace carl {

/// Builds the program from \p ClangArgs, records a run, assigns leases and
/// builds it again. Writes every file that \p Values ask for, or none.
llvm::Expected<RunResult>
buildWithLeases(Settings Values, llvm::ArrayRef<std::string> ClangArgs);

/// Builds the program once, in a temporary folder, and finds out as it runs why
/// it misses.
llvm::Expected<RunResult>
buildAndExplain(Settings Values, llvm::ArrayRef<std::string> ClangArgs);

} // namespace carl

#endif // CARL_DRIVER_RUN_H
