//===- Flow.cpp - How values change from iteration to iteration -----------===//
//
// ScalarEvolution knows nothing of vectors, nor of a value that is loaded. In
//
//   for (r = 0; r < n; r++)
//     for (c = 0; c < n; c++)
//       sum += from[c][r];
//
// it sees an unknown pointer plus 8 * r. That pointer is loaded from an address
// which does not move with r, so the whole moves by 8. This file takes over
// wherever ScalarEvolution stops, and hands the operands back to it.
//
//===----------------------------------------------------------------------===//

#include "Source/Flow.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Support/CheckedArithmetic.h"

using namespace llvm;
using namespace llvm::PatternMatch;
using namespace carl;

static constexpr int64_t AtRunTime = Site::UnknownStride;
static constexpr unsigned MaxDepth = 32;

static Step plus(Step A, Step B) {
  if (!A || !B)
    return std::nullopt;
  return *A == AtRunTime || *B == AtRunTime
             ? AtRunTime
             : checkedAdd(*A, *B).value_or(AtRunTime);
}

static Step times(Step A, int64_t Factor) {
  if (!A || !*A)
    return A;
  return *A == AtRunTime || Factor == AtRunTime
             ? AtRunTime
             : checkedMul(*A, Factor).value_or(AtRunTime);
}

static int64_t valueOf(Value *V) {
  const APInt *Number;
  return match(V, m_APInt(Number)) ? Number->trySExtValue().value_or(AtRunTime)
                                   : AtRunTime;
}

static int64_t valueOf(const SCEV *S) {
  const auto *Number = dyn_cast<SCEVConstant>(S);
  return Number ? valueOf(Number->getValue()) : AtRunTime;
}

SmallVector<Term, 2> carl::termsOf(const GEPOperator &GEP,
                                   const DataLayout &Sizes) {
  SmallVector<Term, 2> Terms;
  for (auto It = gep_type_begin(GEP); It != gep_type_end(GEP); ++It) {
    int64_t Number = valueOf(It.getOperand());
    StructType *Struct = It.getStructTypeOrNull();
    TypeSize Size =
        Struct ? Sizes.getStructLayout(Struct)->getElementOffset(Number)
               : It.getSequentialElementStride(Sizes);
    int64_t Bytes = Size.isScalable() ? AtRunTime : int64_t(Size);
    if (Struct || Number != AtRunTime)
      Terms.emplace_back(nullptr, Struct ? Bytes : *times(Number, Bytes));
    else
      Terms.emplace_back(It.getOperand(), Bytes);
  }
  return Terms;
}

bool carl::walkBack(ArrayRef<Value *> Roots, const Loop *Within,
                    function_ref<bool(Instruction &, Slice &)> Visit) {
  constexpr size_t MaxValues = 400;
  Slice Seen(Roots.begin(), Roots.end());
  for (size_t Next = 0; Next != Seen.size(); ++Next) {
    auto *I = dyn_cast<Instruction>(Seen[Next]);
    if (!I || (Within && !Within->contains(I)))
      continue;
    if (Seen.size() + I->getNumOperands() > Roots.size() + MaxValues)
      return false;
    if (Visit(*I, Seen))
      Seen.insert_range(
          make_filter_range(I->operand_values(), IsaPred<Instruction>));
  }
  return true;
}

Flow::Flow(Function &F, const TargetLibraryInfoImpl &Known)
    : Dominators(F), Loops(Dominators), Library(Known, &F), Assumptions(F),
      Evolution(F, Library, Assumptions, Dominators, Loops) {
  for (Instruction &I : instructions(F))
    if (const auto *Store = dyn_cast<StoreInst>(&I))
      for (const Loop *L = loopOf(I);
           Stored.insert({Store->getPointerOperand(), L}).second && L;)
        L = L->getParentLoop();
}

bool Flow::isCounted(const Loop &L) {
  return Evolution.hasLoopInvariantBackedgeTakenCount(&L);
}

