//===- DecodedInst.h - A machine instruction, and one run of it -*- C++ -*-===//

#ifndef CARL_TRACE_DECODEDINST_H
#define CARL_TRACE_DECODEDINST_H

#include "llvm/ADT/SmallVector.h"
#include <array>

namespace carl {

/// What a disassembler tells of an instruction.
struct DecodedInst {
  enum class Flow : uint8_t { Next, Jump, Conditional, Call, Return };
  enum class Memory : uint8_t {
    None,
    /// It may touch memory, though it names none.
    Possible,
    /// It loads or stores at most one range of bytes each.
    Range,
    /// It loads each lane of a vector from an address of its own.
    Gather,
    /// An operation on strings, which may repeat.
    String
  };
  enum class Stack : uint8_t {
    Kept,
    Pushed,
    Popped,
    /// The pointer becomes (itself + StackAddend) & StackMask.
    Adjusted,
    /// The pointer gets a value that does not depend on its old one.
    Replaced
  };
  /// Registers have the numbers of Intel's Pin, as in ChampSim's traces.
  enum Register : uint8_t { StackPointer = 6, Flags = 25, ProgramCounter = 26 };

  /// 0 if it could not be decoded.
  uint8_t Size = 0;
  Flow Control = Flow::Next;
  /// Its target is in a register or in memory.
  bool IsIndirect = false;
  Memory Data = Memory::Possible;
  Stack StackUse = Stack::Kept;
  int32_t StackAddend = 0;
  int32_t StackMask = 0;
  /// As many as a ChampSim trace holds, and then zeros. Only for x86.
  std::array<uint8_t, 4> Reads = {};
  std::array<uint8_t, 2> Writes = {};

  explicit operator bool() const { return Size; }
  bool touchesMemory() const { return Data > Memory::Possible; }
};

struct Operand {
  uint64_t Address;
  uint64_t Size;
  bool IsWrite;
};

/// An instruction that ran.
struct Step {
  /// Its link-time address if it is in the binary, or else one that is not.
  uint64_t PC = 0;
  DecodedInst Decoded;
  /// What a processor would load and store, in that order.
  llvm::SmallVector<Operand, 4> Operands;
  /// Threads are numbered from 1 as they start.
  unsigned Thread = 0;
  /// The scope that it enters, or 0.
  uint16_t Scope = 0;
  /// The instruction that follows it in memory did not run next.
  bool Jumped = false;
  bool InRegion = false;
};

} // namespace carl

#endif // CARL_TRACE_DECODEDINST_H
