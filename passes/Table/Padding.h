//===- Padding.h - Keeping labels at their instructions ---------*- C++ -*-===//

#ifndef CARL_PASSES_TABLE_PADDING_H
#define CARL_PASSES_TABLE_PADDING_H

namespace llvm {
class MachineFunctionPass;
class MachineInstr;
} // namespace llvm

namespace carl {

/// The address of the access \p MI less that of its label. If this is negative,
/// the label must follow \p MI.
int offsetFromLabel(const llvm::MachineInstr &MI);

/// Keeps the assembler's no-ops from coming between the table's labels and
/// their instructions, in the code generator that is running \p Current. One
/// call serves a module.
void avoidPadding(llvm::MachineFunctionPass &Current);

} // namespace carl

#endif // CARL_PASSES_TABLE_PADDING_H
