//===- RegionHooks.cpp - Telling the recorder of the region ---------------===//
//
// Control does not only call and return. It jumps out of functions by longjmp
// and exceptions, and fibers take it to other stacks and threads. What holds
// through all of that is that a frame is in the region, or out of it, for as
// long as it lives. So a function notes which as it starts, and tells the
// runtime again wherever control may come back to it from elsewhere:
//
//   void yield(void) {
//     Inside = __carl_in_region();
//     __carl_land(false);           -- what runs next is on another stack
//     swapcontext(&Mine, &Other);
//     __carl_land(Inside);          -- perhaps on another thread
//     library();
//     __carl_returned(Inside);      -- it may have jumped or switched, unseen
//   }
//
// So a region does not count while its function is suspended, and goes on when
// that is resumed on any thread. Three things cannot be followed: other
// switches of stacks, a longjmp that lands in code that is not instrumented,
// and an exception that such code catches from a region written in C. The
// runtime notices them when a call returns, and stops with an incomplete
// profile. It may miss a fiber that is never resumed and whose stack lies just
// below the region's.
//
// A thread that is cancelled in a region of C code is seen to have left it when
// it is joined. If it never is, the profile is incomplete too.
//
//===----------------------------------------------------------------------===//

#include "Recording/RegionHooks.h"
#include "Recording/Appender.h"
#include "Recording/RecorderHooks.h"
#include "Sites/Region.h"
#include "Sites/Sites.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/EscapeEnumerator.h"

using namespace llvm;
using namespace carl;

namespace {
class RegionHooks {
public:
  RegionHooks(const Appender &Code, bool HasRegion)
      : Code(Code), HasRegion(HasRegion) {}

  void run(Module &M);

private:
  Value *call(StringRef Hook, Value *Inside, Instruction &Before) const;
  Value *askAtEntry(Function &F) const;
  bool mayJumpUnseen(const CallBase &Call) const;
  void hookLandings(Function &F) const;
  void bracket(Function &F) const;

  const Appender &Code;
  bool HasRegion;
  /// The functions that have told the runtime of any jump when they return.
  SmallPtrSet<const Function *, 32> Watchful;
};
} // namespace

static constexpr StringLiteral Ask = "__carl_in_region", Land = "__carl_land";

/// Whether the thread goes on with another stack, or with none.
static bool leavesStack(const CallBase &Call) {
  StringRef Name = Call.getCalledOperand()->getName();
  // Boost.Context has the two that end in fcontext, in later releases mangled.
  return Name == "swapcontext" || Name == "setcontext" ||
         Name.contains("jump_fcontext") || Name.contains("ontop_fcontext") ||
         // Code that can be unwound leaves the region by itself.
         ((Name == "pthread_exit" || Name == "thrd_exit") &&
          Call.doesNotThrow());
}

/// Whether \p I is a call in place of a return. A hook after it would make a
/// chain of them, as an interpreter has, overflow the stack.
static bool isTailCall(const Instruction &I) {
  const auto *Call = dyn_cast<CallInst>(&I);
  if (!Call || !Call->isTailCall() || Call->getIntrinsicID() ||
      Call->isInlineAsm() || (leavesStack(*Call) && !Call->isMustTailCall()))
    return false;
  const Instruction *Next = I.getNextNode();
  if (isa<BranchInst>(Next) && Next->getNumSuccessors() == 1)
    Next = &*Next->getSuccessor(0)->getFirstNonPHIIt();
  while (Next->isLifetimeStartOrEnd())
    Next = Next->getNextNode();
  if (!isa<ReturnInst>(Next))
    return false;
  const Value *Result = cast<ReturnInst>(Next)->getReturnValue();
  if (Result && Next->getParent() != I.getParent())
    Result = Result->DoPHITranslation(Next->getParent(), I.getParent());
  return !Result || Result == Call;
}

bool RegionHooks::mayJumpUnseen(const CallBase &Call) const {
  if (const auto *Assembly = dyn_cast<InlineAsm>(Call.getCalledOperand());
      Assembly && Assembly->getAsmString().empty())
    return false;
  return !Call.getIntrinsicID() && !Call.onlyReadsMemory() &&
         !Call.onlyAccessesInaccessibleMemOrArgMem() &&
         !Watchful.contains(Call.getCalledFunction());
}

/// Calls \p Hook through a stub. While no thread is in the region, there is
/// nothing to say unless \p Inside is set, and the stub returns false. That
/// saves time, and code that runs before the runtime starts never calls it.
Value *RegionHooks::call(StringRef Hook, Value *Inside,
                         Instruction &Before) const {
  Module &M = *Before.getModule();
  IRBuilder<> B(&Before);
  Type *Flag = B.getInt32Ty();
  std::string Name = (Hook + ".stub").str();
  Function *Stub = M.getFunction(Name);
  if (!Stub) {
    Stub = Function::createWithDefaultAttr(FunctionType::get(Flag, Flag, false),
                                           GlobalValue::InternalLinkage, 0,
                                           Name, &M);
    Stub->setDoesNotThrow();
    Stub->addFnAttr(Attribute::DisableSanitizerInstrumentation);
    IRBuilder<> Body(BasicBlock::Create(M.getContext(), "", Stub));
    Instruction *Idle = Body.CreateRet(Body.getInt32(0));
    Body.SetInsertPoint(Idle);
    Value *Needed = Body.CreateOr(Code.isRecording(Body),
                                  Body.CreateIsNotNull(Stub->getArg(0)));
    Instruction *End =
        SplitBlockAndInsertIfThen(Needed, Idle, /*Unreachable=*/true);
    Body.SetInsertPoint(End);
    Body.CreateRet(Body.CreateCall(
        M.getOrInsertFunction(Hook, Stub->getFunctionType()), Stub->getArg(0)));
    End->eraseFromParent();
  }
  return B.CreateCall(Stub, Inside ? Inside : B.getInt32(0));
}

