//===- LoopFacts.cpp - What loops keep in registers -----------------------===//
//
// A trace shows the dependences that go through memory, but not these:
//
//   for (i = 0; i < n; i++) sum += a[i];    // carries a reduction
//   for (i = 0; i < n; i++) a[i] /= sum;    // needs the first loop
//
// LLVM's RecurrenceDescriptor is made for a loop that is yet to be vectorized.
// Here a reduction may be spread over lanes and run through inner loops, so it
// is told by its uses alone: all must be operations of one associative kind.
//
//===----------------------------------------------------------------------===//

#include "Source/Facts.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include <map>
#include <numeric>

using namespace llvm;
using namespace carl;

/// The factor divides the step of every counter, and the number of elements
/// that the copies of one access go through. In a remainder, or a loop that was
/// not vectorized, the lanes of a vector are neighbouring statements.
static uint32_t factorOf(const Loop &L, bool IsRemainder, Flow &Code) {
  if (!L.isInnermost())
    return 1;
  uint64_t Integers = 0, Pointers = 0;
  for (PHINode &Phi : L.getHeader()->phis())
    if (Step By = Code.stepOf(Phi, L); By && By != Site::UnknownStride) {
      uint64_t &Common = Phi.getType()->isIntegerTy() ? Integers : Pointers;
      Common = std::gcd(Common, std::abs(*By));
    }
  // Unrolling may leave the loop's attributes on a branch that is no latch.
  bool HasLanes =
      Integers && !IsRemainder && any_of(L.blocks(), [](BasicBlock *Block) {
        return findOptionMDForLoopID(
            Block->getTerminator()->getMetadata(LLVMContext::MD_loop),
            "llvm.loop.isvectorized");
      });
  std::map<std::tuple<Position, SiteKind, const Value *>, uint64_t> Elements;
  for (BasicBlock *Block : L.blocks()) {
    for (Instruction &I : *Block) {
      SmallVector<MemoryAccess, 2> Accesses;
      describeAccesses(I, Accesses);
      for (const MemoryAccess &Access : Accesses) {
        const auto *Vector = dyn_cast_or_null<VectorType>(Access.ValueType);
        if (isa_and_nonnull<ScalableVectorType>(Vector))
          return 0;
        Elements[{positionOf(I.getDebugLoc()), Access.Kind,
                  I.getDebugLoc() ? nullptr
                                  : getUnderlyingObject(Access.Pointer)}] +=
            Vector && HasLanes ? Vector->getElementCount().getFixedValue() : 1;
      }
    }
  }
  uint64_t Factor = 1;
  if (uint64_t Common = Integers ? Integers : Pointers)
    for (uint64_t Count : make_second_range(Elements))
      Factor = std::max(Factor, std::gcd(Common, Count));
  return Factor;
}

/// Whether the source carries \p Phi through memory, as with a[i - 1].
static bool isForwarded(PHINode &Phi, const Loop &L, Flow &Code) {
  if (!L.getLoopLatch())
    return false;
  Value *Next = Phi.getIncomingValueForBlock(L.getLoopLatch());
  if (auto *Load = dyn_cast<LoadInst>(Next))
    return Code.stepOf(*Load->getPointerOperand(), L).has_value();
  if (!isa<Instruction>(Next))
    return false;
  if (Code.carrierOf(*cast<Instruction>(Next)) == &L)
    return true;
  SmallPtrSet<const Value *, 2> Arrays;
  walkBack({&Phi}, nullptr, [&](Instruction &I, Slice &) {
    if (isa<LoadInst>(I))
      Arrays.insert(getUnderlyingObject(getPointerOperand(&I)));
    return isa<PHINode>(I);
  });
  return any_of(Next->users(), [&](User *Each) {
    auto *Store = dyn_cast<StoreInst>(Each);
    return Store && L.contains(Store) && Store->getValueOperand() == Next &&
           (L.isLoopInvariant(Store->getPointerOperand()) ||
            Arrays.contains(getUnderlyingObject(Store->getPointerOperand())));
  });
}

