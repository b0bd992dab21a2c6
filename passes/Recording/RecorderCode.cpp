//===- RecorderCode.cpp - Dividing a function's accesses into groups ------===//
//
// To record an access, code must test whether recording is on and move the
// cursor. Neighbouring accesses can share both, provided that nothing
// between them records accesses of its own or fails to return. So
// `load a; store b; call f; store c` has the groups {a, b} and {c}. A group is
// appended just after its last access: in a loop by inline code, and elsewhere
// by a call.
//
//===----------------------------------------------------------------------===//

#include "Recording/RecorderCode.h"
#include "Recording/RecorderHooks.h"
#include "carl/Format/RecorderABI.h"
#include "llvm/ADT/Statistic.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Debug.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;
using namespace carl;

#define DEBUG_TYPE "carl-instrument"

STATISTIC(NumGroups, "Groups of accesses recorded together");

/// Whether \p Next follows \p Previous with nothing between that might access
/// memory unseen, or never return.
static bool followsDirectly(const Instruction *Previous,
                            const Instruction *Next) {
  if (Previous->getParent() != Next->getParent())
    return false;
  for (const Instruction *I = Previous; I != Next; I = I->getNextNode())
    if (isa<CallBase>(I) && (!isa<IntrinsicInst>(I) || !I->willReturn()))
      return false;
  return true;
}

void carl::hoistStaticAllocas(BasicBlock &Entry) {
  BasicBlock::iterator Front = Entry.getFirstNonPHIOrDbgOrAlloca();
  for (Instruction &I : make_early_inc_range(make_range(Front, Entry.end())))
    if (auto *Alloca = dyn_cast<AllocaInst>(&I);
        Alloca && Alloca->isStaticAlloca() && &I != &*Front)
      Alloca->moveBefore(Front);
}

/// The bytes that an unmasked access touches, if that is a constant.
static std::optional<uint64_t> fixedSizeOf(const MemoryAccess &Access) {
  if (Access.Length) {
    auto *Known = dyn_cast<ConstantInt>(Access.Length);
    return Known ? Known->getValue().tryZExtValue() : std::nullopt;
  }
  TypeSize Size =
      Access.Inst->getDataLayout().getTypeStoreSize(Access.ValueType);
  return Size.isFixed() ? std::optional(Size.getFixedValue()) : std::nullopt;
}

uint32_t carl::tagBitsOf(const MemoryAccess &Access) {
  uint64_t Size = Access.Mask ? 0 : fixedSizeOf(Access).value_or(0);
  return CarlTagWhole | (Access.Kind == SiteKind::Store ? CarlTagStore : 0) |
         (Size - 1 <= CarlTagSize ? Size - 1 : uint64_t(CarlTagRange));
}

static Appender::Entry emitEntry(IRBuilder<> &B, const MemoryAccess &Access) {
  Type *Int64 = B.getInt64Ty();
  Value *Address = B.CreatePtrToInt(Access.Pointer, Int64);
  if (!(tagBitsOf(Access) & CarlTagSpecial))
    return {Address, nullptr};
  if (Access.Length)
    return {Address, B.CreateZExtOrTrunc(Access.Length, Int64)};
  return {Address,
          B.CreateTypeSize(Int64, Access.Inst->getDataLayout().getTypeStoreSize(
                                      Access.ValueType))};
}

using LaneBuffers = SmallDenseMap<Type *, AllocaInst *>;

