//===- Calls.cpp - The calls that a catalog lists -------------------------===//

#include "Source/Calls.h"
#include "llvm/Analysis/MemoryBuiltins.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;
using namespace carl;

static bool startsWithAny(StringRef Name, ArrayRef<StringLiteral> Prefixes) {
  return any_of(Prefixes, [&](StringRef P) { return Name.starts_with(P); });
}

bool carl::isJoin(StringRef Name) {
  static constexpr StringLiteral Joins[] = {
      "pthread_join", "pthread_clockjoin", "pthread_timedjoin",
      "pthread_tryjoin", "thrd_join",
      // std::thread::join, in libstdc++ and in libc++.
      "_ZNSt6thread4join", "_ZNSt3__16thread4join"};
  return startsWithAny(Name, Joins);
}

bool carl::isWait(StringRef Name) {
  static constexpr StringLiteral Waits[] = {
      "__kmpc_", "GOMP_", "omp_set_lock", "omp_set_nest_lock", "omp_test_",
      "pthread_barrier_wait", "pthread_cond_", "pthread_mutex_", "pthread_once",
      "pthread_rwlock_", "pthread_spin_", "sem_", "call_once", "cnd_", "mtx_",
      // Condition variables, futures and mutexes, in libstdc++ and in libc++.
      "_ZNSt18condition_variable", "_ZNSt28__atomic_futex",
      "_ZNSt3__118condition_variable", "_ZNSt3__117__assoc_sub_state",
      "_ZNSt3__15mutex"};
  return startsWithAny(Name, Waits);
}

std::optional<CallKind> carl::classifyCall(const CallBase &Call,
                                           const TargetLibraryInfo &Library) {
  static constexpr StringLiteral Allocators[] = {
      "malloc",         "calloc", "realloc", "aligned_alloc",
      "posix_memalign", "mmap",   "mmap64"};
  static constexpr StringLiteral Scans[] = {
      "bcmp",    "fread",   "fwrite",  "memchr", "memcmp", "memcpy",
      "memmove", "memrchr", "memset",  "pread",  "pwrite", "qsort",
      "read",    "strchr",  "strcmp",  "strcpy", "strlen", "strncmp",
      "strncpy", "strnlen", "strrchr", "strstr", "write"};
  if (Call.isInlineAsm() || Call.hasMetadata(LLVMContext::MD_nosanitize))
    return std::nullopt;
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&Call)) {
    constexpr unsigned IsDataOperand = 3;
    if (Builtin->getIntrinsicID() == Intrinsic::prefetch &&
        cast<ConstantInt>(Call.getArgOperand(IsDataOperand))->isOne())
      return CallKind::Prefetch;
    return std::nullopt;
  }
  const Function *Callee = Call.getCalledFunction();
  bool IsElsewhere = Callee && Callee->isDeclarationForLinker();
  StringRef Name = IsElsewhere ? Callee->getName() : "";
  static constexpr StringLiteral Meetings[] = {
      "barrier",   "cond",      "cnd_",       "sem_",     "futex",
      "sub_state", "fork_call", "for_static", "taskwait", "GOMP_parallel"};
  if (isJoin(Name) || (isWait(Name) && any_of(Meetings, [&](StringRef Part) {
                         return Name.contains(Part);
                       })))
    return CallKind::Wait;
  if (is_contained(Allocators, Name) || Call.hasFnAttr(Attribute::AllocSize) ||
      isAllocationFn(&Call, &Library))
    return CallKind::Allocation;
  if (LibFunc Known; IsElsewhere && Library.getLibFunc(*Callee, Known))
    return is_contained(Scans, Name) ? std::optional(CallKind::Scan)
                                     : std::nullopt;
  if (Call.doesNotReturn() || Call.hasFnAttr(Attribute::Cold) ||
      Call.hasFnAttr(Attribute::ReturnsTwice) || Call.doesNotAccessMemory() ||
      Call.getParent()->isEHPad())
    return std::nullopt;
  bool TakesPointer = any_of(Call.args(), [](const Value *Argument) {
    return Argument->getType()->isPointerTy();
  });
  const auto *Target = dyn_cast<GlobalValue>(Call.getCalledOperand());
  return TakesPointer && (!Target || Target->isDeclarationForLinker())
             ? CallKind::Opaque
             : CallKind::Plain;
}
