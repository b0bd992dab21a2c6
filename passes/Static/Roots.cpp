//===- Roots.cpp - The values that a function's loops start from ----------===//
//
// The optimizer must load a field again after any store that might alias it:
//
//   for (I = 0; I < M->Rows; ++I)
//     for (J = 0; J < M->Columns; ++J)
//       M->Data[I * M->Columns + J] = 0;
//
// With int data, M->Columns is loaded in each iteration. A model need only be
// likely, so it takes all loads by one path (a root and a constant offset) as
// one value, unless the function visibly stores to that path in between.
//
//===----------------------------------------------------------------------===//

#include "Static/Roots.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;
using namespace carl;

Location Location::of(Instruction &Access) {
  Value *Pointer = getLoadStorePointerOperand(&Access);
  Location Result;
  Result.Base = GetPointerBaseWithConstantOffset(Pointer, Result.Offset,
                                                 Access.getDataLayout());
  return Result.Base->getType() == Pointer->getType() ? Result
                                                      : Location{Pointer, 0};
}

Roots::Roots(Function &F, const DominatorTree &Dominators,
             const LoopInfo &Loops)
    : Dominators(Dominators), Loops(Loops) {
  // The paths through a loaded pointer are known once that load has its root.
  // So accesses are taken in rounds, by the number of loads in their paths.
  std::vector<SmallVector<Instruction *, 0>> Rounds;
  DenseMap<const Value *, unsigned> RoundAfter;
  for (BasicBlock *Block : ReversePostOrderTraversal<Function *>(&F))
    for (Instruction &I : *Block) {
      if (!isa<LoadInst, StoreInst>(I))
        continue;
      unsigned Round = RoundAfter.lookup(Location::of(I).Base);
      RoundAfter[&I] = Round + 1;
      if (Round == Rounds.size())
        Rounds.emplace_back();
      Rounds[Round].push_back(&I);
    }
  for (ArrayRef<Instruction *> Accesses : Rounds)
    groupLoads(Accesses);
}

void Roots::groupLoads(ArrayRef<Instruction *> Accesses) {
  for (Instruction *I : Accesses)
    if (auto *Store = dyn_cast<StoreInst>(I))
      if (Path To = pathOf(*Store); To.first)
        Fields[To].Stores.push_back(Store);
  for (Instruction *I : Accesses) {
    auto *Load = dyn_cast<LoadInst>(I);
    if (!Load || !Load->isSimple() || !Load->getType()->isIntOrPtrTy())
      continue;
    Path From = pathOf(*Load);
    if (!From.first)
      continue;
    Field &Own = Fields[From];
    if (!isSettledAt(Own, *Load) ||
        (!Own.Loads.empty() && Own.Loads.front()->getType() != Load->getType()))
      continue;
    Own.Loads.push_back(Load);
    Leaders[Load] = Own.Loads.front();
  }
}

Roots::Path Roots::pathOf(Instruction &Access) const {
  Location Where = Location::of(Access);
  return {rootOf(Where.Base), Where.Offset};
}

/// Whether every visible store to the field is over when \p I runs.
bool Roots::isSettledAt(const Field &Stored, const Instruction &I) const {
  return all_of(Stored.Stores, [&](const StoreInst *Store) {
    return !Loops.getLoopFor(Store->getParent()) &&
           Dominators.dominates(Store, &I);
  });
}

Value *Roots::rootOf(Value *V) const {
  if (LoadInst *Leader = Leaders.lookup(V))
    return Leader;
  auto *I = dyn_cast_or_null<Instruction>(V);
  return I && Loops.getLoopFor(I->getParent()) ? nullptr : V;
}

/// Whether a call is given the object of \p Load, and may write to it after
/// \p Point but before that load, as a constructor or a resize would.
bool Roots::isFilledInLater(LoadInst &Load, Instruction &Point) const {
  SmallVector<Value *> Pointers = {Location::of(Load).Base};
  while (!Pointers.empty()) {
    for (Use &U : Pointers.pop_back_val()->uses()) {
      auto *I = dyn_cast<Instruction>(U.getUser());
      if (!I || I->getFunction() != Load.getFunction())
        continue;
      if (isa<GetElementPtrInst>(I))
        Pointers.push_back(I);
      auto *Call = dyn_cast<CallBase>(I);
      if (Call && Call->isArgOperand(&U) && !Call->isLifetimeStartOrEnd() &&
          !Call->onlyReadsMemory() &&
          !Call->onlyReadsMemory(Call->getArgOperandNo(&U)) &&
          !Dominators.dominates(Call, &Point) &&
          isPotentiallyReachable(Call, &Load, nullptr, &Dominators, &Loops))
        return true;
    }
  }
  return false;
}

RootPlaces Roots::placesOf(Value &Root, Instruction &Point) const {
  RootPlaces Places;
  LoadInst *Leader = Leaders.lookup(&Root);
  if (!Leader) {
    if (Dominators.dominates(&Root, &Point))
      Places.Held = &Root;
    return Places;
  }
  const Field &Own = Fields.at(pathOf(*Leader));
  if (any_of(Own.Loads,
             [&](LoadInst *Load) { return isFilledInLater(*Load, Point); }))
    return Places;
  // The loads are in the order of the control flow.
  for (LoadInst *Load : Own.Loads) {
    auto Precedes = [&](const Instruction *I) {
      return I->getParent() == Load->getParent()
                 ? !Load->comesBefore(I)
                 : Dominators.dominates(I->getParent(), Load->getParent());
    };
    if (Dominators.dominates(Load, &Point))
      Places.Held = Load;
    else if (isSettledAt(Own, Point) && Precedes(&Point) &&
             none_of(Places.Ahead, Precedes))
      Places.Ahead.push_back(Load);
  }
  return Places;
}