static void emitMasked(IRBuilder<> &B, const MemoryAccess &Access, Value *Tag,
                       Appender &Code, LaneBuffers &Buffers) {
  Function &F = *Access.Inst->getFunction();
  Type *Int64 = B.getInt64Ty();
  Value *LaneSize = B.getInt64(
      F.getDataLayout().getTypeStoreSize(Access.ValueType->getScalarType()));
  // An x86 gather may have more indices than values, or fewer.
  auto LanesOf = [](Type *Ty) {
    return cast<VectorType>(Ty)->getElementCount();
  };
  ElementCount NumLanes = LanesOf(Access.ValueType);
  if (Access.Indices)
    NumLanes = std::min(NumLanes, LanesOf(Access.Indices->getType()),
                        ElementCount::isKnownLT);
  auto FirstLanes = [&](Value *Vector) {
    return LanesOf(Vector->getType()) == NumLanes
               ? Vector
               : B.CreateShuffleVector(
                     Vector, to_vector(seq<int>(NumLanes.getFixedValue())));
  };
  Type *MaskTy = Access.Mask->getType();
  Value *Selected = B.CreateIsNeg(FirstLanes(B.CreateBitCast(
      Access.Mask,
      MaskTy->isIntegerTy()
          ? FixedVectorType::get(B.getInt1Ty(), MaskTy->getIntegerBitWidth())
          : VectorType::getInteger(cast<VectorType>(MaskTy)))));
  auto *LanesTy = VectorType::get(Int64, NumLanes);
  if (Access.NumLanes)
    Selected = B.CreateAnd(
        Selected,
        B.CreateICmpULT(B.CreateStepVector(LanesTy),
                        B.CreateVectorSplat(
                            NumLanes, B.CreateZExt(Access.NumLanes, Int64))));

  if (Access.Packed) {
    Value *Count = B.CreateAddReduce(B.CreateZExt(Selected, LanesTy));
    Appender::Entry Range = {B.CreatePtrToInt(Access.Pointer, Int64),
                             B.CreateMul(Count, LaneSize)};
    return Code.emitCall(B, Tag, Range);
  }

  Value *Pointers = Access.Pointer;
  if (!Pointers->getType()->isVectorTy()) {
    Value *Indices = Access.Indices
                         ? B.CreateSExt(FirstLanes(Access.Indices), LanesTy)
                         : B.CreateStepVector(LanesTy);
    Value *Scale = Access.Scale ? B.CreateSExt(Access.Scale, Int64) : LaneSize;
    Pointers = B.CreatePtrAdd(
        Pointers, B.CreateMul(Indices, B.CreateVectorSplat(NumLanes, Scale)));
  }
  Value *Lanes = B.CreateSelect(Selected, B.CreatePtrToInt(Pointers, LanesTy),
                                Constant::getNullValue(LanesTy));
  AllocaInst *&Buffer = Buffers[LanesTy];
  if (!Buffer)
    Buffer = new AllocaInst(LanesTy, 0, nullptr, Align::Of<uint64_t>(),
                            "carl.lanes", F.getEntryBlock().begin());
  B.SetInsertPoint(SplitBlockAndInsertIfThen(
      Code.isRecording(B), B.GetInsertPoint(), /*Unreachable=*/false));
  B.CreateAlignedStore(Lanes, Buffer, Buffer->getAlign());
  B.CreateCall(declareHook(*F.getParent(), "__carl_record_lanes",
                           {B.getPtrTy(), B.getPtrTy(), Int64, Int64}),
               {Tag, Buffer, B.CreateElementCount(Int64, NumLanes), LaneSize});
}

void carl::emitRecorderCode(const FunctionSites &Sites, GlobalVariable &Tags,
                            Appender &Code) {
  // With its table of tags, a call then passes all in registers.
  constexpr size_t MaxCalled = 5;
  hoistStaticAllocas(Sites.F->getEntryBlock());
  DominatorTree Dominators(*Sites.F);
  LoopInfo Loops(Dominators);
  SmallVector<std::pair<ArrayRef<MemoryAccess>, bool>> Groups;
  for (ArrayRef<MemoryAccess> Rest = Sites.Accesses; !Rest.empty();) {
    // Unoptimized code would keep every value on the stack.
    bool IsInline = Loops.getLoopFor(Rest.front().Inst->getParent()) &&
                    !Sites.F->hasOptNone();
    size_t Size = 1;
    while (Size != Rest.size() &&
           Size < (IsInline ? CarlMaxGroup : MaxCalled) && !Rest.front().Mask &&
           !Rest[Size].Mask &&
           followsDirectly(Rest[Size - 1].Inst, Rest[Size].Inst))
      ++Size;
    Groups.emplace_back(Rest.take_front(Size), IsInline);
    Rest = Rest.drop_front(Size);
  }
  NumGroups += Groups.size();
  LLVM_DEBUG(dbgs() << Sites.F->getName() << ": " << Groups.size()
                    << " groups\n");

  // Splitting a block moves all that follows the split, so going backwards
  // moves each instruction only once.
  LaneBuffers Buffers;
  for (auto [Group, IsInline] : reverse(Groups)) {
    Instruction *Last = Group.back().Inst;
    IRBuilder<> B(Last->getNextNode());
    B.SetCurrentDebugLocation(Last->getDebugLoc());
    B.SetNoSanitizeMetadata();
    Value *Tag = B.CreateConstInBoundsGEP1_64(
        B.getInt32Ty(), &Tags,
        Sites.FirstSite + (Group.data() - Sites.Accesses.data()));
    if (Group.front().Mask) {
      emitMasked(B, Group.front(), Tag, Code, Buffers);
      continue;
    }
    SmallVector<Appender::Entry, CarlMaxGroup> Entries;
    for (const MemoryAccess &Access : Group)
      Entries.push_back(emitEntry(B, Access));
    if (IsInline)
      Code.emitInline(B, Tag, Entries);
    else
      Code.emitCall(B, Tag, Entries);
  }
}
