//===- SiteFacts.cpp - Where addresses come from --------------------------===//
//
// Whether a miss can be prefetched depends on what its address waits for. So an
// address that is not steady is followed back through its loop:
//
//   x[col[j]]   ends at col[j], a load whose own address is steady: Indirect
//   p->value    ends at p, which the loop gets by loading through p: Chased
//
// A loop that probes a hash table only steps on from where it started. There
// the question is asked again of the loop around it, or else of the function.
//
//===----------------------------------------------------------------------===//

#include "Source/Facts.h"
#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/ADT/IntEqClasses.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"
#include <map>

using namespace llvm;
using namespace llvm::PatternMatch;
using namespace carl;

namespace {

/// What a value is computed from, within a loop or a function.
struct Inputs {
  /// A steady load, the first in the source.
  Instruction *Lead = nullptr;
  bool HasArgument = false;
  bool IsChased = false;
  /// It needs the iterations before, or a call's side effects.
  bool IsLate = false;
};

class AddressTracer {
public:
  AddressTracer(Flow &Code, ArrayRef<MemoryAccess> Accesses,
                ArrayRef<Site> Sites)
      : Code(Code) {
    for (auto [Access, Each] : zip_equal(Accesses, Sites))
      if (Access.Kind == SiteKind::Load && !Access.Length)
        Loads[Access.Inst] = {Access.Pointer, &Each};
  }

  void classify(const MemoryAccess &Access, SiteFacts &Facts);
  std::string leadOf(CallBase &Made);

private:
  Inputs trace(Value &V, const Loop *L);
  bool isChased(Instruction &Phi);
  bool needsItself(Instruction &Phi);
  std::string nameOf(const Instruction &Lead) const;

  Flow &Code;
  DenseMap<const Instruction *, std::pair<Value *, const Site *>> Loads;
  DenseMap<const Instruction *, bool> Chased, Recurring;
};

} // namespace

static bool dependsOn(ArrayRef<Value *> Roots, const Instruction &Phi,
                      const Loop &L) {
  bool IsFound = false;
  walkBack(Roots, &L, [&](Instruction &I, Slice &) {
    IsFound |= &I == &Phi;
    return !IsFound;
  });
  return IsFound;
}

/// False for a phi that only hands on what the iteration before loaded.
bool AddressTracer::needsItself(Instruction &Phi) {
  auto [Known, IsNew] = Recurring.try_emplace(&Phi);
  if (IsNew)
    Known->second =
        dependsOn(to_vector(Phi.operand_values()), Phi, *Code.loopOf(Phi));
  return Known->second;
}

/// Whether \p Phi goes on to the next element at times, as it does in a merge
/// or where a vector is appended to. The data then tells when, but not where
/// to.
static bool creeps(Instruction &Phi, const Loop &L) {
  bool IsFound = false;
  walkBack({&Phi}, &L, [&](Instruction &I, Slice &) {
    Value *From;
    auto Small = m_CombineOr(m_ConstantInt(),
                             m_ZExt(m_CombineOr(m_Cmp(), m_Not(m_Cmp()))));
    if (!match(&I, m_c_Add(m_Value(From), Small)) &&
        !match(&I, m_PtrAdd(m_Value(From), m_ConstantInt())))
      return isa<PHINode, SelectInst>(I);
    IsFound |= From == &Phi ||
               (isa<PHINode>(From) &&
                is_contained(cast<PHINode>(From)->incoming_values(), &Phi));
    return true;
  });
  return IsFound;
}

bool AddressTracer::isChased(Instruction &Phi) {
  auto [Known, IsNew] = Chased.try_emplace(&Phi);
  const Loop &L = *Code.loopOf(Phi);
  if (!IsNew || Code.stepOf(Phi, L) || creeps(Phi, L))
    return Known->second;
  // A search gets its next bounds from a branch on what it loaded.
  SmallVector<Value *> Read;
  walkBack({&Phi}, &L, [&](Instruction &I, Slice &More) {
    if (I.mayReadFromMemory())
      append_range(Read, I.operand_values());
    if (!isa<PHINode>(I))
      return true;
    SmallVector<BasicBlock *> Forks;
    copy_if(cast<PHINode>(I).blocks(), std::back_inserter(Forks),
            [&](BasicBlock *From) { return L.contains(From); });
    if (Forks.size() > 1)
      More.insert(
          Code.Dominators.findNearestCommonDominator(Forks[0], Forks[1])
              ->getTerminator());
    if (const Loop *Inner = Code.carrierOf(I); Inner && Inner != &L)
      More.insert(Inner->getHeader()->getTerminator());
    return true;
  });
  return Known->second = dependsOn(Read, Phi, L);
}

