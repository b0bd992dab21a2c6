//===- ModelBuilder.cpp - A function's IR as a model ----------------------===//
//
// The sampler knows only loops and accesses (carl/LoopModel/Model.h), while IR
// has any control flow. So the blocks of each loop are laid out in the order of
// the control flow, and each access gets the chance that an iteration reaches
// it. A branch on loop counters is followed exactly; one on data is weighed by
// its probability.
//
//   for (I = 0; I < 8; ++I)     a loop of 8 trips, which holds
//     if (I < 3 && A[I])          a load of A + 4 * I, with the chance (I < 3)
//       B[I] = 0;                 a store to B + 4 * I, with that chance times
//                                 the probability that A[I] is not 0
//
//===----------------------------------------------------------------------===//

#include "Static/ModelBuilder.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace carl;

using Op = ExpressionPool::Operation;

static constexpr unsigned MaxChanceHeight = 150;
/// For loops whose trip counts depend on data.
static constexpr int64_t GuessedOuterTrips = 16, GuessedInnerTrips = 8;

namespace {

class ModelBuilder {
public:
  /// \p Start is in the original function, and null for the whole of it.
  ModelBuilder(const FunctionSites &Sites, const Instruction *Start,
               ValueTranslator &Values, uint32_t LineSize, SkipHandler Skip);

  /// \p Within is null for the whole function.
  std::vector<Statement> buildBody(const Loop *Within);

  DenseMap<const BasicBlock *, uint32_t> ScopeAt;
  DenseSet<uint32_t> Doubtful;
  bool LacksLoop = false;

private:
  struct SiteInCopy {
    const MemoryAccess *Original;
    uint32_t Number;
    Value *Pointer;
    Value *Length;
  };

  Expression chanceOf(const BasicBlock &Block, const Loop *Within);
  void followBranch(BasicBlock &Block, Expression Chance, const Loop *Within);
  std::optional<Expression> guessTrips(const Loop &L);
  void addLoop(const Loop &L, Expression Chance, std::vector<Statement> &Body);
  Statement makeAccess(const SiteInCopy &Site, Expression Chance,
                       const Loop *Within);

  ValueTranslator &Values;
  FunctionCopy &Code;
  const LoopInfo &Loops;
  ExpressionPool &Pool;
  uint32_t LineSize;
  SkipHandler Skip;
  /// Whether the sizes are to come from the running program.
  bool IsScaled;
  const BasicBlock *First;
  /// Whether the current nest has a guessed trip count.
  bool HasGuess = false;
  DenseMap<const BasicBlock *, SmallVector<SiteInCopy>> SitesIn;
  DenseMap<const BasicBlock *, Expression> Chances;
};

} // namespace

ModelBuilder::ModelBuilder(const FunctionSites &Sites, const Instruction *Start,
                           ValueTranslator &Values, uint32_t LineSize,
                           SkipHandler Skip)
    : Values(Values), Code(Values.Code), Loops(Code.Loops), Pool(Values.Pool),
      LineSize(LineSize), Skip(Skip), IsScaled(Start),
      First(Start ? cast<BasicBlock>(Code.copyOf(Start->getParent()))
                  : Code.Order.front()) {
  for (auto [Ordinal, Access] : enumerate(Sites.Accesses)) {
    auto *I = dyn_cast_or_null<Instruction>(Code.copyOf(Access.Inst));
    if (!I)
      continue;
    if (!Start || (Access.Inst->getParent() == Start->getParent()
                       ? !Access.Inst->comesBefore(Start)
                       : Code.Dominators.dominates(First, I->getParent())))
      SitesIn[I->getParent()].push_back(
          {&Access, uint32_t(Sites.FirstSite + Ordinal),
           Code.copyOf(Access.Pointer), Code.copyOf(Access.Length)});
    else
      Skip(Access,
           Loops.getLoopFor(I->getParent())
               ? "its loop can run before the function's sizes are known"
               : "it is not in a loop");
  }
}

Expression ModelBuilder::chanceOf(const BasicBlock &Block, const Loop *Within) {
  if (&Block == (Within ? Within->getHeader() : First))
    return Pool.constant(Statement::Certain);
  const DomTreeNode *Above = Code.Dominators[&Block]->getIDom();
  while (Above && Loops.getLoopFor(Above->getBlock()) != Within)
    Above = Above->getIDom();
  if (Above && Code.PostDominators.dominates(&Block, Above->getBlock()))
    return Chances.lookup(Above->getBlock());
  Expression Sum = Pool.constant(0);
  SmallPtrSet<const BasicBlock *, 4> Seen;
  for (const BasicBlock *From : predecessors(&Block))
    if (auto It = Values.EdgeChances.find({From, &Block});
        It != Values.EdgeChances.end() && Seen.insert(From).second)
      Sum = Pool.make(Op::Add, Sum, It->second);
  return Pool.heightOf(Sum) < MaxChanceHeight
             ? Sum
             : Pool.constant(Statement::Certain / 2);
}

