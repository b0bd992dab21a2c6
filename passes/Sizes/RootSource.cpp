//===- RootSource.cpp - How the program gets a root at one point ----------===//
//
// A function needs its sizes before its loops, but may load some only inside:
//
//   for (I = 0; I < M->Rows; ++I)
//     for (J = 0; J < M->Columns; ++J)
//
// If there are no rows, the program never reads M->Columns. That field may then
// be unmapped, or another thread may be writing it, whatever M's type says. So
// a load is made early only if the program is sure to make it too, with nothing
// in between that could stop the program, change what is mapped, or wait for a
// thread. The branches on the way to the load are tested early as well, and
// here give
//
//   Rows = M->Rows;
//   Columns = Rows > 0 ? M->Columns : 0;
//
// A test is that of the first iteration. It must come out as the program's
// will, so no store on the way may alias what it loads. If it fails, it must
// fail in every later iteration too, or the size would be 0 although the
// program uses it.
//
// So a size is not known early if the program first reads it after one of
// these:
//
// - A call that may not return, may throw, or may change what memory is mapped.
// - An atomic or volatile access, or a loop that may not end.
// - A branch that an earlier store may affect, or that only a later iteration
//   may take, as in `for (J = 0; J < I; ++J)`.
//
//===----------------------------------------------------------------------===//

#include "Sizes/RootSource.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/BasicAliasAnalysis.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/Analysis/TypeBasedAliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace carl;

/// The longest chain of instructions that is repeated, and of `&&` and `||`.
static constexpr unsigned MaxDepth = 32, MaxLogicDepth = 6;

/// Whether a load that is safe after \p I is also safe before it.
static bool isTransparent(const Instruction &I) {
  if (I.isAtomic() || I.isVolatile() ||
      !isGuaranteedToTransferExecutionToSuccessor(&I))
    return false;
  const auto *Call = dyn_cast<CallBase>(&I);
  return !Call || isa<MemIntrinsic>(Call) ||
         (Call->hasFnAttr(Attribute::NoSync) &&
          Call->hasFnAttr(Attribute::NoFree)) ||
         Call->getMemoryEffects()
             .getWithoutLoc(IRMemLocation::ErrnoMem)
             .doesNotAccessMemory();
}

/// Whether \p Condition, of the copy, never becomes \p Holds in a later
/// iteration unless it is so in the first. `K + 1 < N` never becomes true.
static bool keepsFailing(Value *Condition, bool Holds, FunctionCopy &Code,
                         unsigned Depth = 0) {
  using namespace PatternMatch;
  if (!Condition || ++Depth > MaxLogicDepth)
    return false;
  auto *I = dyn_cast<Instruction>(Condition);
  const Loop *Within = I ? Code.Loops.getLoopFor(I->getParent()) : nullptr;
  if (!Within)
    return true;
  Value *A = nullptr, *B = nullptr;
  if (match(I, m_LogicalOp(m_Value(A), m_Value(B))))
    return keepsFailing(A, Holds, Code, Depth) &&
           keepsFailing(B, Holds, Code, Depth);
  CmpPredicate Order;
  if (!match(I, m_ICmp(Order, m_Value(A), m_Value(B))))
    return false;
  if (Holds ? ICmpInst::isGT(Order) || ICmpInst::isGE(Order)
            : ICmpInst::isLT(Order) || ICmpInst::isLE(Order))
    std::swap(A, B);
  // The test now wants A to be the lesser, so A may gain on B.
  ScalarEvolution &Evolution = Code.Evolution;
  const SCEV *Lesser = Evolution.getSCEV(A), *Greater = Evolution.getSCEV(B);
  bool IsOrdered =
      ICmpInst::isSigned(Order.getPreferredSignedPredicate()) ||
      (ICmpInst::isUnsigned(Order) && Evolution.isKnownNonNegative(Lesser) &&
       Evolution.isKnownNonNegative(Greater));
  const SCEV *Lead = Evolution.getMinusSCEV(Lesser, Greater);
  while (const auto *Walk = dyn_cast<SCEVAddRecExpr>(Lead)) {
    if (!IsOrdered ||
        !Evolution.isKnownNonNegative(Walk->getStepRecurrence(Evolution)))
      return false;
    Lead = Walk->getStart();
  }
  return !isa<SCEVCouldNotCompute>(Lead) &&
         Evolution.isLoopInvariant(Lead, Within->getOutermostLoop());
}

class RootSource::Finder {
public:
  Finder(Instruction &Point, FunctionCopy &Code);

  /// Adds the steps for \p Load, which the point dominates, if it can be made
  /// early.
  bool addLoad(LoadInst &Load, bool IsRoot, unsigned Depth = 0);

