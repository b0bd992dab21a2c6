//===- Sizes.cpp - The values on which a function's loops depend ----------===//
//
// A function works out its leases at one point, where it must know every size
// that its model uses. An early point comes before more nests, but a late one
// knows more values:
//
//   for (I = 0; I < 10; ++I) ...      a point here comes before both nests
//   N = atoi(Text);
//   for (I = 0; I < N; ++I)           but only a point here knows N
//     for (J = 0; J < N; ++J) ...
//
// The candidates are the latest points that dominate some set of nests. The
// most promising ones are each given a model, in which a root becomes a size
// when it is first needed, provided that it is known at that point. The model
// that has the most and deepest accesses wins.
//
//===----------------------------------------------------------------------===//

#include "Sizes/Sizes.h"
#include "carl/Format/PlanFormat.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/InterleavedRange.h"
#include "llvm/Support/xxhash.h"
#include <cmath>

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-static"

static constexpr unsigned MaxPointsTried = 6;

/// What it is worth to model an access that is \p Depth loops deep.
static double worthAt(unsigned Depth) {
  return Depth ? std::pow(8.0, Depth) : 0;
}

static double worthOf(ArrayRef<Statement> Body, unsigned Depth = 0) {
  double Worth = 0;
  for (const Statement &S : Body)
    Worth += S.Address ? worthAt(Depth) : worthOf(S.Body, Depth + 1);
  return Worth;
}

static uint32_t sizesOf(const Statement &S, const ExpressionPool &Pool) {
  uint32_t Used = Pool.sizesOf(S.Chance);
  for (std::optional<Expression> Each : {S.Trips, S.Address})
    if (Each)
      Used |= Pool.sizesOf(*Each);
  for (const Statement &Inner : S.Body)
    Used |= sizesOf(Inner, Pool);
  return Used;
}

namespace {

struct Candidate {
  Instruction *Point;
  /// Of the accesses that it dominates.
  double Worth;
};

/// The model for one candidate, before its unused sizes are dropped.
struct Draft {
  Model Loops;
  SmallVector<std::pair<Size, SizedFunction::Source>> Sizes;
  DenseSet<uint32_t> Doubtful;
  SmallVector<std::pair<const MemoryAccess *, StringRef>> Skipped;
};

/// Copies expressions to another pool, and numbers the sizes in Used densely.
class Compactor {
public:
  Compactor(const ExpressionPool &From, ExpressionPool &To, uint32_t Used)
      : From(From), To(To), Used(Used) {}

  void rewrite(std::vector<Statement> &Body);

private:
  Expression copy(Expression E);

  const ExpressionPool &From;
  ExpressionPool &To;
  uint32_t Used;
  DenseMap<Expression, Expression> Copies;
};

} // namespace

Expression Compactor::copy(Expression E) {
  const ExpressionPool::Node &N = From.nodes()[E];
  if (N.Op == ExpressionPool::Constant)
    return To.constant(N.A);
  if (N.Op == ExpressionPool::Counter)
    return To.counter(N.A);
  if (N.Op == ExpressionPool::Size)
    return To.size(popcount(Used & maskTrailingOnes<uint32_t>(N.A)));
  if (auto It = Copies.find(E); It != Copies.end())
    return It->second;
  Expression A = copy(N.A), B = copy(N.B);
  return Copies[E] = To.make(N.Op, A, B);
}

void Compactor::rewrite(std::vector<Statement> &Body) {
  for (Statement &S : Body) {
    S.Chance = copy(S.Chance);
    for (std::optional<Expression> *Each : {&S.Trips, &S.Address})
      if (*Each)
        *Each = copy(**Each);
    rewrite(S.Body);
  }
}

/// The last instruction that dominates \p I, or is \p I, and is in no loop.
static Instruction *leaveLoops(Instruction *I, const FunctionCopy &Code) {
  while (Code.OriginalLoops.getLoopFor(I->getParent()) || I->isEHPad())
    I = Code.OriginalDominators[I->getParent()]
            ->getIDom()
            ->getBlock()
            ->getTerminator();
  return I;
}

