/*===- System.c - The runtime's use of the operating system ---------------===*/

#include "System.h"

#include <link.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#ifdef __x86_64__
#include <cpuid.h>
#endif

long carlSyscall(long Number, long A, long B, long C, long D, long E, long F) {
#define CARL_TRAP(Instruction, RN, RR, RA, RB, RC, RD, RE, RF, ...)            \
  register long N __asm__(RN) = Number, Result __asm__(RR);                    \
  register long P __asm__(RA) = A, Q __asm__(RB) = B, R __asm__(RC) = C;       \
  register long S __asm__(RD) = D, T __asm__(RE) = E, U __asm__(RF) = F;       \
  __asm__ volatile(Instruction                                                 \
                   : "=r"(Result)                                              \
                   : "r"(N), "r"(P), "r"(Q), "r"(R), "r"(S), "r"(T), "r"(U)    \
                   : __VA_ARGS__)
#if defined(__x86_64__)
  CARL_TRAP("syscall", "rax", "rax", "rdi", "rsi", "rdx", "r10", "r8", "r9",
            "rcx", "r11", "memory");
#elif defined(__aarch64__)
  CARL_TRAP("svc 0", "x8", "x0", "x0", "x1", "x2", "x3", "x4", "x5", "memory");
#elif defined(__riscv)
  CARL_TRAP("ecall", "a7", "a0", "a0", "a1", "a2", "a3", "a4", "a5", "memory");
#else
  int Saved = errno;
  long Result = syscall(Number, A, B, C, D, E, F);
  Result = Result == -1 ? -errno : Result;
  errno = Saved;
#endif
  return Result;
}

static void *mapped(long Result) { return Result < 0 ? NULL : (void *)Result; }

/* Where a mapping is wished to be: far below the program's own, which then get
   the addresses of a plain run, whatever the recorder is doing. */
static uintptr_t placeFor(size_t Size) {
  static uint64_t Used;
  const uint64_t Huge = 1 << 21, Span = UINT64_C(1) << 40;
  uint64_t Unit = Size < Huge ? 1 << 16 : Huge;
  uint64_t Offset =
      __atomic_fetch_add(&Used, (Size / Unit + 2) * Unit, __ATOMIC_RELAXED);
  /* Sanitizers leave the top few terabytes to the program. */
  uint64_t Stack = (uintptr_t)__builtin_frame_address(0) / Span;
  return Stack > 3 ? ((Stack - 3) * Span + Offset % Span + Unit) / Unit * Unit
                   : 0;
}

void *carlMap(size_t Size) {
  return mapped(CARL_SYSCALL(mmap, placeFor(Size), Size, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1));
}

void *carlMapShared(size_t Size, int File) {
  return mapped(CARL_SYSCALL(mmap, placeFor(Size), Size, PROT_READ | PROT_WRITE,
                             MAP_SHARED | (File < 0 ? MAP_ANONYMOUS : 0),
                             File));
}

void carlPreferHugePages(void *Memory, size_t Size) {
  CARL_SYSCALL(madvise, Memory, Size, MADV_HUGEPAGE);
}

void *carlRemap(void *Memory, size_t OldSize, size_t Size) {
  void *Place = carlMap(Size);
  if (!Memory)
    return Place;
  return mapped(CARL_SYSCALL(mremap, Memory, OldSize, Size,
                             MREMAP_MAYMOVE | (Place ? MREMAP_FIXED : 0),
                             Place));
}

void carlUnmap(void *Memory, size_t Size) {
  if (Memory)
    CARL_SYSCALL(munmap, Memory, Size);
}

bool carlGrow(void *Array, size_t *Capacity, size_t Needed,
              size_t ElementSize) {
  enum { Granule = 1 << 21 };
  size_t Count = (Needed * 5 / 4 * ElementSize / Granule + 1) * Granule;
  Count /= ElementSize;
  void *Old;
  __builtin_memcpy(&Old, Array, sizeof(Old));
  void *New = carlRemap(Old, *Capacity * ElementSize, Count * ElementSize);
  if (!New)
    return false;
  /* What has had to grow is being filled, so huge pages waste little. */
  if (Old)
    carlPreferHugePages(New, Count * ElementSize);
  __builtin_memcpy(Array, &New, sizeof(New));
  *Capacity = Count;
  return true;
}

