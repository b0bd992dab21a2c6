//===- CurveEmitter.h - Putting curves in the object ------------*- C++ -*-===//

#ifndef CARL_PASSES_TABLE_CURVEEMITTER_H
#define CARL_PASSES_TABLE_CURVEEMITTER_H

#include "carl/Lease/Assignment.h"
#include "llvm/ADT/ArrayRef.h"

namespace llvm {
class Module;
} // namespace llvm

namespace carl {

/// If \p Table is graded, adds its default curve and those that \p Used name.
/// If it is compact, adds its default hint.
void emitGrades(llvm::Module &M, const TableHeader &Table,
                llvm::ArrayRef<Lease> Used);

} // namespace carl

#endif // CARL_PASSES_TABLE_CURVEEMITTER_H