  MapVector<Instruction *, Step> Steps;

private:
  using Writes = SmallVector<Instruction *>;

  bool ends(const Loop &L);
  bool leadsTo(Instruction &From, Instruction &To, Writes &Passed);
  std::optional<Test> findTest(Instruction &From, Instruction &To,
                               Writes &Passed);
  bool addValue(Value &V, const BasicBlock &UsedIn, unsigned Depth);

  Instruction &Point;
  FunctionCopy &Code;
  /// These are all of the original function.
  DominatorTree &Dominators;
  LoopInfo &Loops;
  AssumptionCache Facts;
  ScalarEvolution Evolution;
  BasicAAResult ByAddress;
  TypeBasedAAResult ByType;
  AAResults Aliases;
};

RootSource::Finder::Finder(Instruction &Point, FunctionCopy &Code)
    : Point(Point), Code(Code), Dominators(Code.OriginalDominators),
      Loops(Code.OriginalLoops), Facts(*Point.getFunction()),
      Evolution(*Point.getFunction(), Code.LibraryInfo, Facts, Dominators,
                Loops),
      ByAddress(Point.getDataLayout(), *Point.getFunction(), Code.LibraryInfo,
                Facts, &Dominators),
      ByType(Point.getFunction()->hasFnAttribute(Attribute::SanitizeType)),
      Aliases(Code.LibraryInfo) {
  Aliases.addAAResult(ByAddress);
  Aliases.addAAResult(ByType);
}

/// \p L has only transparent instructions.
bool RootSource::Finder::ends(const Loop &L) {
  return isMustProgress(&L) ||
         !isa<SCEVCouldNotCompute>(
             Evolution.getSymbolicMaxBackedgeTakenCount(&L));
}

/// Whether the program surely gets from \p From to \p To, through transparent
/// instructions and without repeating a loop around \p To. If so, adds the
/// writes on the way to \p Passed.
bool RootSource::Finder::leadsTo(Instruction &From, Instruction &To,
                                 Writes &Passed) {
  Writes Found;
  SmallVector<const Loop *> Repeated;
  SmallSetVector<Instruction *, 8> Starts;
  Starts.insert(&From);
  for (size_t Next = 0; Next != Starts.size(); ++Next) {
    Instruction *I = Starts[Next];
    for (; I != &To && !I->isTerminator(); I = I->getNextNode()) {
      if (!isTransparent(*I))
        return false;
      if (I->mayWriteToMemory())
        Found.push_back(I);
    }
    if (I == &To)
      continue;
    if (!isa<BranchInst, SwitchInst>(I))
      return false;
    for (BasicBlock *Target : successors(I)) {
      if (Dominators.dominates(Target, I->getParent()))
        Repeated.push_back(Loops.getLoopFor(Target));
      Starts.insert(&Target->front());
    }
  }
  if (any_of(Repeated,
             [&](const Loop *L) { return L->contains(&To) || !ends(*L); }))
    return false;
  append_range(Passed, Found);
  return true;
}

/// The test by which \p From alone decides whether the program gets to \p To.
std::optional<RootSource::Test> RootSource::Finder::findTest(Instruction &From,
                                                             Instruction &To,
                                                             Writes &Passed) {
  auto *Branch = dyn_cast<BranchInst>(&From);
  if (!Branch || !Branch->isConditional())
    return std::nullopt;
  for (BasicBlock *Target : successors(Branch))
    if (Dominators.dominates(BasicBlockEdge(From.getParent(), Target),
                             To.getParent()) &&
        leadsTo(Target->front(), To, Passed))
      return Test(Branch->getCondition(), Target == Branch->getSuccessor(0));
  return std::nullopt;
}

bool RootSource::Finder::addLoad(LoadInst &Load, bool IsRoot, unsigned Depth) {
  Step Own = {Load.getPointerOperand(), {}, IsRoot};
  Writes Passed;
  for (Instruction *To = &Load; To != &Point;) {
    Instruction *From = To->getParent() == Point.getParent()
                            ? &Point
                            : Dominators[To->getParent()]
                                  ->getIDom()
                                  ->getBlock()
                                  ->getTerminator();
    if (!leadsTo(*From, *To, Passed)) {
      std::optional<Test> Decides = findTest(*From, *To, Passed);
      if (!Decides || !addValue(*Decides->first, *From->getParent(), Depth) ||
          !keepsFailing(Code.copyOf(Decides->first), Decides->second, Code))
        return false;
      Own.Tests.insert(Own.Tests.begin(), *Decides);
    }
    To = From;
  }
  // A root that is out of date can only spoil the leases.
  if (!IsRoot && any_of(Passed, [&](Instruction *Write) {
        return isModSet(
            Aliases.getModRefInfo(Write, MemoryLocation::get(&Load)));
      }))
    return false;
  if (!addValue(*Own.Input, *Load.getParent(), Depth))
    return false;
  Steps.try_emplace(&Load, std::move(Own));
  return true;
}