Value *RegionHooks::askAtEntry(Function &F) const {
  return call(Ask, nullptr, *F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
}

void RegionHooks::hookLandings(Function &F) const {
  // Asking also shows the runtime which stack a callback or a fiber is on.
  Value *Known = nullptr;
  if (isRegion(F))
    Known = ConstantInt::get(Type::getInt32Ty(F.getContext()), 1);
  else if (HasRegion && F.hasAddressTaken())
    Known = askAtEntry(F);
  bool MovesStack =
      HasRegion && any_of(instructions(F), [](const Instruction &I) {
        return isa<AllocaInst>(I) && !cast<AllocaInst>(I).isStaticAlloca();
      });
  auto Tell = [&](StringRef Hook, Instruction &Before) {
    if (!Known)
      Known = askAtEntry(F);
    call(Hook, Known, Before);
  };
  for (Instruction *I : to_vector(make_pointer_range(instructions(F)))) {
    // A region that was compiled as C has no code to run when it is unwound.
    if (isa<LandingPadInst>(I) && HasRegion)
      Tell(Land, *I->getNextNode());
    auto *Call = dyn_cast<CallBase>(I);
    if (!Call || isa<CallBrInst>(Call) ||
        Call->hasMetadata(LLVMContext::MD_nosanitize) ||
        Call->getCalledOperand()->getName().starts_with("__carl"))
      continue;
    if (leavesStack(*Call) && !Call->isMustTailCall()) {
      Tell(Land, afterCall(*Call));
      call(Land, nullptr, *Call);
    } else if (Call->hasFnAttr(Attribute::ReturnsTwice) ||
               Call->getIntrinsicID() == Intrinsic::eh_sjlj_setjmp) {
      Tell(Land, afterCall(*Call));
    } else if (HasRegion && !Call->doesNotReturn() && mayJumpUnseen(*Call) &&
               !isTailCall(*Call)) {
      Tell("__carl_returned", afterCall(*Call));
      if (MovesStack)
        call(Ask, nullptr, *Call);
    }
  }
}

/// Only the frame that entered the region must outlive its tail calls, to end
/// the region after them. So each gets a copy for the frames within that one,
/// and is itself made an ordinary call. Gives the copies.
static SmallVector<CallInst *> splitTailCalls(Function &F, Value *WasInside) {
  SmallVector<CallInst *> Copies;
  for (Instruction *I : to_vector(make_pointer_range(instructions(F)))) {
    if (!isTailCall(*I))
      continue;
    Instruction *End = SplitBlockAndInsertIfThen(
        IRBuilder<>(I).CreateIsNotNull(WasInside), I, /*Unreachable=*/true);
    IRBuilder<> B(End);
    Copies.push_back(B.Insert(cast<CallInst>(I->clone())));
    B.CreateRet(F.getReturnType()->isVoidTy() ? nullptr : Copies.back());
    End->eraseFromParent();
    cast<CallInst>(I)->setTailCallKind(CallInst::TCK_None);
  }
  return Copies;
}

void RegionHooks::bracket(Function &F) const {
  auto *WasInside = cast<Instruction>(askAtEntry(F));
  call(Land, ConstantInt::get(WasInside->getType(), 1),
       *WasInside->getNextNode());
  // A coroutine's tail call is how it gives way to another, and a call that
  // passes on variable arguments can be nothing else.
  SmallVector<std::pair<CallInst *, CallInst::TailCallKind>> TailCalls;
  if (!isRegionCoroutine(F) && !F.isVarArg())
    for (CallInst *Copy : splitTailCalls(F, WasInside)) {
      TailCalls.emplace_back(Copy, Copy->getTailCallKind());
      // EscapeEnumerator adds nothing after this kind.
      Copy->setTailCallKind(CallInst::TCK_MustTail);
    }
  hookLandings(F);
  EscapeEnumerator Exits(F, "carl.unwind");
  while (IRBuilder<> *AtExit = Exits.Next())
    call(Land, WasInside, *AtExit->GetInsertPoint());
  for (auto [Copy, Kind] : TailCalls)
    Copy->setTailCallKind(Kind);
}

void RegionHooks::run(Module &M) {
  SmallVector<Function *> Functions;
  for (Function &F : M) {
    if (!isEligible(F) || F.getName().starts_with("__carl"))
      continue;
    Functions.push_back(&F);
    if (!HasRegion)
      continue;
    // Nothing instrumented is waiting for main to return.
    if (F.getName() == "main")
      for (Instruction &I : instructions(F))
        if (isTailCall(I) && !cast<CallInst>(I).isMustTailCall())
          cast<CallInst>(I).setTailCallKind(CallInst::TCK_None);
    if (!F.isInterposable() && none_of(instructions(F), isTailCall))
      Watchful.insert(&F);
  }
  for (Function *F : Functions)
    isRegion(*F) ? bracket(*F) : hookLandings(*F);
}

void carl::emitRegionHooks(Module &M, const Appender &Code, bool HasRegion) {
  RegionHooks(Code, HasRegion).run(M);
}
