//===- RecorderHooks.cpp - Telling the recorder of control flow -----------===//
//
// The runtime replaces no function of the C library, for that would fail in a
// static link and clash with sanitizers. It learns of _exit, exec, fork and
// sigaction, and of threads that wait for one another, from calls that are put
// beside theirs.
//
//===----------------------------------------------------------------------===//

#include "Recording/RecorderHooks.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;
using namespace carl;

FunctionCallee carl::declareHook(Module &M, StringRef Name,
                                 ArrayRef<Type *> Parameters) {
  LLVMContext &Context = M.getContext();
  return M.getOrInsertFunction(
      Name, FunctionType::get(Type::getVoidTy(Context), Parameters, false),
      AttributeList().addFnAttribute(Context, Attribute::NoUnwind));
}

Instruction &carl::afterCall(CallBase &Call) {
  if (auto *Invoke = dyn_cast<InvokeInst>(&Call))
    return *SplitEdge(Invoke->getParent(), Invoke->getNormalDest())
                ->getFirstInsertionPt();
  return *Call.getNextNode();
}

/// The hook that follows a call of the library function \p Name, if any.
static StringRef hookAfter(StringRef Name) {
  static constexpr StringLiteral Joins[] = {
      "pthread_join", "pthread_clockjoin", "pthread_timedjoin",
      "pthread_tryjoin", "thrd_join",
      // std::thread::join, in libstdc++ and in libc++.
      "_ZNSt6thread4join", "_ZNSt3__16thread4join"};
  static constexpr StringLiteral Waits[] = {
      "__kmpc_", "GOMP_", "omp_set_lock", "omp_set_nest_lock", "omp_test_",
      "pthread_barrier_wait", "pthread_cond_", "pthread_mutex_", "pthread_once",
      "pthread_rwlock_", "pthread_spin_", "sem_", "call_once", "cnd_", "mtx_",
      // Condition variables, futures and mutexes, likewise.
      "_ZNSt18condition_variable", "_ZNSt28__atomic_futex",
      "_ZNSt3__118condition_variable", "_ZNSt3__117__assoc_sub_state",
      "_ZNSt3__15mutex"};
  auto Starts = [&](StringRef Prefix) { return Name.starts_with(Prefix); };
  if (any_of(Joins, Starts))
    return "__carl_joined";
  if (any_of(Waits, Starts))
    return "__carl_synchronized";
  return StringSwitch<StringRef>(Name)
      .Cases({"fork", "_Fork", "forkpty", "daemon"}, "__carl_after_fork")
      .Cases({"sigaction", "signal", "__sysv_signal"}, "__carl_after_sigaction")
      .Default("");
}

static StringRef hookBefore(StringRef Name) {
  return StringSwitch<StringRef>(Name)
      .Cases({"_exit", "_Exit"}, "__carl_before_exit")
      .Cases({"execl", "execle", "execlp", "execv", "execve", "execveat",
              "execvp", "execvpe", "fexecve"},
             "__carl_before_exec")
      // The program goes on after these, in a child or in its handlers.
      .Cases({"daemon", "quick_exit"}, "__carl_before_exec")
      .Cases({"sigaction", "signal", "__sysv_signal"},
             "__carl_before_sigaction")
      .Cases({"setrlimit", "setrlimit64", "prlimit", "prlimit64"},
             "__carl_before_limit")
      .Default("");
}

/// Whether \p F is a parallel region or a task, which OpenMP's library starts
/// on a thread that was waiting.
static bool isOutlined(const Function &F) {
  return any_of(F.users(), [](const User *Each) {
    const auto *Call = dyn_cast<CallBase>(Each);
    const Function *Callee = Call ? Call->getCalledFunction() : nullptr;
    return Callee && Callee->getName().starts_with("__kmpc_");
  });
}

static void callHook(StringRef Hook, Instruction &Before) {
  IRBuilder<>(&Before).CreateCall(declareHook(*Before.getModule(), Hook));
}

static void hookCall(CallBase &Call) {
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || !Callee->isDeclaration() || Call.isMustTailCall())
    return;
  if (StringRef Hook = hookBefore(Callee->getName()); !Hook.empty())
    callHook(Hook, Call);
  if (StringRef Hook = hookAfter(Callee->getName()); !Hook.empty())
    callHook(Hook, afterCall(Call));
}

void carl::emitRecorderHooks(Function &F) {
  SmallVector<CallBase *> Calls;
  for (Instruction &I : instructions(F))
    if (auto *Call = dyn_cast<CallBase>(&I))
      Calls.push_back(Call);
  for (CallBase *Call : Calls)
    hookCall(*Call);
  if (isOutlined(F))
    callHook("__carl_synchronized",
             *F.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
}
