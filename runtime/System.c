/*===- System.c - The runtime's use of the operating system ---------------===*/

#include "System.h"

#include <errno.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <stdarg.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

void *carlMap(size_t Size) {
  int Errno = errno;
  void *Memory = mmap(NULL, Size, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  errno = Errno;
  return Memory == MAP_FAILED ? NULL : Memory;
}

void *carlRemap(void *Memory, size_t OldSize, size_t Size) {
  if (!Memory)
    return carlMap(Size);
  int Errno = errno;
  Memory = mremap(Memory, OldSize, Size, MREMAP_MAYMOVE);
  /* What has had to grow is being filled, so huge pages waste little. */
  if (Memory != MAP_FAILED)
    madvise(Memory, Size, MADV_HUGEPAGE);
  errno = Errno;
  return Memory == MAP_FAILED ? NULL : Memory;
}

void carlUnmap(void *Memory, size_t Size) {
  if (Memory)
    munmap(Memory, Size);
}

/* Copies share no symbol, and one may be unloaded before the next comes. So
   each leaves an inaccessible page at an address that all of them know. */
unsigned carlClaimInstance(void) {
  extern const ElfW(Ehdr) __ehdr_start
      __attribute__((weak, visibility("hidden")));
  if (!&__ehdr_start ||
      (uintptr_t)&__ehdr_start + __ehdr_start.e_phoff == getauxval(AT_PHDR))
    return 0;
  enum { MaxInstances = 4096, Spacing = 1 << 16 };
  int Errno = errno;
  unsigned Instance = 0;
  for (; Instance != MaxInstances; ++Instance) {
    void *Wanted = (void *)(UINT64_C(0x2ca4100000) + Instance * Spacing);
    void *Page = mmap(Wanted, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (Page == Wanted)
      break;
    if (Page != MAP_FAILED)
      munmap(Page, 1);
  }
  errno = Errno;
  return Instance % MaxInstances;
}

void carlBeginQuiet(struct CarlQuiet *Quiet) {
  Quiet->Errno = errno;
  sigset_t All;
  sigfillset(&All);
  pthread_sigmask(SIG_BLOCK, &All, &Quiet->Mask);
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &Quiet->CancelState);
}

void carlEndQuiet(const struct CarlQuiet *Quiet) {
  pthread_setcancelstate(Quiet->CancelState, NULL);
  pthread_sigmask(SIG_SETMASK, &Quiet->Mask, NULL);
  errno = Quiet->Errno;
}

/* A spin lock, unlike a mutex, can be taken in a signal handler and released
   in a forked child. */
static bool Locked;
static struct CarlQuiet Holder;

void carlLock(void) {
  struct CarlQuiet Quiet;
  carlBeginQuiet(&Quiet);
  while (__atomic_test_and_set(&Locked, __ATOMIC_ACQUIRE))
    sched_yield();
  Holder = Quiet;
}

void carlUnlock(void) {
  struct CarlQuiet Quiet = Holder;
  __atomic_clear(&Locked, __ATOMIC_RELEASE);
  carlEndQuiet(&Quiet);
}

/* A write to a closed pipe or past `ulimit -f` raises a signal that would kill
   the program as soon as it is unblocked. */
static void discardSignalFor(int Error) {
  if (Error != EPIPE && Error != EFBIG)
    return;
  sigset_t Raised;
  sigemptyset(&Raised);
  sigaddset(&Raised, Error == EPIPE ? SIGPIPE : SIGXFSZ);
  const struct timespec NoWait = {0, 0};
  sigtimedwait(&Raised, NULL, &NoWait);
}

int carlWriteAll(int File, const void *Bytes, size_t Size) {
  for (const char *Next = Bytes; Size;) {
    ssize_t Written = write(File, Next, Size);
    if (Written < 0 && errno == EINTR)
      continue;
    if (Written <= 0) {
      int Error = Written ? errno : EIO;
      discardSignalFor(Error);
      return Error;
    }
    Next += Written;
    Size -= (size_t)Written;
  }
  return 0;
}

void carlWarn(const char *First, ...) {
  char Line[1024] = "carl: warning: ";
  size_t Size = strlen(Line);
  va_list Parts;
  va_start(Parts, First);
  for (const char *Part = First; Part; Part = va_arg(Parts, const char *))
    while (*Part && Size < sizeof(Line) - 1)
      Line[Size++] = *Part++;
  va_end(Parts);
  Line[Size++] = '\n';

  struct CarlQuiet Quiet;
  carlBeginQuiet(&Quiet);
  carlWriteAll(STDERR_FILENO, Line, Size);
  carlEndQuiet(&Quiet);
}
