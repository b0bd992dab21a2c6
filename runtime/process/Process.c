/*===- Process.c - The lock, and noticing a fork --------------------------===*/

#include "Process.h"

#include <sys/mman.h>

struct CarlProcess CarlProcess;

static uint32_t LastGeneration;
static uint64_t HoldersMask;

void carlInitProcess(void) {
  static struct CarlWipedState Unwiped;
  enum { LargestPage = 1 << 16 };
  char *Memory = carlMap((size_t)2 * LargestPage);
  CarlProcess.Wiped = &Unwiped;
  if (Memory) {
    char *Page = Memory + LargestPage - (uintptr_t)Memory % LargestPage;
    /* Before Linux 4.14, and under some emulators, this does nothing. */
    CARL_SYSCALL(madvise, Page, 1, MADV_WIPEONFORK);
    CarlProcess.Wiped = (void *)(Page - offsetof(struct CarlGate, Room));
  }
  CarlProcess.HasAVX2 = carlHasAVX2();
  CarlProcess.Wiped->Generation = LastGeneration = 1;
  CarlProcess.Id = carlProcessId();
}

void carlNoteFork(void) {
  struct CarlWipedState *Wiped = CarlProcess.Wiped;
  if (carlGeneration() && CarlProcess.Id != carlProcessId())
    *Wiped = (struct CarlWipedState){.Gate.Recording = Wiped->Gate.Recording};
}

void carlLock(void) {
  uint64_t Mask = carlBeginQuiet();
  carlAcquire(&CarlProcess.Wiped->Locked);
  HoldersMask = Mask;
  if (carlGeneration())
    return;
  CarlProcess.Id = carlProcessId();
  CarlProcess.IsForkedChild = true;
  CARL_STORE(CarlProcess.Wiped->Generation, ++LastGeneration);
}

void carlUnlock(void) {
  uint64_t Mask = HoldersMask;
  carlRelease(&CarlProcess.Wiped->Locked);
  carlEndQuiet(Mask);
}
