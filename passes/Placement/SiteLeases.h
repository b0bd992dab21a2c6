//===- SiteLeases.h - Leases on their way to machine code -------*- C++ -*-===//
//
// Leases are given to IR instructions, but the table needs machine
// instructions. !pcsections would be lost whenever an instruction is folded
// into another, as a third of x86 loads are. Alias information survives, in the
// MachineMemOperand. So each site gets a tag: an alias scope of its own, which
// has nothing to do with Carl's scopes. It changes no optimization, because no
// !noalias names it. The function gets a list that gives the leases of each
// tag.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_PASSES_PLACEMENT_SITELEASES_H
#define CARL_PASSES_PLACEMENT_SITELEASES_H

#include "Sites/MemoryAccess.h"
#include "carl/Format/PlanFormat.h"
#include "carl/Lease/LeaseBook.h"
#include "llvm/ADT/ArrayRef.h"

namespace llvm {
class Constant;
class Function;
class MDNode;
} // namespace llvm

namespace carl {

// A field that is added to these three also goes in mapSite or mapHead.

struct SiteLease {
  /// The alias scope on the site's instruction.
  llvm::MDNode *Tag = nullptr;
  uint64_t Key = 0;
  SiteKind Kind = SiteKind::Load;
  SiteForm Form = SiteForm::Plain;
  /// The hardware's table is small, so the site gets no entry if it has the
  /// default lease anyway.
  bool SparesRows = false;
  /// Table 0 comes first.
  llvm::SmallVector<LeaseBook::Row, 1> Rows;
  /// Its number in the function's plan.
  uint16_t Slot = CarlNoSlot;

  /// The lease in \p Table, or in table 0 if the site has no row there.
  const Lease &in(uint16_t Table) const;
};

/// What the table tells of a scaled function.
struct PlanPlace {
  /// Both are null if the function is not scaled.
  llvm::Constant *Plan = nullptr;
  llvm::Constant *State = nullptr;
  uint64_t Key = 0;
  uint32_t NameBytes = 0;
  uint32_t NameHash = 0;
  /// Offsets in the state, in bytes. Curves is 0 if there are none.
  uint32_t Slots = 0;
  uint32_t Curves = 0;
};

struct FunctionLeases : TableHeader {
  /// If its table is not 0, calling the function enters this scope.
  ScopeEntry Enters;
  std::vector<SiteLease> Sites;
  /// Entries are lengthened for unseen accesses up to this; 0 for not at all.
  uint64_t LengthensTo = 0;
  PlanPlace Scaled = {};
};

/// Adds a site's \p Tag to the alias scopes that \p I has.
void addTag(llvm::Instruction &I, llvm::MDNode *Tag);

/// Tags the instructions of \p Accesses, which is parallel to Leases.Sites, and
/// attaches the leases to \p F.
void attachLeases(llvm::Function &F, llvm::ArrayRef<MemoryAccess> Accesses,
                  FunctionLeases Leases);

bool hasAttachedLeases(const llvm::Function &F);

/// Reads what attachLeases left on \p F. Fails if it is damaged or was written
/// by another release.
llvm::Expected<FunctionLeases> readAttachedLeases(const llvm::Function &F);

} // namespace carl

#endif // CARL_PASSES_PLACEMENT_SITELEASES_H
