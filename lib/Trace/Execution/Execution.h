//===- Execution.h - Following a process by its instructions ----*- C++ -*-===//

#ifndef CARL_LIB_TRACE_EXECUTION_EXECUTION_H
#define CARL_LIB_TRACE_EXECUTION_EXECUTION_H

#include "CallStack.h"
#include "LoadedCode.h"
#include <map>

namespace carl {

/// Turns what Valgrind tells of a process into the steps that a processor would
/// take. A step is given out once its thread goes on.
class Execution {
public:
  /// \p Options are as for a LoadedCode.
  Execution(llvm::StringRef TraceName, const TraceOptions &Options,
            std::function<void(const Step &)> Take)
      : TraceName(TraceName), Options(Options), Code(TraceName, Options),
        Take(std::move(Take)) {}

  LoadedCode &code() { return Code; }
  /// The running thread starts an instruction, and makes one of its accesses.
  void execute(uint64_t Address, uint64_t Size);
  void touch(Operand Access);

  void switchTo(unsigned Number);
  void endThread();
  void enterHandler();
  void leaveHandler();
  /// Gives out the last step of every thread.
  void finish();

private:
  struct Thread {
    Step Pending;
    bool IsPending = false;
    bool IsRegionCode = false;
    /// The address of the pending step, and that after it.
    uint64_t Address = 0;
    uint64_t Next = 0;
    /// If the pending step repeats the one before, what that touched.
    llvm::SmallVector<Operand, 2> Repeated;
    /// Meaningless if the program has moved it in some unusual way.
    uint64_t StackPointer = 0;
    CallStack Calls;
  };

  void complete(uint64_t Target, bool TargetIsDecoded);
  void completeAlone() { complete(Running.Next, false); }
  void moveStackPointer();
  bool dropRepeats(bool RepeatsAgain);

  std::string TraceName;
  const TraceOptions &Options;
  LoadedCode Code;
  std::function<void(const Step &)> Take;
  Thread Running;
  /// By Valgrind's number, which it gives to another thread when one ends.
  std::map<unsigned, Thread> Waiting;
  unsigned RunningId = 1;
  unsigned Started = 0;
  /// Whether a waiting thread is in the region.
  bool OtherInRegion = false;
};

} // namespace carl

#endif // CARL_LIB_TRACE_EXECUTION_EXECUTION_H
