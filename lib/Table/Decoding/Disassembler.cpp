//===- Disassembler.cpp - Decoding a binary's instructions ----------------===//

#include "Disassembler.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/MC/MCInst.h"
#include "llvm/MC/MCTargetOptions.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/TargetSelect.h"

using namespace llvm;
using namespace carl;

Expected<std::unique_ptr<Disassembler>>
Disassembler::create(const Binary &File) {
  InitializeAllTargetInfos();
  InitializeAllTargetMCs();
  InitializeAllDisassemblers();

  const object::ObjectFile &Object = File.object();
  Triple Machine = Object.makeTriple();
  auto Unsupported = [&] {
    return fileError(File.path(),
                     "LLVM cannot disassemble " + Machine.getArchName());
  };
  std::string Cause;
  const Target *Backend = TargetRegistry::lookupTarget(Machine, Cause);
  if (!Backend)
    return Unsupported();
  Expected<SubtargetFeatures> Features = Object.getFeatures();
  if (!Features)
    return File.damaged(Features.takeError());
  if (Machine.isAArch64())
    Features->AddFeature("all");

  auto D = std::make_unique<Disassembler>();
  D->Registers.reset(Backend->createMCRegInfo(Machine));
  D->Subtarget.reset(
      Backend->createMCSubtargetInfo(Machine, "", Features->getString()));
  D->Opcodes.reset(Backend->createMCInstrInfo());
  if (!D->Registers || !D->Subtarget || !D->Opcodes)
    return Unsupported();
  D->Syntax.reset(
      Backend->createMCAsmInfo(*D->Registers, Machine, MCTargetOptions()));
  D->Context = std::make_unique<MCContext>(
      Machine, D->Syntax.get(), D->Registers.get(), D->Subtarget.get());
  D->Decoder.reset(Backend->createMCDisassembler(*D->Subtarget, *D->Context));
  if (!D->Decoder)
    return Unsupported();

  for (const object::SectionRef &Each : Object.sections()) {
    if (!Each.isText() || Each.isVirtual())
      continue;
    Expected<StringRef> Bytes = Each.getContents();
    if (!Bytes)
      return File.damaged(Bytes.takeError());
    D->Sections.push_back({Each.getAddress(), arrayRefFromStringRef(*Bytes)});
  }
  return D;
}

DecodedInst Disassembler::describe(const MCInst &Decoded, uint64_t Size) const {
  using Flow = DecodedInst::Flow;
  const MCInstrDesc &Kind = Opcodes->get(Decoded.getOpcode());
  DecodedInst Result;
  Result.Size = Size;
  Result.Control = Kind.isReturn()              ? Flow::Return
                   : Kind.isCall()              ? Flow::Call
                   : Kind.isConditionalBranch() ? Flow::Conditional
                   : Kind.isBranch()            ? Flow::Jump
                                                : Flow::Next;
  Result.IsIndirect = Kind.isIndirectBranch() || Kind.isReturn();
  if (Kind.mayLoad() || Kind.mayStore())
    Result.Data = DecodedInst::Memory::Range;
  if (Subtarget->getTargetTriple().isX86())
    describeX86(Decoded, *Opcodes, *Registers, Result);
  return Result;
}

DecodedInst Disassembler::decode(uint64_t Address) const {
  constexpr uint64_t LongestInstruction = 15;
  for (const Section &Code : Sections) {
    // LLVM decodes some of x86's prefixes as instructions of their own.
    for (uint64_t Offset = Address - Code.Address, Size = 0;
         Offset < Code.Bytes.size() && Size < LongestInstruction;) {
      MCInst Decoded;
      uint64_t Part = 0;
      if (Decoder->getInstruction(Decoded, Part, Code.Bytes.drop_front(Offset),
                                  Address + Size,
                                  nulls()) == MCDisassembler::Fail ||
          !Part)
        break;
      Offset += Part;
      Size += Part;
      if (!Opcodes->getName(Decoded.getOpcode()).ends_with("_PREFIX"))
        return describe(Decoded, Size);
    }
  }
  return {};
}
