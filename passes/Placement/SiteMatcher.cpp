//===- SiteMatcher.cpp - From sites to machine instructions ---------------===//
//
// Finds the machine instructions that carry out each site. Most still have
// their sites' tags (see SiteLeases.h). Atomics never do, and accesses lose
// theirs when they are merged into a wider one or cut down to the bytes that
// are used. Such a site goes to an instruction of its own basic block that
// reads, or for a store writes, some of its bytes.
//
// For example, `P[0] = 0; P[1] = 0;` on ints becomes one untagged store of 8
// bytes at P. It covers the offsets 0 and 4, so it gets both sites.
//
// A few instructions do not tell their address at all: some vector intrinsics,
// and a tail call through a pointer in memory. They are paired in order with
// the sites of those kinds that are left in their block.
//
// The code generator removes a few accesses, such as a load of what was just
// stored. The profile counts them, but the binary does not make them. They stay
// unplaced, like the copies that became calls, from which their form tells them
// apart.
//
//===----------------------------------------------------------------------===//

#include "Placement/SiteMatcher.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/IR/DataLayout.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-table"

STATISTIC(NumPlacedByAddress, "Sites whose instruction was found by address");

namespace {
struct Address {
  const Value *Base;
  int64_t Offset;
};

struct MachineAccess {
  const MachineInstr *MI;
  const MachineMemOperand *Operand;
  int64_t Offset;
};

class SiteMatcher {
public:
  SiteMatcher(const MachineFunction &MF, ArrayRef<SiteLease> Sites);
  SitePlacement run();

private:
  SiteList findTagged(const MDNode *Tags) const;
  Address decompose(const Value &Pointer) const;
  void place(const SiteLease &Site, const MachineInstr &MI);
  void placeByTag(const MachineInstr &MI);
  void placeByAddress(const SiteLease &Site, const Instruction &I);
  void placeByOrder(const SiteLease &Site, const Instruction &I);

  const MachineFunction &MF;
  ArrayRef<SiteLease> Sites;
  DenseMap<const Metadata *, const SiteLease *> ByTag;
  DenseMap<std::pair<const BasicBlock *, const Value *>,
           SmallVector<MachineAccess, 2>>
      ByBlockAndBase;
  DenseMap<const BasicBlock *, SmallVector<const MachineInstr *, 2>>
      WithoutOperands;
  SmallPtrSet<const SiteLease *, 32> Placed;
  SitePlacement Result;
};
} // namespace

SiteMatcher::SiteMatcher(const MachineFunction &MF, ArrayRef<SiteLease> Sites)
    : MF(MF), Sites(Sites) {
  for (const SiteLease &Site : Sites)
    ByTag[Site.Tag] = &Site;
}

SiteList SiteMatcher::findTagged(const MDNode *Tags) const {
  SiteList Found;
  if (Tags)
    for (const MDOperand &Tag : Tags->operands())
      if (const SiteLease *Site = ByTag.lookup(Tag.get()))
        Found.push_back(Site);
  return Found;
}

Address SiteMatcher::decompose(const Value &Pointer) const {
  const DataLayout &Layout = MF.getDataLayout();
  APInt Offset(Layout.getIndexTypeSizeInBits(Pointer.getType()), 0);
  const Value *Base = Pointer.stripAndAccumulateConstantOffsets(
      Layout, Offset, /*AllowNonInbounds=*/true);
  return {Base, Offset.getSExtValue()};
}

void SiteMatcher::place(const SiteLease &Site, const MachineInstr &MI) {
  SiteList &List = Result.SitesOf[&MI];
  assert(MI.mayLoadOrStore() && "a site needs a memory instruction");
  if (!is_contained(List, &Site))
    List.push_back(&Site);
  Placed.insert(&Site);
}

static bool hasDirection(const MachineMemOperand &Operand, SiteKind Kind) {
  return Operand.isStore() == (Kind == SiteKind::Store);
}

