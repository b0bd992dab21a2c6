//===- Execution.cpp - Following a process by its instructions ------------===//
//
// Lackey logs the accesses of Valgrind's translation, not of the instruction:
//
//   bt %rax, %rbx           a store and a load, for it goes through the stack
//   vfmadd231ps (%rax), ... a load for each lane
//   lock add %eax, (%rbx)   a load, and then a load and a store
//   vgatherdps ...          a load from the stack for each lane that is off
//   rep stosb               an instruction and a store for each byte
//
// A processor makes no access for the first, one for the second, a load and a
// store for the third, and none for a lane that is off. It fills memory a line
// at a time.
//
// As in a profile, all threads count while any of them is in the region.
//
//===----------------------------------------------------------------------===//

#include "Execution.h"

using namespace llvm;
using namespace carl;
using Memory = DecodedInst::Memory;

void Execution::touch(Operand Access) {
  const DecodedInst &Decoded = Running.Pending.Decoded;
  SmallVectorImpl<Operand> &Operands = Running.Pending.Operands;
  if (!Running.IsPending || !Access.Size || Decoded.Data == Memory::None ||
      (Decoded.Data == Memory::Gather &&
       Access.Address == Running.StackPointer))
    return;
  if (Decoded.Data != Memory::Gather && Decoded.Data != Memory::String) {
    for (Operand &Earlier : Operands) {
      uint64_t Begin = std::min(Earlier.Address, Access.Address);
      uint64_t Size = std::max(Earlier.Address - Begin + Earlier.Size,
                               Access.Address - Begin + Access.Size);
      // Masked vectors and saved registers leave gaps.
      constexpr uint64_t MaxGap = 1024, MaxSize = 65536;
      if (Earlier.IsWrite != Access.IsWrite || Size > MaxSize ||
          Size > Earlier.Size + Access.Size + (Decoded ? MaxGap : 0))
        continue;
      Earlier = {Begin, Size, Access.IsWrite};
      return;
    }
  }
  // No instruction has as many, but a damaged log may.
  if (constexpr size_t MaxOperands = 256; Operands.size() == MaxOperands) {
    Take(Running.Pending);
    Operands.clear();
  }
  Operands.push_back(Access);
}

void Execution::moveStackPointer() {
  const DecodedInst &Decoded = Running.Pending.Decoded;
  uint64_t &Pointer = Running.StackPointer;
  if (Decoded.StackUse == DecodedInst::Stack::Kept)
    return;
  Pointer = (Pointer + Decoded.StackAddend) & int64_t(Decoded.StackMask);
  for (const Operand &Each : Running.Pending.Operands)
    if (Decoded.StackUse == (Each.IsWrite ? DecodedInst::Stack::Pushed
                                          : DecodedInst::Stack::Popped))
      Pointer = Each.Address + (Each.IsWrite ? 0 : Each.Size);
}

/// Leaves an operation on strings only the lines that its last repetition did
/// not touch. Returns false if there are none.
bool Execution::dropRepeats(bool RepeatsAgain) {
  SmallVectorImpl<Operand> &Operands = Running.Pending.Operands;
  SmallVector<Operand, 2> Earlier = std::move(Running.Repeated);
  Running.Repeated.clear();
  if (RepeatsAgain)
    Running.Repeated.assign(Operands);
  if (Earlier.empty())
    return true;
  uint64_t Mask = Options.lineSizeOrDefault() - 1;
  for (auto [Now, Before] : zip(Operands, Earlier)) {
    uint64_t Begin = Now.Address, End = Begin + Now.Size;
    if (Begin > Before.Address)
      Begin = std::max(Begin, (Before.Address + Before.Size + Mask) & ~Mask);
    else
      End = std::min(End, Before.Address & ~Mask);
    Now = {Begin, End - std::min(Begin, End), Now.IsWrite};
  }
  erase_if(Operands, [](const Operand &Each) { return !Each.Size; });
  return !Operands.empty();
}

void Execution::complete(uint64_t Target, bool TargetIsDecoded) {
  if (!std::exchange(Running.IsPending, false))
    return;
  Step &Done = Running.Pending;
  // On x86 a repeated operation has a prefix and an opcode, and perhaps a size.
  bool Repeats =
      Target == Running.Address &&
      (Done.Decoded ? Done.Decoded.Data == Memory::String
                    : is_contained({2U, 3U}, Running.Next - Running.Address));
  Done.Jumped = Target != Running.Next && !Repeats;
  moveStackPointer();
  if (!Options.Image->Region.empty() &&
      !Running.Calls.follow(Done, Running.Next, Target, TargetIsDecoded) &&
      Running.IsRegionCode) {
    Running.Calls.unmark();
    Options.warn(TraceName +
                 ": a function of the region returned to no known call, so "
                 "the region's bounds may be wrong; this happens with fibers, "
                 "and if a log does not mark threads and signals");
  }
  if ((!Repeats && Running.Repeated.empty()) || dropRepeats(Repeats))
    Take(Done);
}

void Execution::execute(uint64_t Address, uint64_t Size) {
  const LoadedCode::Place &Here = Code.find(Address, Size);
  complete(Address, bool(Here.Decoded));
  Running.IsPending = true;
  Running.IsRegionCode = Here.IsRegionCode;
  Running.Address = Address;
  Running.Next = Address + Size;
  if (Here.IsRegionCode)
    Running.Calls.mark();
  Step &Begun = Running.Pending;
  Begun.Thread = Begun.Thread ? Begun.Thread : ++Started;
  Begun.PC = Here.PC;
  Begun.Decoded = Here.Decoded;
  Begun.Scope = Here.Scope;
  Begun.Operands.clear();
  Begun.InRegion = Options.Image->Region.empty() || OtherInRegion ||
                   Running.Calls.inRegion();
}

void Execution::switchTo(unsigned Number) {
  if (Number == RunningId)
    return;
  Waiting[std::exchange(RunningId, Number)] = std::move(Running);
  Running = std::move(Waiting[Number]);
  Waiting.erase(Number);
  OtherInRegion = any_of(make_second_range(Waiting), [](const Thread &Each) {
    return Each.Calls.inRegion();
  });
}

void Execution::endThread() {
  completeAlone();
  Running = {};
}

void Execution::enterHandler() {
  completeAlone();
  Running.Calls.enterHandler();
}

void Execution::leaveHandler() {
  completeAlone();
  Running.Calls.leaveHandler();
}

void Execution::finish() {
  completeAlone();
  for (Thread &Each : make_second_range(Waiting)) {
    Running = std::move(Each);
    completeAlone();
  }
  Waiting.clear();
}
