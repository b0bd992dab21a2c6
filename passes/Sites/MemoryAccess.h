//===- MemoryAccess.h - What an instruction does to memory ------*- C++ -*-===//

#ifndef CARL_PASSES_SITES_MEMORYACCESS_H
#define CARL_PASSES_SITES_MEMORYACCESS_H

#include "carl/Profile/Catalog.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Alignment.h"

namespace llvm {
class Instruction;
class Type;
class Value;
} // namespace llvm

namespace carl {

/// One site. Which bytes it touches follows from the fields that are set.
struct MemoryAccess {
  llvm::Instruction *Inst = nullptr;
  SiteKind Kind = SiteKind::Load;
  SiteForm Form = SiteForm::Plain;
  /// A pointer, or for a gather or scatter possibly a vector of them.
  llvm::Value *Pointer = nullptr;
  /// The type loaded or stored; null if Length is set.
  llvm::Type *ValueType = nullptr;
  llvm::Align Alignment;
  /// The number of bytes, for a memory intrinsic.
  llvm::Value *Length = nullptr;
  /// A vector whose elements' sign bits select the lanes, or an integer whose
  /// bits do.
  llvm::Value *Mask = nullptr;
  /// If set, only this many lanes, the first, can be selected.
  llvm::Value *NumLanes = nullptr;
  /// The selected lanes lie side by side at Pointer (expand and compress).
  bool Packed = false;
  /// Lane I is at Pointer + Indices[I] * Scale. With no Indices, they count up.
  llvm::Value *Indices = nullptr;
  llvm::Value *Scale = nullptr;
  /// The first release made no site of it, and numbered the others differently.
  bool IsLater = false;
};

/// Appends the sites of \p I, in the order that they touch memory. Returns
/// false if \p I may access memory in a way that cannot be described. What a
/// function does when it is called is no access of the call.
bool describeAccesses(llvm::Instruction &I,
                      llvm::SmallVectorImpl<MemoryAccess> &Accesses);

} // namespace carl

#endif // CARL_PASSES_SITES_MEMORYACCESS_H