Inputs AddressTracer::trace(Value &V, const Loop *L) {
  Inputs Found;
  Found.HasArgument = isa<Argument>(V);
  auto IsFixed = [&](Value *Each) { return L && Code.stepOf(*Each, *L) == 0; };
  auto Order = [&](const Instruction *Load) {
    const Site &S = *Loads.at(Load).second;
    return std::tie(S.Location.Line, S.Location.Column);
  };
  Found.IsLate |= !walkBack({&V}, L, [&](Instruction &I, Slice &) {
    if (L && Code.stepOf(I, *L))
      return false;
    Found.HasArgument |= any_of(I.operand_values(), IsaPred<Argument>);
    if (const Loop *Carrier = Code.carrierOf(I)) {
      Found.IsChased |= isChased(I);
      Found.IsLate |= Carrier == L && needsItself(I);
      return !Found.IsChased;
    }
    // A function of another file that makes a number of data may be a hash.
    if (I.mayWriteToMemory())
      Found.IsLate |= !isa<CallBase>(I) || !I.getType()->isIntegerTy() ||
                      all_of(I.operand_values(), [&](Value *Each) {
                        return isa<Constant, AllocaInst>(Each) || IsFixed(Each);
                      });
    Value *Pointer = Loads.lookup(&I).first;
    if (!Pointer)
      return true;
    if (!L) {
      Found.IsLate |= Code.storesTo(*Pointer, L) && isa<Constant>(Pointer);
      return true;
    }
    Step Stride = Code.stepOf(*Pointer, *L);
    // Such a load would be steady, if the loop did not store there.
    if (Stride == 0 && isa<LoadInst>(I))
      Found.IsLate = true;
    else if (Stride && Stride != 0 &&
             (!Found.Lead || Order(&I) < Order(Found.Lead)))
      Found.Lead = &I;
    return !Stride || Stride == 0;
  });
  return Found;
}

std::string AddressTracer::nameOf(const Instruction &Lead) const {
  const Site &S = *Loads.at(&Lead).second;
  return S.Expression.empty() ? S.Variable + "[...]" : S.Expression;
}

void AddressTracer::classify(const MemoryAccess &Access, SiteFacts &Facts) {
  Value &Address = Access.Indices ? *Access.Indices : *Access.Pointer;
  const Loop *L = Code.loopOf(*Access.Inst);
  if (L && Code.stepOf(Address, *L)) {
    Facts.Address = AddressKind::Steady;
    // Each of its rows may still start where a load says.
    if (const Loop *Outer = L->getParentLoop())
      if (Inputs Found = trace(Address, Outer);
          Found.Lead && !Found.IsLate && !Found.IsChased) {
        Facts.Lead = nameOf(*Found.Lead);
        Facts.LeadDepth = 1;
      }
    return;
  }
  constexpr uint32_t MaxDepth = 2;
  for (uint32_t Depth = 0; Depth <= MaxDepth; ++Depth) {
    Inputs Found = trace(Address, L);
    if (Found.IsChased) {
      Facts.Address = AddressKind::Chased;
    } else if (Found.Lead && !Found.IsLate) {
      Facts.Address = AddressKind::Indirect;
      Facts.Lead = nameOf(*Found.Lead);
      Facts.LeadDepth = Depth;
    } else if (!L && Found.HasArgument && !Found.IsLate) {
      Facts.Address = AddressKind::FromArguments;
    } else if (L && !Found.Lead && !Code.isCounted(*L)) {
      L = L->getParentLoop();
      continue;
    }
    return;
  }
}

std::string AddressTracer::leadOf(CallBase &Made) {
  if (const Loop *L = Code.loopOf(Made))
    for (Value *Each : Made.args())
      if (Inputs Found = trace(*Each, L);
          Found.Lead && !Found.IsLate && !Found.IsChased)
        return nameOf(*Found.Lead);
  return {};
}

