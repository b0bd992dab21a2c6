//===- CallStack.cpp - Whether a thread is in the region ------------------===//
//
// Each call begins a frame, and a function of the region marks the frame that
// it runs in. So the PLT and tail calls, which only jump, need no rule.
//
// A frame is known by its slot: the place in the stack that has its return
// address. That address itself would not do, since recursive calls share it.
// The frame ends, with all that came after it, when
//  - a return loads the slot;
//  - the slot is popped just before a jump, as an exception's unwinder does;
//  - the stack pointer is replaced before a jump to where an earlier call
//    returned, as longjmp does, and the frame is newer than that return; or
//  - another call stores to the slot, which mends what the others missed.
//
// Where the code is not at hand, an instruction that stores and jumps is a
// call, and one that loads a slot and jumps is a return. Where a call stores
// nothing, as on AArch64, its return address has to serve.
//
//===----------------------------------------------------------------------===//

#include "CallStack.h"
#include <algorithm>

using namespace carl;

void CallStack::push(uint64_t Slot, uint64_t ReturnAddress) {
  if (constexpr size_t MaxDepth = size_t(1) << 26; Frames.size() < MaxDepth)
    Frames.push_back({Slot, ReturnAddress, inRegion()});
}

bool CallStack::leave(uint64_t Slot, uint64_t Target, bool SearchesAll) {
  for (size_t Depth = Frames.size(); Depth-- != BaseFrames;) {
    const Frame &Each = Frames[Depth];
    if (Each.Slot ? Each.Slot == Slot
                  : Target && Each.ReturnAddress == Target) {
      Frames.resize(Depth);
      return true;
    }
    // Older frames of the same stack have higher slots still.
    if (!SearchesAll && (!Each.Slot || Each.Slot > Slot))
      break;
  }
  return false;
}

void CallStack::leaveHandler() {
  for (size_t Depth = Frames.size(); Depth-- != BaseFrames;)
    if (!Frames[Depth].ReturnAddress)
      return Frames.resize(Depth);
}

bool CallStack::follow(const Step &Done, uint64_t Next, uint64_t Target,
                       bool TargetIsDecoded) {
  using Flow = DecodedInst::Flow;
  using Stack = DecodedInst::Stack;
  const DecodedInst &Code = Done.Decoded;
  uint64_t Loaded = 0, Stored = 0;
  for (const Operand &Each : Done.Operands)
    (Each.IsWrite ? Stored : Loaded) = Each.Address;
  IsSwitched |= Code.StackUse == Stack::Replaced;
  if (Code ? Code.Control == Flow::Next : !Done.Jumped) {
    Popped = !Code || Code.StackUse == Stack::Popped ? Loaded : 0;
    return true;
  }
  uint64_t Slot = std::exchange(Popped, 0);
  bool MayBeLongJump =
      std::exchange(IsSwitched, false) || (!Code && TargetIsDecoded);

  if (Code ? Code.Control == Flow::Call : Stored != 0) {
    leave(Stored, 0, /*SearchesAll=*/false);
    push(Stored, Next);
    return true;
  }
  bool Returns = Code.Control == Flow::Return;
  if ((Returns || !Code) && leave(Loaded, Target, /*SearchesAll=*/Returns)) {
    Depths[Target] = Frames.size();
    return true;
  }
  // The end of a variable-length array also replaces the stack pointer.
  bool IsIndirect = !Code || Code.IsIndirect;
  if (MayBeLongJump && IsIndirect && !leave(Slot, 0, /*SearchesAll=*/false))
    if (auto It = Depths.find(Target); It != Depths.end())
      Frames.resize(std::min(Frames.size(), It->second));
  return !Returns ||
         (Frames.size() > BaseFrames && !Frames.back().ReturnAddress);
}
