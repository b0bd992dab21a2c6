//===- CallList.h - Calls that wait to be passed on -------------*- C++ -*-===//
//
// Any number of calls can come with no access between them, and a sample passes
// over most. What is needed of many calls is the stack at their end, what they
// allocated, and how much they scanned. So the events at one position are
// thinned to the last of each call, with its sizes summed, and the allocations:
//
//   f g scan(3) h g scan(4) f        h g scan(7) f
//
//===----------------------------------------------------------------------===//

#ifndef CARL_TRACE_CALLLIST_H
#define CARL_TRACE_CALLLIST_H

#include "carl/Trace/TraceReader.h"

namespace carl {

class CallList {
public:
  /// Thins the list if it has grown very long.
  void add(const CallEvent &Event) {
    Events.push_back(Event);
    if (LLVM_UNLIKELY(Events.size() >= Limit))
      thin();
  }
  /// Also joins an allocation to the one before it, if that is by the same call
  /// and beside it in memory.
  void thin();
  void clear() {
    Events.clear();
    Limit = LeastLimit;
  }
  llvm::MutableArrayRef<CallEvent> events() { return Events; }
  llvm::ArrayRef<CallEvent> events() const { return Events; }

private:
  static constexpr size_t LeastLimit = 1 << 15;

  llvm::SmallVector<CallEvent, 0> Events;
  size_t Limit = LeastLimit;
};

} // namespace carl

#endif // CARL_TRACE_CALLLIST_H
