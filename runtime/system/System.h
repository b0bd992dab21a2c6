/*===- System.h - The runtime's use of the operating system -------*- C -*-===*\
|*
|* The runtime must not change what the program does, nor depend on it. But a
|* program, a linker flag or a sanitizer can replace any function of the C
|* library, perhaps with instrumented code. So the runtime calls none, and makes
|* its own system calls. Those also leave errno alone, and no cancellation can
|* strike in them.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_SYSTEM_SYSTEM_H
#define CARL_RUNTIME_SYSTEM_SYSTEM_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>

#define CARL_INLINE __attribute__((always_inline)) static inline
#define CARL_UNLIKELY(Condition) __builtin_expect(!!(Condition), 0)

/* For what several threads share with no lock and in no particular order. */
#define CARL_LOAD(Place) __atomic_load_n(&(Place), __ATOMIC_RELAXED)
#define CARL_STORE(Place, Value)                                               \
  __atomic_store_n(&(Place), Value, __ATOMIC_RELAXED)

#define CARL_HASH_FACTOR UINT64_C(0x9e3779b97f4a7c15)

/* Gives the result, or an errno value negated. */
#define CARL_SYSCALL(Name, ...)                                                \
  CARL_SYSCALL6(SYS_##Name, __VA_ARGS__, 0, 0, 0, 0, 0, 0)
#define CARL_SYSCALL6(Number, A, B, C, D, E, F, ...)                           \
  carlSyscall(Number, (long)(A), (long)(B), (long)(C), (long)(D), (long)(E),   \
              (long)(F))
long carlSyscall(long Number, long A, long B, long C, long D, long E, long F);

static inline uint64_t carlMin(uint64_t A, uint64_t B) { return A < B ? A : B; }
static inline int carlProcessId(void) { return (int)CARL_SYSCALL(getpid, 0); }

/* Zeroed memory that costs nothing until it is touched, or null. */
void *carlMap(size_t Size);
/* The same, of `File` if that is not -1, and shared with forked children. */
void *carlMapShared(size_t Size, int File);
/* For a mapping that will be used all over. */
void carlPreferHugePages(void *Memory, size_t Size);
/* Changes the size of what may be null. On failure that stays as it was. */
void *carlRemap(void *Memory, size_t OldSize, size_t Size);
void carlUnmap(void *Memory, size_t Size);

/* Makes room for `Needed` elements in an array that starts as null. Returns
   false when memory runs out. */
#define CARL_RESERVE(Array, Capacity, Needed)                                  \
  ((Needed) <= (Capacity) ||                                                   \
   carlGrow(&(Array), &(Capacity), Needed, sizeof(*(Array))))
bool carlGrow(void *Array, size_t *Capacity, size_t Needed, size_t ElementSize);

/* Whether this copy of the runtime is in a shared library. */
bool carlIsInLibrary(void);

/* A variable of the environment, or "" if it is unset or the program has more
   privileges than its user. */
const char *carlVariable(const char *Name);

static inline uint64_t carlMicroseconds(struct timespec Time) {
  return (uint64_t)Time.tv_sec * 1000000 + (uint64_t)Time.tv_nsec / 1000;
}

/* Microseconds since 1970. */
uint64_t carlNow(void);

/* Between these two the thread is quiet: no signal handler interrupts it. */
uint64_t carlBeginQuiet(void);
void carlEndQuiet(uint64_t Mask);

/* A lock that can be taken in a signal handler. Its holder is quiet. */
void carlAcquire(bool *Lock);
static inline void carlRelease(bool *Lock) {
  __atomic_clear(Lock, __ATOMIC_RELEASE);
}

/* Writes all of `Bytes`; returns 0 or an errno value. The caller is quiet. */
int carlWriteAll(int File, const void *Bytes, size_t Size);

/* A static function that has this is compiled for AVX2 and the instructions
   that came with it. It may be called if carlHasAVX2(). */
#ifdef __x86_64__
#define CARL_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#else
#define CARL_AVX2
#endif
bool carlHasAVX2(void);

#endif /* CARL_RUNTIME_SYSTEM_SYSTEM_H */