void SiteMatcher::placeByTag(const MachineInstr &MI) {
  if (MI.memoperands_empty() && !MI.isInlineAsm() &&
      !MI.getFlag(MachineInstr::FrameSetup) &&
      !MI.getFlag(MachineInstr::FrameDestroy))
    WithoutOperands[MI.getParent()->getBasicBlock()].push_back(&MI);
  for (const MachineMemOperand *Operand : MI.memoperands()) {
    // Both sides of a copy are tagged on all of its loads and stores.
    for (const SiteLease *Site : findTagged(Operand->getAAInfo().Scope))
      if (!is_contained({SiteForm::Block, SiteForm::Call}, Site->Form) ||
          hasDirection(*Operand, Site->Kind))
        place(*Site, MI);
    if (const Value *Pointer = Operand->getValue()) {
      auto [Base, Offset] = decompose(*Pointer);
      ByBlockAndBase[{MI.getParent()->getBasicBlock(), Base}].push_back(
          {&MI, Operand, Offset + Operand->getOffset()});
    }
  }
}

void SiteMatcher::placeByAddress(const SiteLease &Site, const Instruction &I) {
  SmallVector<MemoryAccess, 2> Accesses;
  describeAccesses(const_cast<Instruction &>(I), Accesses);
  const auto *Access = find_if(
      Accesses, [&](const MemoryAccess &A) { return A.Kind == Site.Kind; });
  if (Access == Accesses.end() || Access->Mask)
    return;
  auto [Base, Offset] = decompose(*Access->Pointer);
  auto Candidates = ByBlockAndBase.find({I.getParent(), Base});
  if (Candidates == ByBlockAndBase.end())
    return;

  uint64_t Bytes = 1;
  if (Access->ValueType)
    Bytes = MF.getDataLayout()
                .getTypeStoreSize(Access->ValueType)
                .getKnownMinValue();
  const MachineInstr *Best = nullptr;
  for (const MachineAccess &Candidate : Candidates->second) {
    LocationSize Size = Candidate.Operand->getSize();
    if (!hasDirection(*Candidate.Operand, Site.Kind) || !Size.hasValue())
      continue;
    uint64_t Ahead = uint64_t(Offset) - uint64_t(Candidate.Offset);
    if (Ahead >= Size.getValue().getKnownMinValue() && -Ahead >= Bytes)
      continue;
    // Several accesses to one address are matched in their order.
    if (!Result.SitesOf.contains(Candidate.MI))
      return place(Site, *Candidate.MI);
    Best = Candidate.MI;
  }
  if (Best)
    place(Site, *Best);
}

void SiteMatcher::placeByOrder(const SiteLease &Site, const Instruction &I) {
  bool IsCallee = isa<LoadInst>(I) && any_of(I.uses(), [](const Use &U) {
                    const auto *Call = dyn_cast<CallBase>(U.getUser());
                    return Call && Call->isCallee(&U);
                  });
  if (!IsCallee && (!isa<IntrinsicInst>(I) || isa<AnyMemIntrinsic>(I)))
    return;
  for (const MachineInstr *MI : WithoutOperands.lookup(I.getParent()))
    if (MI->isCall() == IsCallee && !Result.SitesOf.contains(MI) &&
        (Site.Kind == SiteKind::Store ? MI->mayStore() : MI->mayLoad()))
      return place(Site, *MI);
}

SitePlacement SiteMatcher::run() {
  for (const MachineBasicBlock &Block : MF)
    for (const MachineInstr &MI : Block)
      if (MI.mayLoadOrStore() && !MI.isMetaInstruction())
        placeByTag(MI);

  DenseMap<const SiteLease *, const Instruction *> Instructions;
  for (const Instruction &I : instructions(MF.getFunction())) {
    for (const SiteLease *Site :
         findTagged(I.getMetadata(LLVMContext::MD_alias_scope))) {
      Instructions[Site] = &I;
      if (Placed.contains(Site))
        continue;
      placeByAddress(*Site, I);
      NumPlacedByAddress += Placed.contains(Site);
      if (!Placed.contains(Site))
        placeByOrder(*Site, I);
    }
  }

  for (const SiteLease &Site : Sites)
    if (!Placed.contains(&Site))
      Result.Unplaced.emplace_back(&Site, Instructions.lookup(&Site));
  return std::move(Result);
}

SitePlacement carl::placeSites(const MachineFunction &MF,
                               ArrayRef<SiteLease> Sites) {
  return SiteMatcher(MF, Sites).run();
}