/// The opcode of the reduction that \p Operand may be a part of. A comparison
/// stands for a minimum or a maximum, and a phi for what only moves a value.
static std::optional<unsigned> operationOn(const Use &Operand) {
  const auto &I = *cast<Instruction>(Operand.getUser());
  if (isa<PHINode, SelectInst, BranchInst, FreezeInst, InsertElementInst,
          ExtractElementInst, ShuffleVectorInst, ZExtInst, SExtInst, TruncInst,
          FPExtInst, FPTruncInst>(I))
    return Instruction::PHI;
  if (isa<CmpInst, MinMaxIntrinsic>(I))
    return Instruction::ICmp;
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&I)) {
    Intrinsic::ID Id = Builtin->getIntrinsicID();
    if (Id == Intrinsic::fmuladd || Id == Intrinsic::fma)
      return Operand.getOperandNo() == 2 ? Instruction::FAdd
                                         : std::optional<unsigned>();
    if (is_contained({Intrinsic::minnum, Intrinsic::maxnum, Intrinsic::minimum,
                      Intrinsic::maximum},
                     Id))
      return Instruction::ICmp;
    StringRef Name = Builtin->getCalledFunction()->getName();
    if (Name.contains(".reduce.fadd."))
      return Instruction::FAdd;
    if (Name.contains(".reduce.fmul."))
      return Instruction::FMul;
    if (Name.contains(".reduce.") || Id == Intrinsic::vp_merge)
      return Instruction::PHI;
    return std::nullopt;
  }
  unsigned Opcode = I.getOpcode();
  if (Operand.getOperandNo() == 0 && Opcode == Instruction::Sub)
    return Instruction::Add;
  if (Operand.getOperandNo() == 0 && Opcode == Instruction::FSub)
    return Instruction::FAdd;
  return I.isBinaryOp() && I.isCommutative() ? std::optional(Opcode)
                                             : std::nullopt;
}

static Recurrence recurrenceOf(PHINode &Phi, const Loop &L, Flow &Code) {
  constexpr size_t MaxUses = 1000;
  if (Code.stepOf(Phi, L) || isForwarded(Phi, L, Code))
    return Recurrence::None;
  SmallSetVector<Instruction *, 16> Chain;
  Chain.insert(&Phi);
  unsigned Kind = Instruction::PHI;
  for (size_t Next = 0, NumUses = 0; Next != Chain.size(); ++Next) {
    for (const Use &Operand : Chain[Next]->uses()) {
      auto *Taker = cast<Instruction>(Operand.getUser());
      if (++NumUses > MaxUses)
        return Recurrence::Ordered;
      if (!L.contains(Taker))
        continue;
      std::optional<unsigned> Own = operationOn(Operand);
      if (Own && Kind == Instruction::PHI)
        Kind = *Own;
      if (Own != Kind && Own != Instruction::PHI)
        return Recurrence::Ordered;
      Chain.insert(Taker);
    }
  }
  // Only a maximum or a flag may be replaced outright.
  auto IsForeign = [&](Value *V) {
    return !isa<Constant>(V) && !Chain.contains(dyn_cast<Instruction>(V));
  };
  for (Instruction *I : Chain) {
    auto *Merge = dyn_cast<PHINode>(I);
    for (Use &Operand : drop_begin(I->operands(), isa<SelectInst>(I)))
      if ((Merge ? L.contains(Merge->getIncomingBlock(Operand))
                 : isa<SelectInst>(I)) &&
          IsForeign(Operand) && (Kind != Instruction::ICmp || I == &Phi))
        return Recurrence::Ordered;
  }
  return Kind == Instruction::FAdd || Kind == Instruction::FMul
             ? Recurrence::RoundedReduction
             : Recurrence::Reduction;
}

/// The values from outside \p L that it uses, or that decide whether it runs.
static SmallVector<Value *> inputsOf(const Loop &L, bool WithStarts,
                                     Flow &Code) {
  constexpr unsigned MaxBlocks = 32;
  SmallVector<Value *> Inputs;
  for (BasicBlock *Block : L.blocks())
    for (Instruction &I : *Block)
      for (Value *Operand : I.operand_values())
        if (isa<Instruction>(Operand) && L.isLoopInvariant(Operand) &&
            (WithStarts || !Code.carrierOf(I)))
          Inputs.push_back(Operand);
  const DomTreeNode *Node = Code.Dominators[L.getHeader()];
  for (unsigned Count = 0; Count != MaxBlocks && Node->getIDom(); ++Count) {
    BasicBlock *Block = Node->getBlock();
    Node = Node->getIDom();
    Instruction *Branch = Node->getBlock()->getTerminator();
    if (isa<BranchInst, SwitchInst>(Branch) &&
        (Block->getSinglePredecessor() || Code.Loops.isLoopHeader(Block)))
      Inputs.push_back(Branch);
  }
  return Inputs;
}