/// The one index of \p Access that is not steady, or null. An index that is
/// loaded again after each store is known by its address.
static Value *subscriptOf(const MemoryAccess &Access, Flow &Code) {
  constexpr unsigned MaxSteps = 8;
  const Loop *L = Code.loopOf(*Access.Inst);
  SmallVector<Value *, 2> Indices;
  auto *GEP = dyn_cast<GEPOperator>(Access.Pointer);
  for (unsigned Count = 0; GEP && Count != MaxSteps; ++Count) {
    for (Value *Index : GEP->indices())
      if (!isa<Constant>(Index) && (!L || !Code.stepOf(*Index, *L)))
        Indices.push_back(Index);
    GEP = dyn_cast<GEPOperator>(GEP->getPointerOperand());
  }
  if (Indices.size() != 1)
    return nullptr;
  Value *Index = Indices.front();
  for (unsigned Count = 0; Count != MaxSteps; ++Count)
    if (Value *Inner; match(Index, m_ZExtOrSExt(m_Value(Inner))))
      Index = Inner;
  return isa<LoadInst>(Index) ? getPointerOperand(Index) : Index;
}

/// For each site, the compiled copy of its access that is in the most loops.
/// The others may be iterations that were peeled off or left over.
static std::vector<size_t> findMainCopies(ArrayRef<MemoryAccess> Accesses,
                                          ArrayRef<Site> Sites) {
  auto KeyOf = [&](size_t I) {
    Position At = positionOf(Accesses[I].Inst->getDebugLoc());
    return std::tuple(At, std::get<0>(At) ? 0 : I, Sites[I].Kind,
                      StringRef(Sites[I].Expression));
  };
  auto Rank = [&](size_t I) {
    return std::pair(Sites[I].Strides.size(),
                     -count(Sites[I].Strides, Site::UnknownStride));
  };
  std::map<decltype(KeyOf(0)), size_t> Best;
  for (size_t I = 0; I != Sites.size(); ++I)
    if (size_t &Known = Best.try_emplace(KeyOf(I), I).first->second;
        Rank(I) > Rank(Known))
      Known = I;
  std::vector<size_t> Main(Sites.size());
  for (size_t I = 0; I != Sites.size(); ++I)
    Main[I] = Best[KeyOf(I)];
  return Main;
}

static void takeAfter(const Site &Main, const MemoryAccess &Access, Flow &Code,
                      Site &Copy) {
  size_t Depth = Copy.Strides.size(), Lost = Main.Strides.size() - Depth;
  if (Lost) {
    Copy.Facts.Address = Main.Facts.Address;
    Copy.Facts.Lead = Main.Facts.Lead;
    Copy.Facts.LeadDepth =
        Main.Facts.LeadDepth > Lost ? Main.Facts.LeadDepth - Lost : 0;
    return;
  }
  // In a triangular nest, a remainder starts at an irregular place.
  const Loop *L = Code.loopOf(*Access.Inst);
  for (size_t Level = 1; Level < Depth; ++Level)
    if (L = L->getParentLoop(); !Code.stepOf(*Access.Pointer, *L))
      Copy.Strides[Level] = Main.Strides[Level];
}

static void addSubscripts(Flow &Code, ArrayRef<MemoryAccess> Accesses,
                          ArrayRef<size_t> Main, MutableArrayRef<Site> Sites) {
  IntEqClasses Classes(Sites.size());
  DenseMap<const Value *, unsigned> ByIndex;
  for (auto [Number, Access, Each] : enumerate(Accesses, Sites)) {
    if (Each.Facts.Address == AddressKind::Steady)
      continue;
    if (const Value *Index = subscriptOf(Access, Code))
      Classes.join(Number, ByIndex.try_emplace(Index, Number).first->second);
    if (const Site &Other = Sites[Main[Number]];
        Each.Variable == Other.Variable &&
        Each.Facts.Address == Other.Facts.Address)
      Classes.join(Number, Main[Number]);
  }
  Classes.compress();
  auto ArrayOf = [&](size_t Number) {
    StringRef Name = Sites[Number].Variable;
    const Value *Pointer = Accesses[Number].Pointer;
    if (const auto *GEP = dyn_cast<GEPOperator>(Pointer))
      Pointer = GEP->getPointerOperand();
    return std::pair(Name,
                     Name.empty() ? getUnderlyingObject(Pointer) : nullptr);
  };
  DenseMap<unsigned, size_t> First;
  DenseMap<unsigned, uint32_t> Numbers;
  for (size_t I = 0; I != Sites.size(); ++I)
    if (ArrayOf(I) != ArrayOf(First.try_emplace(Classes[I], I).first->second))
      Numbers.try_emplace(Classes[I], Numbers.size() + 1);
  for (auto [Number, Each] : enumerate(Sites))
    Each.Facts.Subscript = Numbers.lookup(Classes[Number]);
}