/// The most promising come first.
static SmallVector<Candidate> findCandidates(const FunctionSites &Sites,
                                             const FunctionCopy &Code) {
  const DominatorTree &Dominators = Code.OriginalDominators;
  MapVector<Instruction *, double> Nests;
  for (const MemoryAccess &Access : Sites.Accesses) {
    const BasicBlock *Block = Access.Inst->getParent();
    // A memset or memcpy of unknown length is a loop over lines.
    unsigned Depth = Code.OriginalLoops.getLoopDepth(Block) +
                     (Access.Length && !isa<Constant>(Access.Length));
    if (Depth && Dominators.isReachableFromEntry(Block))
      Nests[leaveLoops(Access.Inst, Code)] += worthAt(Depth);
  }

  // In depth-first order, the common dominator of any set of nests is also that
  // of two neighbours.
  Dominators.updateDFSNumbers();
  auto IsEarlier = [&](const Instruction *A, const Instruction *B) {
    return A->getParent() == B->getParent()
               ? A != B && A->comesBefore(B)
               : Dominators[A->getParent()]->getDFSNumIn() <
                     Dominators[B->getParent()]->getDFSNumIn();
  };
  SmallVector<Instruction *> Starts(Nests.keys());
  sort(Starts, IsEarlier);
  SetVector<Instruction *> Points(from_range, Starts);
  for (auto [A, B] : zip(Starts, drop_begin(Starts)))
    Points.insert(
        leaveLoops(Dominators.findNearestCommonDominator(A, B), Code));

  SmallVector<Candidate> Candidates;
  for (Instruction *Point : Points) {
    double Worth = 0;
    for (auto [Start, Own] : Nests)
      if (Point->getParent() == Start->getParent()
              ? !IsEarlier(Start, Point)
              : Dominators.dominates(Point->getParent(), Start->getParent()))
        Worth += Own;
    Candidates.push_back({Point, Worth});
  }
  sort(Candidates, [&](const Candidate &A, const Candidate &B) {
    return A.Worth != B.Worth ? A.Worth > B.Worth : IsEarlier(B.Point, A.Point);
  });
  return Candidates;
}

/// IR types have no sign, so this goes by how \p V is used.
static bool isUnsigned(const Value &V) {
  bool Unsigned = false;
  for (const User *U : V.users()) {
    const auto *Compare = dyn_cast<ICmpInst>(U);
    const auto *Arithmetic = dyn_cast<OverflowingBinaryOperator>(U);
    const auto *Bound = dyn_cast<MinMaxIntrinsic>(U);
    if (isa<SExtInst, SIToFPInst>(U) || (Compare && Compare->isSigned()) ||
        (Arithmetic && Arithmetic->hasNoSignedWrap()) ||
        (Bound && Bound->isSigned()))
      return false;
    Unsigned |= (isa<ZExtInst>(U) && !cast<ZExtInst>(U)->hasNonNeg()) ||
                (Compare && Compare->isUnsigned() && !Compare->hasSameSign());
  }
  return Unsigned;
}

static std::optional<SizedFunction::Source>
findSource(const Size &Wanted, FunctionCopy &Code, Instruction &Point) {
  std::optional<RootSource> Root = RootSource::find(*Wanted.Root, Point, Code);
  if (!Root)
    return std::nullopt;
  if (!Wanted.Begin)
    return SizedFunction::Source{*Root, std::nullopt, 1,
                                 isUnsigned(*Wanted.Root)};
  std::optional<RootSource> Begin =
      RootSource::find(*Wanted.Begin, Point, Code);
  if (!Begin)
    return std::nullopt;
  return SizedFunction::Source{*Root, Begin, Wanted.ElementSize, false};
}

static Draft makeDraft(Instruction &Point, const FunctionSites &Sites,
                       FunctionCopy &Code, const PointerRanges &Ranges,
                       uint32_t LineSize) {
  Draft Result;
  auto Number = [&](const Size &Wanted) -> ValueTranslator::Result {
    for (auto [Index, Each] : enumerate(Result.Sizes))
      if (Each.first.Root == Wanted.Root)
        return Result.Loops.Pool.size(Index);
    std::optional<SizedFunction::Source> From = findSource(Wanted, Code, Point);
    if (!From || Result.Sizes.size() == CarlMaxSizes)
      return std::nullopt;
    Result.Sizes.emplace_back(Wanted, *From);
    return Result.Loops.Pool.size(Result.Sizes.size() - 1);
  };
  ValueTranslator Values(Result.Loops.Pool, Code, Ranges,
                         ValueTranslator::Assumptions(), Number);
  Result.Loops.Body = buildModelAfter(
      Point, Sites, Values, LineSize,
      [&](const MemoryAccess &Access, StringRef Reason) {
        Result.Skipped.emplace_back(&Access, Reason);
      },
      Result.Doubtful);
  return Result;
}

