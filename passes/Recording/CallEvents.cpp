//===- CallEvents.cpp - The code that records calls -----------------------===//
//
// To name data by the line in xmalloc or in <vector> that allocated it would
// help no one. So each thread keeps its leader: the call in the user's own code
// that has led to where it is. An ordinary call makes itself the leader. A call
// in a system header, or one whose result is returned, is led instead. It
// passes on the leader that its function was entered with:
//
//   int main() {
//     A = xmalloc(N);        -- call 1, and the leader is 1
//   }
//   void *xmalloc(size_t N) {
//     log(N);                -- call 2, and the leader is 2
//     return malloc(N);      -- led, so the allocation is that of call 1
//   }
//
//===----------------------------------------------------------------------===//

#include "Recording/CallEvents.h"
#include "Recording/RecorderCode.h"
#include "Recording/RecorderHooks.h"
#include "carl/Format/RecorderABI.h"
#include "carl/Profile/Names.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;
using namespace carl;

namespace {
/// The arguments whose product is the size of an allocation or a scan.
using SizeArguments = std::pair<unsigned, std::optional<unsigned>>;

class FunctionCalls {
public:
  FunctionCalls(Function &F, Appender &Code);

  void emit(CallBase &Made, const Call &Listed, uint32_t Index);

private:
  /// Goes into a new block before \p Before that runs if calls are wanted.
  void enterIfWanted(Instruction &Before);
  Value *firstCall() {
    return Code.loadMember(B, B.getInt32Ty(), offsetof(CarlModule, FirstCall));
  }
  bool isLed(const CallBase &Made, const Call &Listed) const;
  Value *leaderAtEntry();
  Value *emitSize(CallBase &Made, SizeArguments Factors);
  void emitScan(CallBase &Made, StringRef Callee, uint32_t Tag);
  void emitAllocation(CallBase &Made, StringRef Callee, uint32_t Tag,
                      Value *Leader);

  Function &F;
  Appender &Code;
  IRBuilder<> B;
  /// What the pointers that the function returns are derived from.
  SmallVector<const Value *> Returned;
  PHINode *EntryLeader = nullptr;
};
} // namespace

static std::optional<SizeArguments> findSize(const CallBase &Made,
                                             StringRef Callee) {
  if (Attribute Known = Made.getFnAttr(Attribute::AllocSize); Known.isValid())
    return Known.getAllocSizeArgs();
  return StringSwitch<std::optional<SizeArguments>>(Callee)
      .Cases({"malloc", "valloc"}, SizeArguments(0, {}))
      .StartsWith("_Znw", SizeArguments(0, {}))
      .StartsWith("_Zna", SizeArguments(0, {}))
      .Case("calloc", SizeArguments(0, 1))
      .Cases({"realloc", "aligned_alloc", "memalign", "mmap", "mmap64"},
             SizeArguments(1, {}))
      .Cases({"posix_memalign", "bcmp", "memchr", "memcmp", "memcpy", "memmove",
              "memrchr", "memset", "pread", "pwrite", "read", "strncmp",
              "strncpy", "write"},
             SizeArguments(2, {}))
      .Cases({"fread", "fwrite", "qsort"}, SizeArguments(1, 2))
      .Default(std::nullopt);
}

FunctionCalls::FunctionCalls(Function &F, Appender &Code)
    : F(F), Code(Code), B(F.getContext()) {
  B.SetNoSanitizeMetadata();
  hoistStaticAllocas(F.getEntryBlock());
  if (F.getReturnType()->isPointerTy())
    for (BasicBlock &Block : F)
      if (auto *Return = dyn_cast<ReturnInst>(Block.getTerminator()))
        getUnderlyingObjects(Return->getReturnValue(), Returned);
  // Unoptimized code, and posix_memalign, take them through a variable.
  SmallPtrSet<const Value *, 4> Variables;
  for (size_t I = 0; I != Returned.size(); ++I) {
    const auto *Load = dyn_cast<LoadInst>(Returned[I]);
    const Value *Variable = Load ? Load->getPointerOperand() : nullptr;
    if (!isa_and_nonnull<AllocaInst>(Variable) ||
        !Variables.insert(Variable).second)
      continue;
    for (const User *Each : Variable->users())
      if (const auto *Store = dyn_cast<StoreInst>(Each))
        getUnderlyingObjects(Store->getValueOperand(), Returned);
      else if (isa<CallBase>(Each))
        Returned.push_back(Each);
  }
}

void FunctionCalls::enterIfWanted(Instruction &Before) {
  B.SetInsertPoint(&Before);
  B.SetInsertPoint(SplitBlockAndInsertIfThen(B.CreateIsNotNull(firstCall()),
                                             &Before, /*Unreachable=*/false));
}

bool FunctionCalls::isLed(const CallBase &Made, const Call &Listed) const {
  auto IsSystem = [](const SourceLocation &At) {
    return isSystemHeader(At.File);
  };
  return is_contained(Returned, &Made) ||
         (IsSystem(Listed.Location) && all_of(Listed.InlinedAt, IsSystem));
}

