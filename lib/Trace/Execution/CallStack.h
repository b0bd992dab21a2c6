//===- CallStack.h - Whether a thread is in the region ----------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_EXECUTION_CALLSTACK_H
#define CARL_LIB_TRACE_EXECUTION_CALLSTACK_H

#include "carl/Trace/DecodedInst.h"
#include <unordered_map>
#include <vector>

namespace carl {

class CallStack {
public:
  bool inRegion() const { return Frames.back().InRegion; }
  /// A function of the region is running.
  void mark() { Frames.back().InRegion = true; }

  /// Takes an instruction, after which the one at \p Target ran. \p Next
  /// follows it in memory. Returns false for a return to no known call.
  bool follow(const Step &Done, uint64_t Next, uint64_t Target,
              bool TargetIsDecoded);
  /// Ends what mark() began, if that was after the last call.
  void unmark() { Frames.back().InRegion = Frames.end()[-2].InRegion; }

  void enterHandler() { push(0, 0); }
  void leaveHandler();

private:
  struct Frame {
    /// Where the call stored its return address, or 0 if in a register.
    uint64_t Slot = 0;
    /// 0 for a signal's handler.
    uint64_t ReturnAddress = 0;
    bool InRegion = false;
  };
  /// One for what runs before any known call, and one that is never marked.
  static constexpr size_t BaseFrames = 2;

  void push(uint64_t Slot, uint64_t ReturnAddress);
  bool leave(uint64_t Slot, uint64_t Target, bool SearchesAll);

  std::vector<Frame> Frames = std::vector<Frame>(BaseFrames);
  /// The number of frames after the last return to each address.
  std::unordered_map<uint64_t, size_t> Depths;
  /// What the last instruction popped, or 0.
  uint64_t Popped = 0;
  /// The stack pointer was replaced since the last jump.
  bool IsSwitched = false;
};

} // namespace carl

#endif // CARL_LIB_TRACE_EXECUTION_CALLSTACK_H
