//===- Calls.cpp - Who called the running code ----------------------------===//
//
// A trace tells of calls, but not where they lead or when they return. Both
// show in the function that each later access or call belongs to. The first one
// after a call is its callee, unless it is on the stack already; then the call
// has returned, or is recursive, and either way its context is the old one. So
//
//   main: call 1    f: access    f: call 2    g: access    main: access
//
// has its accesses in main/1/f, main/1/f/2/g and main. That takes longjmp,
// exceptions and a library's callbacks in its stride.
//
//===----------------------------------------------------------------------===//

#include "Calls.h"

using namespace llvm;
using namespace carl;

uint32_t CallTree::findOrAdd(Context Wanted) {
  // Past the limit, a function's new callers are not told apart.
  constexpr size_t MaxContexts = 1 << 18;
  auto Key = [&] {
    return std::pair(uint64_t(Wanted.Parent) << 32 | Wanted.Call,
                     Wanted.Function);
  };
  if (All.size() >= MaxContexts && !Numbers.contains(Key()))
    Wanted = {0, NoCall, Wanted.Function};
  auto [It, IsNew] = Numbers.try_emplace(Key(), All.size());
  if (IsNew)
    All.push_back(Wanted);
  return It->second;
}

template <typename T> static T &grownAt(std::vector<T> &All, size_t Index) {
  if (Index >= All.size())
    All.resize(Index + 1);
  return All[Index];
}

uint32_t CallWalk::findAbove(uint32_t Function) const {
  uint32_t Number = Current;
  while (Number && Tree[Number].Function != Function)
    Number = Tree[Number].Parent;
  return Number;
}

void CallWalk::enter(uint32_t Call, uint32_t Function, uint64_t Time) {
  Step &Last = grownAt(Steps, Call);
  if (Last.From != Current || Last.Function != Function) {
    if (uint32_t Above = findAbove(Function)) {
      Current = Above;
      return;
    }
    Last = {Current, Function, Tree.findOrAdd({Current, Call, Function})};
  }
  grownAt(Latest, Function) = Current = Last.To;
  grownAt(Entered, Current) = Time;
}

uint32_t CallWalk::returnTo(uint32_t Function) {
  if (uint32_t Above = findAbove(Function))
    return Current = Above;
  uint32_t &Last = grownAt(Latest, Function);
  if (!Last)
    Last = Tree.findOrAdd({0, NoCall, Function});
  return Current = Last;
}

unsigned CallWalk::callsSince(uint64_t Time) const {
  unsigned Count = 0;
  for (uint32_t Number = Current;
       Number < Entered.size() && Entered[Number] >= Time;
       Number = Tree[Number].Parent)
    ++Count;
  return Count;
}

uint32_t Allocations::find(uint64_t Address) const {
  return std::prev(Owners.upper_bound(Address))->second;
}

void Allocations::add(uint64_t First, uint64_t Bytes, uint32_t Call) {
  // With the next one's header and padding, small neighbours become one entry.
  constexpr uint64_t Header = 8, Alignment = 16;
  uint64_t End =
      std::max(alignTo(First + Bytes + Header, Alignment), First + 1);
  auto After = Owners.upper_bound(End);
  uint32_t Following = std::prev(After)->second;
  while (After != Owners.begin() && std::prev(After)->first >= First)
    Owners.erase(std::prev(After));
  if (After == Owners.begin() || std::prev(After)->second != Call)
    Owners.emplace_hint(After, First, Call);
  if (Following != Call)
    Owners.emplace_hint(After, End, Following);
}
