//===- Recording.h - Runs a program under the recorder ----------*- C++ -*-===//

#ifndef CARL_DRIVER_RECORDING_H
#define CARL_DRIVER_RECORDING_H

#include "carl/Driver/Process.h"
#include "carl/Options/Settings.h"
#include "carl/Profile/Profile.h"
#include "llvm/ADT/StringSet.h"

namespace carl {

/// \p Program with the arguments, input and runner of \p Values.
llvm::Expected<Process> describeRun(llvm::StringRef Program,
                                    const Settings &Values);

struct Recording {
  /// Runs \p Program as \p Values say. It writes to the empty \p Folder, which
  /// the caller removes.
  static llvm::Expected<Recording> run(llvm::StringRef Program,
                                       const Settings &Values,
                                       llvm::StringRef Folder, bool IsTracing);
  /// Reads what a run left in \p Folder. Warns of each process whose accesses
  /// were not all written. \p Name is what messages call the program.
  static llvm::Expected<Recording> collect(llvm::StringRef Folder,
                                           llvm::StringRef Name);

  /// The path of the one trace that matters.
  llvm::Expected<std::string> findTrace(llvm::StringRef Name) const;

  /// As Process::run() words it; empty for status 0.
  std::string Ending;
  /// Of all processes.
  Profile Sum;
  llvm::StringSet<> Processes;
  /// The accesses of each recorder, by the suffix of its files.
  llvm::StringMap<uint64_t> Recorders;
  std::vector<std::string> Traces;
};

} // namespace carl

#endif // CARL_DRIVER_RECORDING_H
