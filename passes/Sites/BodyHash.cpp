//===- BodyHash.cpp - Telling when a function has changed -----------------===//
//
// A site is named by its position in its function, so a profile no longer fits
// once the function changes. A hash of the optimized body tells when it has.
// Changing `X = 1` to `X = 2` changes the hash; adding -g does not.
//
// Many changes to a body leave its accesses alone, such as a new line number in
// an assert. So a second hash covers only the sites, the branches and the
// calls, and all that their addresses, conditions and arguments are computed
// from. `X = 2` leaves that hash as it is, unless the function goes on to read
// X for one of those.
//
// llvm::StructuralHash does not serve: it covers the contents of string
// constants, and an assert holds the path of the build folder in one.
//
//===----------------------------------------------------------------------===//

#include "Sites/BodyHash.h"
#include "Sites/Origin.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Operator.h"
#include "llvm/Support/Endian.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace carl;

namespace {
class BodyHasher {
public:
  uint64_t hash(const Function &F);
  uint64_t hashAccesses(const Function &F, ArrayRef<MemoryAccess> Accesses);

private:
  uint64_t finish() const;
  void addInput(const Value *V);
  void addControl(const Instruction &I);
  void add(uint64_t Word) { Words.emplace_back(Word); }
  void add(const APInt &Value);
  void add(const Type &Ty);
  void addOperand(const Value &V);
  void addOperation(const User &U);

  /// Arguments, blocks and instructions by position; others as they are met.
  DenseMap<const Value *, uint64_t> Numbers;
  SmallVector<support::ulittle64_t, 0> Words;
  /// The instructions that the accesses are known to depend on.
  SetVector<const Instruction *> Inputs;
};
} // namespace

void BodyHasher::add(const APInt &Value) {
  for (uint64_t Word : ArrayRef(Value.getRawData(), Value.getNumWords()))
    add(Word);
}

void BodyHasher::add(const Type &Ty) {
  add(Ty.getTypeID());
  add(Ty.getPrimitiveSizeInBits().getKnownMinValue());
  if (Ty.isArrayTy())
    add(Ty.getArrayNumElements());
  for (const Type *Part : Ty.subtypes())
    add(*Part);
}

void BodyHasher::addOperand(const Value &V) {
  auto [Position, IsNew] = Numbers.try_emplace(&V, Numbers.size());
  add(Position->second);
  if (!IsNew)
    return;
  add(V.getValueID());
  if (const auto *Global = dyn_cast<GlobalValue>(&V)) {
    // Local names such as .str.3 shift when other functions change.
    if (!Global->hasLocalLinkage() && !carl::isPromoted(*Global))
      add(xxh3_64bits(Global->getName()));
  } else if (const auto *Int = dyn_cast<ConstantInt>(&V)) {
    add(Int->getValue());
  } else if (const auto *Float = dyn_cast<ConstantFP>(&V)) {
    add(Float->getValue().bitcastToAPInt());
  } else if (const auto *Data = dyn_cast<ConstantDataSequential>(&V)) {
    add(xxh3_64bits(Data->getRawDataValues()));
  } else if (isa<ConstantExpr, ConstantAggregate>(V)) {
    addOperation(cast<User>(V));
  }
}

void BodyHasher::addOperation(const User &U) {
  add(Operator::getOpcode(&U));
  add(*U.getType());
  if (const auto *GEP = dyn_cast<GEPOperator>(&U))
    add(*GEP->getSourceElementType());
  else if (const auto *Compare = dyn_cast<CmpInst>(&U))
    add(Compare->getPredicate());
  else if (const auto *Alloca = dyn_cast<AllocaInst>(&U))
    add(*Alloca->getAllocatedType());
  for (const Value *Operand : U.operands())
    addOperand(*Operand);
}

uint64_t BodyHasher::hash(const Function &F) {
  for (const Argument &Arg : F.args())
    Numbers.try_emplace(&Arg, Numbers.size());
  for (const BasicBlock &Block : F) {
    Numbers.try_emplace(&Block, Numbers.size());
    for (const Instruction &I : Block)
      if (!I.isDebugOrPseudoInst())
        Numbers.try_emplace(&I, Numbers.size());
  }
  for (const Instruction &I : instructions(F))
    if (!I.isDebugOrPseudoInst())
      addOperation(I);
  return finish();
}

/// \p V may be null.
void BodyHasher::addInput(const Value *V) {
  if (!V)
    return;
  addOperand(*V);
  if (const auto *I = dyn_cast<Instruction>(V))
    Inputs.insert(I);
}

/// Whether \p Call looks like a report, which may be given a line number.
static bool isMessage(const CallBase &Call) {
  return Call.doesNotReturn() || any_of(Call.args(), [](const Value *Arg) {
           StringRef Text;
           return getConstantStringInfo(Arg, Text);
         });
}

/// Adds what \p I does to the path that the program takes.
void BodyHasher::addControl(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (Call ? isa<IntrinsicInst>(I) : !I.isTerminator())
    return;
  add(I.getOpcode());
  if (isa<ReturnInst>(I))
    return;
  bool SkipsArguments = Call && isMessage(*Call);
  for (const Use &Operand : I.operands())
    if (!SkipsArguments || !Call->isArgOperand(&Operand))
      addInput(Operand);
}

uint64_t BodyHasher::hashAccesses(const Function &F,
                                  ArrayRef<MemoryAccess> Accesses) {
  for (const Argument &Arg : F.args())
    Numbers.try_emplace(&Arg, Numbers.size());
  for (const BasicBlock &Block : F)
    Numbers.try_emplace(&Block, Numbers.size());

  // By the object that they go to.
  DenseMap<const Value *, SmallVector<const Value *, 1>> StoredValues;
  for (const Instruction &I : instructions(F)) {
    for (; !Accesses.empty() && Accesses.front().Inst == &I;
         Accesses = Accesses.drop_front()) {
      const MemoryAccess &Access = Accesses.front();
      add(uint64_t(Access.Kind));
      add(uint64_t(Access.Form));
      if (Access.ValueType)
        add(*Access.ValueType);
      for (const Value *Part : {Access.Pointer, Access.Length, Access.Mask,
                                Access.Indices, Access.Scale, Access.NumLanes})
        addInput(Part);
    }
    addControl(I);
    if (const auto *Store = dyn_cast<StoreInst>(&I))
      StoredValues[getUnderlyingObject(Store->getPointerOperand())].push_back(
          Store->getValueOperand());
  }

  // The list grows as it is walked.
  for (size_t Next = 0; Next != Inputs.size(); ++Next) {
    const Instruction &I = *Inputs[Next];
    addOperation(I);
    for (const Value *Operand : I.operands())
      addInput(Operand);
    if (const auto *Load = dyn_cast<LoadInst>(&I))
      for (const Value *Stored : std::exchange(
               StoredValues[getUnderlyingObject(Load->getPointerOperand())],
               {}))
        addInput(Stored);
  }
  return finish() | 1;
}

uint64_t BodyHasher::finish() const {
  return xxh3_64bits(ArrayRef(reinterpret_cast<const uint8_t *>(Words.data()),
                              Words.size_in_bytes()));
}

uint64_t carl::hashBody(const Function &F) { return BodyHasher().hash(F); }

uint64_t carl::hashAccesses(const Function &F,
                            ArrayRef<MemoryAccess> Accesses) {
  return BodyHasher().hashAccesses(F, Accesses);
}