Loop *Flow::carrierOf(const Instruction &I) const {
  return isa<PHINode>(I) && Loops.isLoopHeader(I.getParent()) ? loopOf(I)
                                                              : nullptr;
}

Step Flow::stepOf(const SCEV &S, const Loop &L, unsigned Depth) {
  if (Evolution.isLoopInvariant(&S, &L))
    return 0;
  if (const auto *Unknown = dyn_cast<SCEVUnknown>(&S))
    return stepOf(*Unknown->getValue(), L, Depth + 1);
  ArrayRef<const SCEV *> Operands = S.operands();
  if (const auto *Series = dyn_cast<SCEVAddRecExpr>(&S)) {
    if (!Series->isAffine() || stepOf(*Operands[1], L, Depth) != 0)
      return std::nullopt;
    return Series->getLoop() == &L ? valueOf(Operands[1])
                                   : stepOf(*Operands[0], L, Depth);
  }
  Step Sum = 0;
  unsigned NumMoving = 0;
  for (const SCEV *Operand : Operands) {
    Step Part = stepOf(*Operand, L, Depth);
    NumMoving += Part != 0;
    Sum = plus(Sum, Part);
  }
  if (!NumMoving || isa<SCEVAddExpr>(S))
    return Sum;
  if (isa<SCEVMulExpr>(S) && NumMoving == 1)
    return times(Sum, Operands.size() == 2 ? valueOf(Operands[0]) : AtRunTime);
  // An int that indexes an array does not wrap, whereas i & 255 does.
  if (isa<SCEVCastExpr>(S) && Evolution.getTypeSizeInBits(S.getType()) >= 32 &&
      Evolution.getTypeSizeInBits(Operands[0]->getType()) >= 32)
    return Sum;
  return std::nullopt;
}

/// What each iteration of \p L adds to \p Phi, if it does nothing else to it.
Step Flow::incrementOf(PHINode &Phi, const Loop &L, unsigned Depth) {
  if (!L.getLoopLatch())
    return std::nullopt;
  Step Sum = 0;
  Value *V = Phi.getIncomingValueForBlock(L.getLoopLatch());
  for (unsigned Count = 0; V != &Phi; ++Count) {
    auto *Next = dyn_cast<Instruction>(V);
    bool IsSub = match(V, m_Sub(m_Value(), m_Value()));
    if (Count == MaxDepth || !Next ||
        (!IsSub && !match(V, m_CombineOr(m_Add(m_Value(), m_Value()),
                                         m_PtrAdd(m_Value(), m_Value())))))
      return std::nullopt;
    V = Next->getOperand(0);
    Value *Added = Next->getOperand(1);
    if (Added == &Phi && Next->isCommutative())
      std::swap(V, Added);
    if (stepOf(*Added, L, Depth) != 0)
      return std::nullopt;
    Sum = plus(Sum, times(valueOf(Added), IsSub ? -1 : 1));
  }
  return Sum;
}

/// The pointer, if \p Phi only merges loads of it, which the optimizer has
/// moved to the paths on which they may differ.
static Value *reloadedPointer(PHINode &Phi) {
  SmallPtrSet<Value *, 2> Pointers;
  bool IsWhole = walkBack({&Phi}, nullptr, [&](Instruction &I, Slice &) {
    if (!isa<PHINode>(I))
      Pointers.insert(isa<LoadInst>(I) ? getPointerOperand(&I) : nullptr);
    else if (!all_of(I.operand_values(), IsaPred<Instruction>))
      Pointers.insert(nullptr);
    return isa<PHINode>(I) && Pointers.size() < 2;
  });
  return IsWhole && Pointers.size() == 1 ? *Pointers.begin() : nullptr;
}