static unsigned weightOf(const Instruction &I) {
  constexpr unsigned Division = 10, Function = 20;
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&I)) {
    using namespace Intrinsic;
    return is_contained({sqrt, sin, cos, tan, pow, exp, exp2, log, log2, log10},
                        Builtin->getIntrinsicID())
               ? Function
               : !Builtin->isAssumeLikeIntrinsic();
  }
  if (I.isFPDivRem() || (I.isIntDivRem() && !isa<Constant>(I.getOperand(1))))
    return Division;
  return isa<CallBase>(I) ? Function
                          : !isa<PHINode, GEPOperator, CastInst, AllocaInst>(I);
}

static void addWork(Flow &Code, ArrayRef<MemoryAccess> Accesses,
                    MutableArrayRef<Site> Sites) {
  constexpr uint64_t AssumedIterations = 8, MaxWork = 1 << 20;
  DenseMap<const BasicBlock *, uint64_t> NumSites, Work;
  // For each loop with sites, the first block that has any and is not in an
  // inner loop, or null.
  DenseMap<const Loop *, const BasicBlock *> First;
  for (const MemoryAccess &Access : Accesses) {
    const BasicBlock *Block = Access.Inst->getParent();
    if (NumSites[Block]++)
      continue;
    const Loop *L = Code.Loops.getLoopFor(Block);
    if (!First[L])
      First[L] = Block;
    while (L && First.try_emplace(L->getParentLoop()).second)
      L = L->getParentLoop();
  }
  DenseMap<const BasicBlock *, const BasicBlock *> Owners;
  for (const DomTreeNode *Node : depth_first(Code.Dominators.getRootNode())) {
    const BasicBlock *Block = Node->getBlock();
    uint64_t Weight = 0;
    for (const Instruction &I : *Block)
      Weight += weightOf(I);
    const Loop *L = Code.Loops.getLoopFor(Block);
    for (; L && !First.contains(L); L = L->getParentLoop())
      Weight = std::min(Weight * AssumedIterations, MaxWork);
    const BasicBlock *Owner = Block;
    if (!NumSites.contains(Block))
      Owner = Node->getIDom() ? Owners[Node->getIDom()->getBlock()] : nullptr;
    if (!Owner || Code.Loops.getLoopFor(Owner) != L)
      Owner = First.lookup(L);
    Owners[Block] = Owner;
    if (!Block->isEHPad() && !isa<UnreachableInst>(Block->getTerminator()))
      Work[Owner] += Weight;
  }
  for (auto [Access, Each] : zip_equal(Accesses, Sites)) {
    const BasicBlock *Block = Access.Inst->getParent();
    Each.Facts.Work = std::clamp<uint64_t>(
        divideNearest(Work[Block], NumSites[Block]), 1, MaxWork);
  }
}

void carl::addSiteFacts(Flow &Code, ArrayRef<MemoryAccess> Accesses,
                        MutableArrayRef<Site> Sites,
                        ArrayRef<CallBase *> Instructions,
                        MutableArrayRef<Call> Calls) {
  AddressTracer Tracer(Code, Accesses, Sites);
  for (auto [Access, Each] : zip_equal(Accesses, Sites)) {
    Tracer.classify(Access, Each.Facts);
    if (Access.ValueType)
      Each.Facts.ElementBytes =
          Access.Inst->getDataLayout()
              .getTypeStoreSize(Access.ValueType->getScalarType())
              .getKnownMinValue();
  }
  for (auto [Made, Each] : zip_equal(Instructions, Calls))
    Each.Lead = Tracer.leadOf(*Made);
  std::vector<size_t> Main = findMainCopies(Accesses, Sites);
  for (auto [Access, Each, Number] : zip_equal(Accesses, Sites, Main))
    takeAfter(Sites[Number], Access, Code, Each);
  addSubscripts(Code, Accesses, Main, Sites);
  addWork(Code, Accesses, Sites);
}
