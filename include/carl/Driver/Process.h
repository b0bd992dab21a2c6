//===- Process.h - Running another program ----------------------*- C++ -*-===//
//
// llvm::sys::ExecuteAndWait redirects only to paths, not to an open stream, and
// takes exit statuses 126 and 127 for failures to start.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_DRIVER_PROCESS_H
#define CARL_DRIVER_PROCESS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <optional>
#include <string>
#include <vector>

namespace carl {

struct Process {
  std::string Program;
  /// Starts with the name that the program sees as its own.
  std::vector<std::string> Arguments;
  /// "NAME=VALUE", each added to this process's environment.
  std::vector<std::string> Environment;
  /// The file for standard input; empty to inherit it.
  std::string Input;
  bool OutputToStderr = false;
  bool DiscardsOutput = false;
  /// Turns address randomization off, where the system allows that, and starts
  /// the stack at the same place in a page whatever the environment.
  bool FixedAddresses = false;

  /// Runs the program, with no shell, and waits. Unless it exits with status 0
  /// the error is a predicate, such as "exited with status 3".
  llvm::Error run() const;
  /// The same, but sets \p Started if the program ran at all.
  llvm::Error run(bool &Started) const;
};

/// A process that runs while this one works. It is killed if it is still
/// running when this is destroyed. Errors are as for Process::run.
class ChildProcess {
public:
  ChildProcess() = default;
  ChildProcess(const ChildProcess &) = delete;
  ChildProcess &operator=(const ChildProcess &) = delete;
  ~ChildProcess();

  llvm::Error start(const Process &P);
  bool hasEnded() { return reap(/*Blocks=*/false); }
  llvm::Error wait();
  /// The signal that ended it, or 0.
  int killer() const;

private:
  bool reap(bool Blocks);

  /// 0 unless the process is running.
  int Id = 0;
  /// Empty if it could not be had.
  std::optional<int> Status;
  void (*OnInterrupt)(int) = nullptr;
};

/// While this lives, the processes that a child leaves behind become children
/// of this one, so that it can wait for them.
class Orphanage {
public:
  Orphanage();
  Orphanage(const Orphanage &) = delete;
  Orphanage &operator=(const Orphanage &) = delete;
  ~Orphanage();

  /// Returns false if some are still running after \p Seconds.
  bool wait(uint64_t Seconds) const;

private:
  /// Children that this process had before, as from a shell's >(command).
  std::vector<std::string> Inherited;
};

} // namespace carl

#endif // CARL_DRIVER_PROCESS_H