Step Flow::stepOfPhi(PHINode &Phi, const Loop &L, unsigned Depth) {
  if (Value *Pointer = reloadedPointer(Phi);
      Pointer && stepOf(*Pointer, L, Depth) == 0 && !storesTo(*Pointer, &L))
    return 0;
  const Loop *Carrier = carrierOf(Phi);
  Step Increment = Carrier ? incrementOf(Phi, *Carrier, Depth) : std::nullopt;
  if (Increment && Carrier == &L)
    return Increment;
  // An inner loop's counter moves as its start does, and a value that L carries
  // as the next one does. Other paths must agree, as those to a remainder do.
  Step Common;
  for (auto [From, V] : zip_equal(Phi.blocks(), Phi.incoming_values())) {
    if (!L.contains(From) || (Increment && Carrier->contains(From)))
      continue;
    Step Own = stepOf(*V, L, Depth);
    if (!Own || (Common && Common != Own))
      return std::nullopt;
    Common = Own;
  }
  return Common;
}

Step Flow::stepOfOperation(Instruction &I, const Loop &L, unsigned Depth) {
  if (auto *Phi = dyn_cast<PHINode>(&I))
    return stepOfPhi(*Phi, L, Depth);
  // It is the same in all iterations but the last two.
  if (match(&I, m_Intrinsic<Intrinsic::experimental_get_vector_length>()))
    return 0;
  if ((I.mayWriteToMemory() && !isa<LoadInst>(I)) || isa<AllocaInst>(I) ||
      (isa<LoadInst>(I) && storesTo(*getPointerOperand(&I), &L)))
    return std::nullopt;
  auto Of = [&](Value *V) { return V ? stepOf(*V, L, Depth) : 0; };
  if (all_of(I.operand_values(), [&](Value *V) { return Of(V) == 0; }))
    return 0;
  if (auto *GEP = dyn_cast<GEPOperator>(&I)) {
    Step Sum = Of(GEP->getPointerOperand());
    for (auto [Index, Bytes] : termsOf(*GEP, I.getDataLayout()))
      Sum = plus(Sum, times(Of(Index), Bytes));
    return Sum;
  }
  Value *A, *B;
  if (match(&I, m_AddLike(m_Value(A), m_Value(B))))
    return plus(Of(A), Of(B));
  if (match(&I, m_Sub(m_Value(A), m_Value(B))))
    return plus(Of(A), times(Of(B), -1));
  if (match(&I, m_Mul(m_Value(A), m_Value(B))) && (Of(A) == 0 || Of(B) == 0))
    return times(plus(Of(A), Of(B)), valueOf(B));
  if (match(&I, m_Shl(m_Value(A), m_Value(B))) && uint64_t(valueOf(B)) < 32)
    return times(Of(A), int64_t(1) << valueOf(B));
  if (match(&I, m_InsertElt(m_Undef(), m_Value(A), m_Value())) ||
      match(&I, m_Shuffle(m_Value(A), m_Undef())) ||
      match(&I, m_ExtractElt(m_Value(A), m_Constant())) ||
      match(&I, m_Freeze(m_Value(A))) ||
      (match(&I, m_ZExtOrSExt(m_Value(A))) &&
       A->getType()->getScalarSizeInBits() >= 32))
    return Of(A);
  return std::nullopt;
}

Step Flow::stepOf(Value &V, const Loop &L, unsigned Depth) {
  constexpr unsigned MaxExpressionSize = 256;
  auto *I = dyn_cast<Instruction>(&V);
  if (!I || !L.contains(I))
    return 0;
  if (Depth > MaxDepth)
    return std::nullopt;
  // A value that depends on itself finds this entry, which has no step.
  if (auto [Known, IsNew] = Steps.try_emplace({&V, &L}); !IsNew)
    return Known->second;
  const SCEV *S =
      Evolution.isSCEVable(V.getType()) ? Evolution.getSCEV(&V) : nullptr;
  const auto *Unknown = dyn_cast_or_null<SCEVUnknown>(S);
  Step Result = !S || (Unknown && Unknown->getValue() == &V) ||
                        S->getExpressionSize() > MaxExpressionSize
                    ? stepOfOperation(*I, L, Depth + 1)
                    : stepOf(*S, L, Depth);
  return Steps[{&V, &L}] = Result;
}