/// The loops that have ended when \p L starts, and whose results it uses.
static SmallPtrSet<const Loop *, 4> producersOf(const Loop &L, bool WithStarts,
                                                Flow &Code) {
  SmallPtrSet<const Loop *, 4> Producers;
  walkBack(
      inputsOf(L, WithStarts, Code), nullptr, [&](Instruction &I, Slice &) {
        const Loop *Carrier = Code.carrierOf(I), *From = Code.loopOf(I);
        if (Carrier && Carrier->contains(&L))
          return false;
        if (!From || From->contains(&L) || (!Carrier && !I.mayReadFromMemory()))
          return !I.mayWriteToMemory();
        // Where a search stopped is a result, though it is in a counter.
        if (Step By = Code.stepOf(I, *From);
            !By || (By != 0 && !Code.isCounted(*From)))
          for (; From && !From->contains(&L); From = From->getParentLoop())
            Producers.insert(From);
        return true;
      });
  return Producers;
}

/// Whether some exit of \p L is neither a test of counters nor an error's.
static bool leavesEarly(const Loop &L, Flow &Code) {
  SmallVector<Loop::Edge> Exits;
  L.getExitEdges(Exits);
  return !Code.isCounted(L) && any_of(Exits, [&](Loop::Edge Exit) {
    if (Exit.second->isEHPad() ||
        isa<UnreachableInst>(Exit.second->getTerminator()))
      return false;
    auto *Test = dyn_cast<ICmpInst>(Exit.first->getTerminator()->getOperand(0));
    return !Test || any_of(Test->operand_values(),
                           [&](Value *V) { return !Code.stepOf(*V, L); });
  });
}

void carl::addLoopFacts(Flow &Code, const ListedLoops &Listed, Catalog &Names) {
  constexpr size_t MaxNeeds = 64;
  // With no line, a loop is taken to have no copies.
  auto SourceOf = [&](const Loop *L) {
    const ListedLoop &Entry = Listed.find(L)->second;
    return std::pair(Entry.Start, std::get<0>(Entry.Start) ? 0 : Entry.Number);
  };
  struct Source {
    SmallVector<uint32_t, 2> Copies;
    std::set<uint32_t> Needs;
    std::set<uint32_t> Factors;
  };
  std::map<std::pair<Position, uint32_t>, Source> Sources;
  for (const auto &[L, Entry] : Listed) {
    Source &Own = Sources[SourceOf(L)];
    Own.Copies.push_back(Entry.Number);
    Own.Factors.insert(Names.Loops[Entry.Number - 1].Factor =
                           factorOf(*L, /*IsRemainder=*/false, Code));
  }

  for (const auto &[L, Entry] : Listed) {
    SourceLoop &Facts = Names.Loops[Entry.Number - 1];
    Source &Own = Sources[SourceOf(L)];
    if (Own.Factors.size() > 1 && Facts.Factor == *Own.Factors.begin())
      Facts.Factor = factorOf(*L, /*IsRemainder=*/true, Code);
    // Unoptimized code has its variables in memory.
    if (L->getHeader()->getParent()->hasOptNone())
      continue;
    Facts.LeavesEarly = leavesEarly(*L, Code);
    Facts.Carries = Recurrence::None;
    for (PHINode &Phi : L->getHeader()->phis())
      if (Facts.Carries != Recurrence::Ordered)
        Facts.Carries = std::max(Facts.Carries, recurrenceOf(Phi, *L, Code));

    bool KnowsCopies = !SourceOf(L).second;
    for (const Loop *Producer : producersOf(*L, KnowsCopies, Code))
      if (Listed.contains(Producer) && SourceOf(Producer) != SourceOf(L))
        for (uint32_t Copy :
             ArrayRef(Sources[SourceOf(Producer)].Copies).take_front(MaxNeeds))
          Own.Needs.insert(Copy);
  }
  for (const Source &Each : make_second_range(Sources))
    for (uint32_t Copy : Each.Copies)
      Names.Loops[Copy - 1].Needs.assign(
          std::prev(Each.Needs.end(), std::min(Each.Needs.size(), MaxNeeds)),
          Each.Needs.end());
}
