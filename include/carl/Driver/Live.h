//===- Live.h - Running a program to analyse it at once ---------*- C++ -*-===//

#ifndef CARL_DRIVER_LIVE_H
#define CARL_DRIVER_LIVE_H

#include "carl/Driver/Process.h"
#include "carl/Options/Settings.h"
#include "carl/Trace/TraceFile.h"

namespace carl {

/// Starts an instrumented program, which messages call \p Name,
/// and gives its accesses behind the upper levels of \p Values. A program that
/// fails draws a warning.
llvm::Expected<std::unique_ptr<TraceFile>>
runLive(Process Program, llvm::StringRef Name, const Settings &Values,
        TraceOptions Options, bool ManyPasses);

} // namespace carl

#endif // CARL_DRIVER_LIVE_H