void ModelBuilder::followBranch(BasicBlock &Block, Expression Chance,
                                const Loop *Within) {
  SmallSetVector<const BasicBlock *, 2> Targets;
  for (const BasicBlock *To : successors(&Block))
    if (!Within || (Within->contains(To) && To != Within->getHeader()))
      Targets.insert(To);
  auto *Branch = dyn_cast<BranchInst>(Block.getTerminator());
  std::optional<Expression> Test;
  if (Branch && Targets.size() == 2)
    Test = Values.translate(Branch->getCondition(), Within);
  for (const BasicBlock *To : Targets) {
    Expression Edge = Chance;
    if (Test)
      Edge = Pool.make(Op::Multiply, Chance,
                       To == Branch->getSuccessor(0)
                           ? *Test
                           : Pool.subtract(Pool.constant(1), *Test));
    else if (Targets.size() > 1)
      Edge = Pool.make(
          Op::Divide,
          Pool.make(Op::Multiply, Chance,
                    Pool.constant(Code.Branches.getEdgeProbability(&Block, To)
                                      .scale(Statement::Certain))),
          Pool.constant(Statement::Certain));
    Values.EdgeChances[{&Block, To}] = Edge;
  }
}

/// The ticks for each line of an access of \p Bytes, in a walk that crosses
/// every line's boundary in mid-access. A plan serves all alignments, and a
/// lease that is too short gains nothing, so it counts time for this worst one.
static double mostTicks(int64_t Bytes, Align Known, uint32_t LineSize) {
  if (Bytes <= int64_t(Known.value()) || Known >= LineSize)
    return 1;
  double Lines = double(Bytes) / LineSize;
  return 1 + std::min(Lines, 1 / Lines);
}

Statement ModelBuilder::makeAccess(const SiteInCopy &Site, Expression Chance,
                                   const Loop *Within) {
  const MemoryAccess &Access = *Site.Original;
  Statement S;
  S.Chance = Chance;
  S.Site = Site.Number;
  std::optional<Expression> Size;
  if (Access.Length)
    Size = Values.asCount(Values.translate(Site.Length, Within));
  else if (TypeSize Stored =
               Access.Inst->getDataLayout().getTypeStoreSize(Access.ValueType);
           Stored.isFixed())
    Size = Pool.constant(int64_t(Stored.getFixedValue()));
  std::optional<int64_t> Bytes = Size ? Pool.constantOf(*Size) : std::nullopt;
  if (IsScaled)
    S.Ticks = mostTicks(Bytes.value_or(0), Access.Alignment, LineSize);
  if (Size && Access.Form != SiteForm::Indexed)
    S.Address = Values.translate(Site.Pointer, Within);
  if (!S.Address) {
    Skip(Access, IsScaled ? "its address or size depends on data"
                          : "its address or size depends on data, or on a "
                            "value that -carl-assume does not give");
    return S;
  }
  if (Bytes > 0 && Bytes <= LineSize) {
    S.Size = *Bytes;
    if (IsScaled && !Within)
      Skip(Access, "it is not in a loop");
    return S;
  }

  // A longer access is a loop over its lines.
  Expression Line = Pool.constant(LineSize);
  Statement Lines;
  Lines.Chance = std::exchange(S.Chance, Pool.constant(Statement::Certain));
  Lines.Trips = Pool.make(
      Op::Divide, Pool.make(Op::Add, *Size, Pool.constant(LineSize - 1)), Line);
  S.Address =
      Pool.make(Op::Add, *S.Address,
                Pool.make(Op::Multiply, Line,
                          Pool.counter(Within ? Within->getLoopDepth() : 0)));
  Lines.Body.push_back(std::move(S));
  return Lines;
}

/// Whether \p I is a call that may make accesses which the model lacks.
static bool hidesAccesses(const Instruction &I,
                          const TargetLibraryInfo &Library) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call || isa<IntrinsicInst>(Call) || Call->doesNotAccessMemory())
    return false;
  // A function of libm writes only errno, but -fno-builtin leaves that unsaid.
  const Function *Callee = Call->getCalledFunction();
  LibFunc Known = NotLibFunc;
  return !Callee || !Library.getLibFunc(*Callee, Known) ||
         !Call->getType()->isFloatingPointTy() ||
         any_of(Call->args(),
                [](const Use &Arg) { return Arg->getType()->isPointerTy(); });
}

std::optional<Expression> ModelBuilder::guessTrips(const Loop &L) {
  if (!(L.isOutermost() ? !L.isInnermost() : IsScaled) ||
      !Values.dependsOnData(L))
    return std::nullopt;
  HasGuess = true;
  return Pool.constant(L.isOutermost() ? GuessedOuterTrips : GuessedInnerTrips);
}

