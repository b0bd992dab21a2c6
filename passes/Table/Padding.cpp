//===- Padding.cpp - Keeping labels at their instructions -----------------===//
//
// With -mbranches-within-32B-boundaries or -malign-branch, the x86 assembler
// keeps a jump from crossing a boundary, along with a compare that fuses with
// it. It puts its no-ops after any label:
//
//   label:  nop
//           cmp %eax, (%rdi)
//           jne ...
//
// In an object the no-ops are a fragment of their own, so the label is moved
// past that, and the code stays as it was. Assembly text cannot say that. There
// the label gets an alignment before it, after which no no-ops are needed.
//
//===----------------------------------------------------------------------===//

#include "Table/Padding.h"
#include "llvm/CodeGen/AsmPrinter.h"
#include "llvm/CodeGen/AsmPrinterHandler.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/LegacyPassManagers.h"
#include "llvm/MC/MCSection.h"
#include "llvm/MC/MCStreamer.h"
#include "llvm/PassInfo.h"
#include "llvm/Support/CommandLine.h"

using namespace llvm;
using namespace carl;

int carl::offsetFromLabel(const MachineInstr &MI) {
  const TargetSubtargetInfo &Processor = MI.getMF()->getSubtarget();
  const Triple &Machine = Processor.getTargetTriple();
  // On RISC-V, a hint goes before an access that is not temporal.
  if (Machine.isRISCV() && !MI.memoperands_empty() &&
      MI.memoperands().front()->isNonTemporal() &&
      Processor.checkFeatures("+zihintntl"))
    return Processor.checkFeatures("+zca") ? 2 : 4;
  // On POWER, a no-op may go before an instruction that has a prefix.
  constexpr int Prefixed = 8;
  if (Machine.isPPC64() && !MI.isCall() &&
      Processor.getInstrInfo()->getInstSizeInBytes(MI) == Prefixed)
    return -Prefixed;
  return 0;
}

static Align branchBoundary() {
  constexpr unsigned Usual = 32;
  const auto *Option = static_cast<cl::opt<unsigned> *>(
      cl::getRegisteredOptions().lookup("x86-align-branch-boundary"));
  return Align(Option && Option->getValue() ? Option->getValue() : Usual);
}

/// Whether the assembler may pad before the access \p MI.
static bool mayBePadded(const MachineInstr &MI) {
  const MachineInstr *Next = MI.getNextNode();
  while (Next && Next->isMetaInstruction())
    Next = Next->getNextNode();
  return MI.isCall() || MI.isBranch() || (Next && Next->isConditionalBranch());
}

namespace {
class LabelKeeper : public AsmPrinterHandler {
public:
  explicit LabelKeeper(MCStreamer &Out) : Out(Out) {}
  void beginInstruction(const MachineInstr *MI) override;
  void endFunction(const MachineFunction *) override;
  void beginFunction(const MachineFunction *) override {}
  void endModule() override {}

private:
  MCStreamer &Out;
  Align Boundary = branchBoundary();
  SmallVector<MCSymbol *> Labels;
};
} // namespace

void LabelKeeper::beginInstruction(const MachineInstr *MI) {
  // The longest instruction and the longest jump.
  constexpr unsigned MostBytes = 15 + 6;
  const MachineInstr *Next = MI->getNextNode();
  if (!MI->isAnnotationLabel() || !Next || !Next->mayLoadOrStore())
    return;
  if (Out.isObj())
    Labels.push_back(MI->getOperand(0).getMCSymbol());
  else if (mayBePadded(*Next))
    Out.emitCodeAlignment(Boundary, &MI->getMF()->getSubtarget(),
                          MostBytes < Boundary.value() ? MostBytes : 0);
}

void LabelKeeper::endFunction(const MachineFunction *) {
  for (MCSymbol *Label : std::exchange(Labels, {})) {
    MCFragment *Own = Label->getFragment(), *Next = Own->getNext();
    if (Label->getOffset() == Own->getFixedSize() + Own->getVarSize() && Next &&
        isa<MCBoundaryAlignFragment>(Next) && Next->getNext()) {
      Label->setFragment(Next->getNext());
      Label->setOffset(0);
    }
  }
}

void carl::avoidPadding(MachineFunctionPass &Current) {
  // A plugin is not handed the printer, but is in one pass manager with it.
  const PassInfo *Wanted = Pass::lookupPassInfo(StringRef("x86-asm-printer"));
  auto &Passes =
      static_cast<FPPassManager &>(Current.getResolver()->getPMDataManager());
  for (unsigned I = 0; Wanted && I != Passes.getNumContainedPasses(); ++I) {
    if (!Wanted->isPassID(Passes.getContainedPass(I)->getPassID()))
      continue;
    auto &Printer = static_cast<AsmPrinter &>(*Passes.getContainedPass(I));
    if (Printer.OutStreamer->getAllowAutoPadding())
      Printer.addAsmPrinterHandler(
          std::make_unique<LabelKeeper>(*Printer.OutStreamer));
  }
}
