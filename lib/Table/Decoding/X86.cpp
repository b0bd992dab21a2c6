//===- X86.cpp - What an x86 instruction reads and writes -----------------===//
//
// LLVM does not install its numbers for a target's opcodes and registers, so
// they are known by their names.
//
// ChampSim tells the kind of a branch from its registers, as Pin gives them:
//
//                  reads                    writes
//   conditional    PC, flags                PC
//   jump           PC, or its operands      PC
//   call           SP, PC, its operands     SP, PC
//   return         SP                       SP, PC
//
// Pin numbers EAX apart from RAX, which hides from ChampSim that one depends on
// the other. Here a part of a register has the number of the whole.
//
//===----------------------------------------------------------------------===//

#include "Disassembler.h"
#include "llvm/MC/MCInst.h"

using namespace llvm;
using namespace carl;
using Flow = DecodedInst::Flow;
using Memory = DecodedInst::Memory;
using Stack = DecodedInst::Stack;

/// 0 for one that a trace leaves out, such as the rounding mode.
static uint8_t numberOf(MCRegister Part, const MCRegisterInfo &Registers) {
  constexpr uint8_t FirstNamed = 3, FirstVector = 64, FirstX87 = 96,
                    FirstMask = 104;
  static constexpr StringLiteral Named[] = {
      "RDI", "RSI", "RBP", "RSP", "RBX", "RDX", "RCX",    "RAX",
      "R8",  "R9",  "R10", "R11", "R12", "R13", "R14",    "R15",
      "CS",  "SS",  "DS",  "ES",  "FS",  "GS",  "EFLAGS", "RIP"};
  if (!Part)
    return 0;
  for (MCPhysReg Whole : Registers.superregs_inclusive(Part)) {
    StringRef Name = Registers.getName(Whole);
    if (const auto *It = find(Named, Name); It != std::end(Named))
      return FirstNamed + (It - Named);
    for (auto [Family, First] : {std::pair("ZMM", FirstVector),
                                 {"ST", FirstX87},
                                 {"MM", FirstX87},
                                 {"K", FirstMask}})
      if (Name.rtrim("0123456789") == Family)
        return First + Registers.getEncodingValue(Whole);
  }
  return 0;
}

/// Drops \p Number if the list is full.
static void add(MutableArrayRef<uint8_t> List, uint8_t Number) {
  for (uint8_t &Each : List) {
    Each = Each ? Each : Number;
    if (Each == Number)
      break;
  }
}

static Memory memoryOf(StringRef Name, Memory Flagged) {
  if (Name.contains("GATHER") || Name.contains("SCATTER"))
    return Memory::Gather;
  if (Name.size() == 5 && StringRef("BWLQ").contains(Name.back()) &&
      is_contained({"MOVS", "STOS", "LODS", "CMPS", "SCAS"}, Name.drop_back()))
    return Memory::String;
  // Valgrind carries out even BT64rr in memory.
  return Name.starts_with("BT") && Flagged != Memory::Range ? Memory::None
                                                            : Flagged;
}

static void describeStack(const MCInst &Decoded, StringRef Name,
                          DecodedInst &Result) {
  if (Name.starts_with("PUSH") || Result.Control == Flow::Call) {
    Result.StackUse = Stack::Pushed;
  } else if (Name.starts_with("POP") || Name.starts_with("LEAVE") ||
             Result.Control == Flow::Return) {
    Result.StackUse = Stack::Popped;
  } else if (!is_contained(Result.Reads, DecodedInst::StackPointer)) {
    Result.StackUse = Stack::Replaced;
  } else {
    Result.StackUse = Stack::Adjusted;
    if (!Name.substr(3).starts_with("64ri"))
      return;
    auto Amount = int32_t(Decoded.getOperand(2).getImm());
    Result.StackMask = Name.starts_with("AND") ? Amount : -1;
    if (!Name.starts_with("AND"))
      Result.StackAddend = Name.starts_with("SUB") ? -int64_t(Amount) : Amount;
  }
}

void carl::describeX86(const MCInst &Decoded, const MCInstrInfo &Opcodes,
                       const MCRegisterInfo &Registers, DecodedInst &Result) {
  const MCInstrDesc &Kind = Opcodes.get(Decoded.getOpcode());
  StringRef Name = Opcodes.getName(Decoded.getOpcode());
  Result.Data = memoryOf(Name, Result.Data);
  // Its operand is only padding.
  if (Name.starts_with("NOOP"))
    return;

  Flow Control = Result.Control;
  if (Control == Flow::Call || Control == Flow::Return) {
    add(Result.Reads, DecodedInst::StackPointer);
    add(Result.Writes, DecodedInst::StackPointer);
  }
  if (Control != Flow::Next)
    add(Result.Writes, DecodedInst::ProgramCounter);
  if (Control == Flow::Call || (Kind.isBranch() && !Result.IsIndirect))
    add(Result.Reads, DecodedInst::ProgramCounter);
  for (auto [Index, Each] : enumerate(Decoded))
    if (Each.isReg())
      add(Index < Kind.getNumDefs() ? MutableArrayRef(Result.Writes)
                                    : MutableArrayRef(Result.Reads),
          numberOf(Each.getReg(), Registers));
  for (MCPhysReg Each : Kind.implicit_uses())
    add(Result.Reads, numberOf(Each, Registers));
  for (MCPhysReg Each : Kind.implicit_defs())
    add(Result.Writes, numberOf(Each, Registers));
  if (is_contained(Result.Writes, DecodedInst::StackPointer))
    describeStack(Decoded, Name, Result);
}