/// Adds the steps for the value that \p V has when \p UsedIn first runs.
bool RootSource::Finder::addValue(Value &V, const BasicBlock &UsedIn,
                                  unsigned Depth) {
  if (Dominators.dominates(&V, &Point))
    return true;
  auto &I = cast<Instruction>(V);
  const Loop *Within = Loops.getLoopFor(I.getParent());
  if (++Depth > MaxDepth || (Within && !Within->contains(&UsedIn)))
    return false;
  if (Steps.contains(&I))
    return true;
  if (auto *Load = dyn_cast<LoadInst>(&I))
    return Load->isSimple() && Load->getType()->isIntOrPtrTy() &&
           addLoad(*Load, /*IsRoot=*/false, Depth);

  Step Own;
  if (auto *Phi = dyn_cast<PHINode>(&I)) {
    BasicBlock *Before = Within ? Within->getLoopPredecessor() : nullptr;
    if (!Before || !Loops.isLoopHeader(Phi->getParent()))
      return false;
    Own.Input = Phi->getIncomingValueForBlock(Before);
    if (!addValue(*Own.Input, *Before, Depth))
      return false;
  } else if (I.mayReadFromMemory() || !isSafeToSpeculativelyExecute(&I) ||
             !all_of(I.operand_values(), [&](Value *Operand) {
               return addValue(*Operand, *I.getParent(), Depth);
             })) {
    return false;
  }
  Steps.try_emplace(&I, std::move(Own));
  return true;
}

std::optional<RootSource> RootSource::find(Value &Root, Instruction &Point,
                                           FunctionCopy &Code) {
  auto [Held, Ahead] = Code.Inputs.placesOf(Root, Point);
  RootSource Result;
  Result.Held = Held;
  // A call may have changed the field, so a fresh load is best. That takes one
  // load which needs no test, or else all of them.
  Finder Early(Point, Code);
  bool IsFresh = !Ahead.empty();
  for (LoadInst *Load : Ahead) {
    if (!Early.addLoad(*Load, /*IsRoot=*/true)) {
      IsFresh = false;
    } else if (Early.Steps[Load].Tests.empty()) {
      IsFresh = true;
      break;
    }
  }
  if (IsFresh)
    Result.Steps = std::move(Early.Steps);
  return IsFresh || Held ? std::optional(std::move(Result)) : std::nullopt;
}

/// Repeats \p Load if \p IsMade holds, and otherwise gives \p Else or 0.
static Value *emitLoadIf(IRBuilder<> &B, Value *IsMade, const LoadInst &Load,
                         Value *Address, Value *Else) {
  Type *Loaded = Load.getType();
  if (!IsMade)
    return B.CreateAlignedLoad(Loaded, Address, Load.getAlign());
  // Unlike a branch, a mask leaves the blocks as the analyses know them.
  Value *Lanes = B.CreateMaskedLoad(
      FixedVectorType::get(Loaded, 1), Address, Load.getAlign(),
      B.CreateVectorSplat(1, IsMade),
      B.CreateVectorSplat(1, Else ? Else : Constant::getNullValue(Loaded)));
  return B.CreateExtractElement(Lanes, uint64_t(0));
}

Value *RootSource::emit(IRBuilder<> &B) const {
  DenseMap<const Value *, Value *> Repeats;
  auto Early = [&](Value *V) { return Repeats.lookup_or(V, V); };
  Value *Root = Held;
  for (const auto &[I, Own] : Steps) {
    Value *Repeat = nullptr;
    if (auto *Load = dyn_cast<LoadInst>(I)) {
      Value *IsMade = nullptr;
      for (auto [Condition, Holds] : Own.Tests) {
        Value *Passes =
            Holds ? Early(Condition) : B.CreateNot(Early(Condition));
        IsMade = IsMade ? B.CreateLogicalAnd(IsMade, Passes) : Passes;
      }
      Repeat = emitLoadIf(B, IsMade, *Load, Early(Own.Input),
                          Own.IsRoot ? Root : nullptr);
    } else if (isa<PHINode>(I)) {
      Repeat = Early(Own.Input);
    } else {
      Instruction *Clone = B.Insert(I->clone());
      Clone->dropUBImplyingAttrsAndMetadata();
      for (Use &Operand : Clone->operands())
        Operand = Early(Operand);
      Repeat = Clone;
    }
    Repeats[I] = Repeat;
    if (Own.IsRoot)
      Root = Repeat;
  }
  // The program may not use the root on this path, so it may be poison.
  return B.CreateFreeze(Root);
}
