//===- Disassembler.h - Decoding a binary's instructions --------*- C++ -*-===//

#ifndef CARL_LIB_TABLE_DECODING_DISASSEMBLER_H
#define CARL_LIB_TABLE_DECODING_DISASSEMBLER_H

#include "carl/Table/Binary.h"
#include "llvm/MC/MCAsmInfo.h"
#include "llvm/MC/MCContext.h"
#include "llvm/MC/MCDisassembler/MCDisassembler.h"
#include "llvm/MC/MCInstrInfo.h"
#include "llvm/MC/MCRegisterInfo.h"
#include "llvm/MC/MCSubtargetInfo.h"

namespace carl {

class Disassembler {
public:
  struct Section {
    uint64_t Address;
    llvm::ArrayRef<uint8_t> Bytes;
  };

  /// \p File must outlive the result.
  static llvm::Expected<std::unique_ptr<Disassembler>>
  create(const Binary &File);

  /// Empty if there is no code or no valid instruction at \p Address.
  DecodedInst decode(uint64_t Address) const;
  llvm::ArrayRef<Section> sections() const { return Sections; }
  /// How far to skip what cannot be decoded.
  uint64_t alignment() const { return Syntax->getMinInstAlignment(); }

private:
  DecodedInst describe(const llvm::MCInst &Decoded, uint64_t Size) const;

  std::vector<Section> Sections;
  std::unique_ptr<llvm::MCRegisterInfo> Registers;
  std::unique_ptr<llvm::MCAsmInfo> Syntax;
  std::unique_ptr<llvm::MCSubtargetInfo> Subtarget;
  std::unique_ptr<llvm::MCInstrInfo> Opcodes;
  std::unique_ptr<llvm::MCContext> Context;
  std::unique_ptr<llvm::MCDisassembler> Decoder;
};

/// Adds to \p Result what only holds on x86: its registers, and its use of
/// memory and the stack.
void describeX86(const llvm::MCInst &Decoded, const llvm::MCInstrInfo &Opcodes,
                 const llvm::MCRegisterInfo &Registers, DecodedInst &Result);

} // namespace carl

#endif // CARL_LIB_TABLE_DECODING_DISASSEMBLER_H
