//===- Calls.h - Who called the running code --------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_CALLS_H
#define CARL_LIB_ANALYSIS_CALLS_H

#include "llvm/ADT/DenseMap.h"
#include <map>
#include <vector>

namespace carl {

constexpr uint32_t NoCall = UINT32_MAX;

/// The contexts that functions ran in. A context is a chain of calls with no
/// function twice; number 0 is the empty one.
class CallTree {
public:
  struct Context {
    uint32_t Parent;
    /// The call in the parent's function, or NoCall if none was seen.
    uint32_t Call;
    uint32_t Function;
  };

  const Context &operator[](uint32_t Number) const { return All[Number]; }
  size_t size() const { return All.size(); }
  uint32_t findOrAdd(Context Wanted);

private:
  std::vector<Context> All = {{0, NoCall, UINT32_MAX}};
  llvm::DenseMap<std::pair<uint64_t, uint32_t>, uint32_t> Numbers;
};

/// Follows one thread through a CallTree.
class CallWalk {
public:
  explicit CallWalk(CallTree &Tree) : Tree(Tree) {}

  /// \p Function makes \p Call when the clock stands at \p Time.
  void call(uint32_t Call, uint32_t Function, uint64_t Time) {
    arrive(Function, Time);
    contextOf(Function);
    Pending = Call;
    PendingTime = Time;
  }
  /// Must be told what runs first after a call.
  void arrive(uint32_t Function, uint64_t Time) {
    if (uint32_t Call = std::exchange(Pending, NoCall);
        Call != NoCall && Time == PendingTime &&
        Tree[Current].Function != Function)
      enter(Call, Function, Time);
  }
  /// The context in which \p Function is now running.
  uint32_t contextOf(uint32_t Function) {
    return Tree[Current].Function == Function ? Current : returnTo(Function);
  }
  /// How many of that context's innermost calls came after the access at
  /// \p Time.
  unsigned callsSince(uint64_t Time) const;

private:
  /// The context of \p Function among the current one and its callers, or 0.
  uint32_t findAbove(uint32_t Function) const;
  void enter(uint32_t Call, uint32_t Function, uint64_t Time);
  uint32_t returnTo(uint32_t Function);

  struct Step {
    uint32_t From = 0, Function = 0, To = 0;
  };

  CallTree &Tree;
  uint32_t Current = 0;
  uint32_t Pending = NoCall;
  uint64_t PendingTime = 0;
  /// By context, when it was last entered.
  std::vector<uint64_t> Entered;
  /// By call, where it last led; and by function, its last context.
  std::vector<Step> Steps;
  std::vector<uint32_t> Latest;
};

/// Which call allocated each byte of memory.
class Allocations {
public:
  void add(uint64_t First, uint64_t Bytes, uint32_t Call);
  /// NoCall if that is not known.
  uint32_t find(uint64_t Address) const;

private:
  /// Each entry holds until the next.
  std::map<uint64_t, uint32_t> Owners = {{0, NoCall}};
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CALLS_H