void ModelBuilder::addLoop(const Loop &L, Expression Chance,
                           std::vector<Statement> &Body) {
  if (L.isOutermost())
    HasGuess = false;
  Statement S;
  S.Chance = Chance;
  S.Trips = Values.tripsOf(L);
  if (!S.Trips && Pool.constantOf(Chance) != 0)
    S.Trips = guessTrips(L);
  S.Scope = ScopeAt.lookup(L.getHeader());
  auto ForEachSite = [&](auto Visit) {
    for (const BasicBlock *Block : L.blocks())
      for_each(SitesIn.lookup(Block), Visit);
  };
  if (Pool.constantOf(Chance) == 0) {
    // Such as the copy of a loop for arrays that overlap.
  } else if (S.Trips) {
    S.Body = buildBody(&L);
    if (!IsScaled || !S.Body.empty())
      Body.push_back(std::move(S));
  } else {
    // The rest of the nest now seems to take less time than it does.
    HasGuess = LacksLoop = true;
    StringRef Reason = "the trip count of a loop around it is not known; "
                       "-carl-assume can give its bounds";
    if (IsScaled)
      Reason = Values.dependsOnData(L)
                   ? "the trip count of a loop around it depends on data"
                   : "the trip count of a loop around it is not known where "
                     "the function works out its leases";
    ForEachSite([&](const SiteInCopy &Site) { Skip(*Site.Original, Reason); });
  }
  if (IsScaled && L.isOutermost() &&
      (HasGuess || any_of(L.blocks(), [&](const BasicBlock *Block) {
         return any_of(*Block, [&](const Instruction &I) {
           return hidesAccesses(I, Code.LibraryInfo);
         });
       })))
    ForEachSite([&](const SiteInCopy &Site) { Doubtful.insert(Site.Number); });

  // The loop is taken to end at its last exit that is not an exception.
  SmallVector<Loop::Edge> Exits;
  L.getExitEdges(Exits);
  erase_if(Exits, [](auto &Exit) { return Exit.second->isEHPad(); });
  if (!Exits.empty())
    Values.EdgeChances[Exits.back()] = Chance;
}

std::vector<Statement> ModelBuilder::buildBody(const Loop *Within) {
  std::vector<Statement> Body;
  for (BasicBlock *Block : Code.Order) {
    if (Within ? !Within->contains(Block)
               : !Code.Dominators.dominates(First, Block))
      continue;
    const Loop *Own = Loops.getLoopFor(Block);
    if (Own != Within) {
      if (Loops.isLoopHeader(Block) && Own->getParentLoop() == Within)
        addLoop(*Own, chanceOf(*Block, Within), Body);
      continue;
    }
    Expression Chance = chanceOf(*Block, Within);
    Chances[Block] = Chance;
    if (Pool.constantOf(Chance) != 0)
      for (const SiteInCopy &Site : SitesIn.lookup(Block))
        Body.push_back(makeAccess(Site, Chance, Within));
    followBranch(*Block, Chance, Within);
  }
  erase_if(Body, [&](auto &S) { return Pool.constantOf(S.Chance) == 0; });
  return Body;
}

Model carl::buildModel(
    const FunctionSites &Sites, ArrayRef<ScopePoint> Scopes,
    const ValueTranslator::Assumptions &Assumed, uint32_t LineSize,
    SkipHandler Skip,
    function_ref<std::optional<int64_t>(const Size &)> Given) {
  Model Result;
  Expected<std::unique_ptr<FunctionCopy>> Code = FunctionCopy::make(*Sites.F);
  if (!Code) {
    std::string Reason = toString(Code.takeError());
    for (const MemoryAccess &Access : Sites.Accesses)
      Skip(Access, Reason);
    return Result;
  }
  auto LookUp = [&](const Size &Wanted) -> ValueTranslator::Result {
    if (std::optional<int64_t> Number = Given ? Given(Wanted) : std::nullopt)
      return Result.Pool.constant(*Number);
    return std::nullopt;
  };
  PointerRanges Ranges = findPointerRanges(**Code);
  ValueTranslator Values(Result.Pool, **Code, Ranges, Assumed, LookUp);
  ModelBuilder Builder(Sites, nullptr, Values, LineSize, Skip);
  for (const ScopePoint &Point : Scopes)
    if (Point.Header && Point.Header->getParent() == Sites.F)
      Builder.ScopeAt[cast_or_null<BasicBlock>((*Code)->copyOf(Point.Header))] =
          Point.Number;
  Result.Body = Builder.buildBody(nullptr);
  // Such a site would seem never to be reused, and so bypass the cache.
  for (Statement &S : Result.Body)
    if (Builder.LacksLoop && std::exchange(S.Address, std::nullopt))
      Skip(Sites.Accesses[S.Site - Sites.FirstSite],
           "a loop that may reuse its data is not analysed");
  return Result;
}

std::vector<Statement>
carl::buildModelAfter(const Instruction &Start, const FunctionSites &Sites,
                      ValueTranslator &Values, uint32_t LineSize,
                      SkipHandler Skip, DenseSet<uint32_t> &Doubtful) {
  ModelBuilder Builder(Sites, &Start, Values, LineSize, Skip);
  std::vector<Statement> Body = Builder.buildBody(nullptr);
  Doubtful = std::move(Builder.Doubtful);
  return Body;
}