std::optional<SizedFunction> SizedFunction::find(const FunctionSites &Sites,
                                                 const Catalog &Names,
                                                 uint32_t LineSize,
                                                 SkipHandler Skip) {
  auto SkipAll = [&](StringRef Reason) {
    for (const MemoryAccess &Access : Sites.Accesses)
      Skip(Access, Reason);
    return std::nullopt;
  };
  Expected<std::unique_ptr<FunctionCopy>> Code = FunctionCopy::make(*Sites.F);
  if (!Code)
    return SkipAll(toString(Code.takeError()));
  SmallVector<Candidate> Candidates = findCandidates(Sites, **Code);
  if (Candidates.empty())
    return SkipAll("it is not in a loop");

  PointerRanges Ranges = findPointerRanges(**Code);
  SizedFunction Result;
  Draft Best;
  double BestWorth = -1;
  for (auto [Point, Bound] : ArrayRef(Candidates).take_front(MaxPointsTried)) {
    if (Bound <= BestWorth)
      break;
    Draft Next = makeDraft(*Point, Sites, **Code, Ranges, LineSize);
    if (double Worth = worthOf(Next.Loops.Body); Worth > BestWorth) {
      Best = std::move(Next);
      BestWorth = Worth;
      Result.Point = Point;
    }
  }
  for (auto [Access, Reason] : Best.Skipped)
    Skip(*Access, Reason);

  // An access outside the loops is not worth a size of its own.
  const ExpressionPool &Pool = Best.Loops.Pool;
  uint32_t Used = 0;
  for (const Statement &S : Best.Loops.Body)
    if (S.Trips)
      Used |= sizesOf(S, Pool);
  if (!Used || BestWorth == 0)
    return std::nullopt;
  Result.Loops.Body = std::move(Best.Loops.Body);
  erase_if(Result.Loops.Body,
           [&](const Statement &S) { return sizesOf(S, Pool) & ~Used; });
  Compactor(Pool, Result.Loops.Pool, Used).rewrite(Result.Loops.Body);
  for (auto [Index, Each] : enumerate(Best.Sizes))
    if (Used >> Index & 1) {
      Result.SizeNames.push_back(nameSize(Each.first, *Sites.F));
      Result.Sources.push_back(Each.second);
    }
  Result.Loops.NumSizes = Result.Sources.size();
  Result.Doubtful = std::move(Best.Doubtful);
  Result.Key =
      xxh3_64bits(Names.Functions[Names.Sites[Sites.FirstSite].Function].str());
  LLVM_DEBUG({
    dbgs() << "sizes of " << Sites.F->getName() << ":";
    for (const std::vector<std::string> &Each : Result.SizeNames)
      dbgs() << ' ' << interleaved(Each, "=");
    dbgs() << "; " << Result.Loops.Pool.nodes().size() << " expressions, "
           << Result.Doubtful.size() << " doubtful sites\n";
  });
  return Result;
}

Instruction *SizedFunction::point() const { return Point; }

static Value *emitSize(IRBuilder<> &B, const SizedFunction::Source &From) {
  Type *Wide = B.getInt64Ty();
  Value *Number = From.Root.emit(B);
  if (From.Begin) {
    Type *Address =
        B.GetInsertBlock()->getDataLayout().getIntPtrType(Number->getType());
    Value *End = B.CreatePtrToInt(Number, Address);
    Value *Begin = B.CreatePtrToInt(From.Begin->emit(B), Address);
    Number = B.CreateSDiv(B.CreateSub(End, Begin),
                          ConstantInt::get(Address, From.ElementSize));
  }
  Number = B.CreateIntCast(Number, Wide, !From.IsUnsigned);
  Number = B.CreateBinaryIntrinsic(From.IsUnsigned ? Intrinsic::umin
                                                   : Intrinsic::smin,
                                   Number, B.getInt64(INT32_MAX));
  Number = B.CreateBinaryIntrinsic(Intrinsic::smax, Number,
                                   ConstantInt::getSigned(Wide, INT32_MIN));
  return B.CreateTrunc(Number, B.getInt32Ty());
}

Value *SizedFunction::emitSizes(Instruction *Before) const {
  IRBuilder<> Entry(&Before->getFunction()->getEntryBlock().front());
  Value *Array =
      Entry.CreateAlloca(ArrayType::get(Entry.getInt32Ty(), Sources.size()),
                         nullptr, "carl.sizes");
  IRBuilder<> B(Before);
  B.SetNoSanitizeMetadata();
  for (auto [Index, From] : enumerate(Sources)) {
    Value *Number = emitSize(B, From);
    B.CreateStore(Number,
                  B.CreateConstInBoundsGEP1_32(B.getInt32Ty(), Array, Index));
  }
  return Array;
}
