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

std::optional<Disassembler::Instruction>
Disassembler::decode(uint64_t Address) const {
  for (const Section &Code : Sections) {
    uint64_t Offset = Address - Code.Address;
    if (Offset >= Code.Bytes.size())
      continue;
    MCInst Decoded;
    uint64_t Size = 0;
    if (Decoder->getInstruction(Decoded, Size, Code.Bytes.drop_front(Offset),
                                Address, nulls()) == MCDisassembler::Fail ||
        !Size)
      break;
    // LLVM decodes x86's lock prefix as an instruction of its own.
    if (Opcodes->getName(Decoded.getOpcode()) == "LOCK_PREFIX") {
      uint64_t Rest = 0;
      if (Decoder->getInstruction(
              Decoded, Rest, Code.Bytes.drop_front(Offset + Size),
              Address + Size, nulls()) == MCDisassembler::Fail)
        break;
      Size += Rest;
    }
    const MCInstrDesc &Kind = Opcodes->get(Decoded.getOpcode());
    return Instruction{Size,
                       Kind.isBranch() || Kind.isCall() || Kind.isReturn(),
                       Kind.mayLoad() || Kind.mayStore()};
  }
  return std::nullopt;
}
