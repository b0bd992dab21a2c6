//===- MemoryAccess.h - What an instruction does to memory ------*- C++ -*-===//
//
// A site is a load, a store, an atomic, a masked, gathering or scattering
// vector access, a memset, or either side of a memcpy or memmove. An atomic
// update is one store, and a copy touches all of its source and then its
// destination. The llvm.vp accesses and the vector intrinsics of x86 and
// AArch64 are sites too, with the bytes that they really touch.
//
// Whatever else may touch the program's data cannot be recorded:
//
//  - any other intrinsic, such as those for AMX tiles;
//  - an access in another address space;
//  - assembly code that is given a pointer or spells out an address;
//  - a memcmp of constant length, which may be expanded in place;
//  - the copy of an argument that is passed in memory and is no local variable.
//
// Prefetches, the upkeep of the stack, a sanitizer's own accesses, naked
// functions and ifunc resolvers are passed over with no warning.
//
//===----------------------------------------------------------------------===//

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