/* Only an executable has a place for the debugger's pointer. */
bool carlIsInLibrary(void) {
  extern ElfW(Dyn) Dynamic[] __asm__("_DYNAMIC")
      __attribute__((weak, visibility("hidden")));
  const ElfW(Dyn) *Entry = Dynamic;
  while (Entry && Entry->d_tag != DT_NULL && Entry->d_tag != DT_DEBUG)
    ++Entry;
  return Entry && Entry->d_tag == DT_NULL;
}

const char *carlVariable(const char *Name) {
  extern char **__environ;
  for (char **Each = __environ; Each && *Each; ++Each) {
    size_t Size = 0;
    while (Name[Size] && Name[Size] == (*Each)[Size])
      ++Size;
    if (Name[Size] || (*Each)[Size] != '=')
      continue;
    /* The kernel dumps no core of a program to which it gave privileges. */
    bool IsPrivileged = CARL_SYSCALL(getuid, 0) != CARL_SYSCALL(geteuid, 0) ||
                        CARL_SYSCALL(getgid, 0) != CARL_SYSCALL(getegid, 0) ||
                        !(CARL_SYSCALL(prctl, PR_GET_DUMPABLE) & 1);
    return IsPrivileged ? "" : *Each + Size + 1;
  }
  return "";
}

uint64_t carlNow(void) {
  struct timespec Time = {0, 0};
  CARL_SYSCALL(clock_gettime, CLOCK_REALTIME, &Time);
  return carlMicroseconds(Time);
}

uint64_t carlBeginQuiet(void) {
  uint64_t All = UINT64_MAX, Mask = 0;
  CARL_SYSCALL(rt_sigprocmask, SIG_BLOCK, &All, &Mask, sizeof(Mask));
  return Mask;
}

void carlEndQuiet(uint64_t Mask) {
  CARL_SYSCALL(rt_sigprocmask, SIG_SETMASK, &Mask, NULL, sizeof(Mask));
}

void carlAcquire(bool *Lock) {
  while (__atomic_test_and_set(Lock, __ATOMIC_ACQUIRE))
    CARL_SYSCALL(sched_yield, 0);
}

/* A write to a closed pipe or past `ulimit -f` raises a signal that would kill
   the program as soon as it is unblocked. */
static void discardSignalFor(int Error) {
  if (Error != EPIPE && Error != EFBIG)
    return;
  uint64_t Raised = UINT64_C(1) << ((Error == EPIPE ? SIGPIPE : SIGXFSZ) - 1);
  const struct timespec NoWait = {0, 0};
  CARL_SYSCALL(rt_sigtimedwait, &Raised, NULL, &NoWait, sizeof(Raised));
}

int carlWriteAll(int File, const void *Bytes, size_t Size) {
  for (const char *Next = Bytes; Size;) {
    long Written = CARL_SYSCALL(write, File, Next, Size);
    if (Written == -EINTR)
      continue;
    if (Written <= 0) {
      int Error = Written ? (int)-Written : EIO;
      discardSignalFor(Error);
      return Error;
    }
    Next += Written;
    Size -= (size_t)Written;
  }
  return 0;
}

bool carlHasAVX2(void) {
#ifdef __x86_64__
  enum { SavesVectors = 6, Later = bit_AVX2 | bit_BMI | bit_BMI2 };
  unsigned A, B, C, D;
  if (!__get_cpuid(1, &A, &B, &C, &D) || !(C & bit_OSXSAVE))
    return false;
  __asm__ volatile("xgetbv" : "=a"(A), "=d"(D) : "c"(0));
  return (A & SavesVectors) == SavesVectors &&
         __get_cpuid_count(7, 0, &A, &B, &C, &D) && (B & Later) == Later &&
         __get_cpuid(0x80000001, &A, &B, &C, &D) && C & bit_LZCNT;
#else
  return false;
#endif
}