Value *FunctionCalls::leaderAtEntry() {
  if (EntryLeader)
    return EntryLeader;
  Instruction &Start = *F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca();
  enterIfWanted(Start);
  auto *Found = cast<Instruction>(Code.emitLeader(B));
  EntryLeader = PHINode::Create(B.getInt32Ty(), 2, "carl.leader",
                                Start.getParent()->begin());
  EntryLeader->addIncoming(Found, Found->getParent());
  EntryLeader->addIncoming(B.getInt32(0), &F.getEntryBlock());
  return EntryLeader;
}

/// A program may declare a function of its own with a library's name.
Value *FunctionCalls::emitSize(CallBase &Made, SizeArguments Factors) {
  auto Factor = [&](unsigned Index) {
    return Index < Made.arg_size() &&
                   Made.getArgOperand(Index)->getType()->isIntegerTy()
               ? B.CreateZExtOrTrunc(Made.getArgOperand(Index), B.getInt64Ty())
               : B.getInt64(0);
  };
  Value *Size = Factor(Factors.first);
  return Factors.second ? B.CreateMul(Size, Factor(*Factors.second)) : Size;
}

void FunctionCalls::emitScan(CallBase &Made, StringRef Callee, uint32_t Tag) {
  bool GivesSize =
      (Callee == "strlen" || Callee == "strnlen") && !Made.isMustTailCall();
  enterIfWanted(GivesSize ? afterCall(Made) : Made);
  Value *Size =
      GivesSize ? B.CreateZExtOrTrunc(&Made, B.getInt64Ty()) : B.getInt64(0);
  if (std::optional<SizeArguments> Factors = findSize(Made, Callee))
    Size = emitSize(Made, *Factors);
  if (Callee == "memcmp" || Callee == "bcmp")
    Size = B.CreateShl(Size, 1);
  Code.emitEvent(B, Tag | CarlTagScan, nullptr, {nullptr, Size});
}

void FunctionCalls::emitAllocation(CallBase &Made, StringRef Callee,
                                   uint32_t Tag, Value *Leader) {
  std::optional<SizeArguments> Factors = findSize(Made, Callee);
  bool Stores = Callee == "posix_memalign" && Made.getType()->isIntegerTy() &&
                !Made.arg_empty();
  Value *Pointer = Stores ? Made.getArgOperand(0) : &Made;
  if (!Factors || Made.isMustTailCall() || !Pointer->getType()->isPointerTy())
    return;
  enterIfWanted(afterCall(Made));
  Type *Int64 = B.getInt64Ty();
  Value *Address =
      Stores ? B.CreateSelect(B.CreateIsNull(&Made),
                              B.CreateLoad(Int64, Pointer), B.getInt64(0))
             : B.CreatePtrToInt(Pointer, Int64);
  Value *Own = B.CreateAdd(firstCall(), B.getInt32(Tag));
  if (Leader)
    Own = B.CreateSelect(B.CreateIsNull(Leader), Own,
                         B.CreateAnd(Leader, ~CarlTagKind));
  B.CreateCall(
      declareHook(*F.getParent(), "__carl_record_allocation",
                  {B.getInt32Ty(), Int64, Int64}),
      {B.CreateOr(Own, CarlTagAllocation), Address, emitSize(Made, *Factors)});
}

void FunctionCalls::emit(CallBase &Made, const Call &Listed, uint32_t Index) {
  uint32_t Tag = Index << CarlTagBits | CarlTagWhole;
  if (Listed.Kind == CallKind::Scan)
    return emitScan(Made, Listed.Callee, Tag);
  if (Listed.Kind == CallKind::Prefetch) {
    enterIfWanted(Made);
    Value *Address = B.CreatePtrToInt(Made.getArgOperand(0), B.getInt64Ty());
    return Code.emitEvent(B, Tag | CarlTagCall, nullptr, {Address, nullptr});
  }
  Value *Leader = isLed(Made, Listed) ? leaderAtEntry() : nullptr;
  if (Listed.Kind == CallKind::Allocation)
    return emitAllocation(Made, Listed.Callee, Tag, Leader);
  enterIfWanted(Made);
  Code.emitEvent(B, Tag | CarlTagCall, Leader, {});
}

void carl::emitCallEvents(ArrayRef<CallBase *> Calls, const Catalog &Names,
                          Appender &Code) {
  std::optional<FunctionCalls> Current;
  const Function *Caller = nullptr;
  // Splitting a block moves all that follows the split.
  for (size_t Index = Calls.size(); Index--;) {
    Function *F = Calls[Index]->getFunction();
    if (std::exchange(Caller, F) != F)
      Current.emplace(*F, Code);
    Current->emit(*Calls[Index], Names.Calls[Index], Index);
  }
}
