/*===- Thread.c - Each thread's buffer ------------------------------------===*\
|*
|* A thread consumes its own buffer when that is full, with signals blocked. A
|* consumed entry's tag is cleared, so any other thread can tell from the tags
|* alone what is left, and consume that: for a dump, to keep the threads in
|* order, or because the thread has ended. Nothing tells the runtime of that
|* end, so it asks the kernel whenever another thread starts.
|*
|* A signal handler may fill the buffer while the code that it interrupted has
|* reserved entries there, and not yet written them. The thread then goes on in
|* a spare buffer, and those entries are collected later.
|*
\*===----------------------------------------------------------------------===*/

#include "Thread.h"
#include "../process/Pending.h"
#include "Allocations.h"
#include "Live.h"

/* It is the runtime's only such variable, since a loaded library takes its
   share from a small reserve, which has room for about 200 recorders. Other
   models of storage may call malloc. */
static _Thread_local struct CarlLocal Local
    __attribute__((tls_model("initial-exec")));

enum {
  BufferSpacing = 4 * CarlBufferAlignment,
  ThreadBytes = 2 * BufferSpacing + 2 * CarlBufferAlignment,
  /* Threads that must be kept in order take turns this often. */
  ShortBuffer = 256
};
_Static_assert(sizeof(struct CarlBuffer) <= BufferSpacing, "buffers overlap");

static struct {
  uint32_t Generation;
  struct CarlThread *List;
  size_t Count;
  /* Of threads that may be asked about; each new thread earns a few. */
  size_t Credit;
} Threads;

intptr_t carlCursorOffset(void) {
  return (intptr_t)&Local.Cursor - (intptr_t)__builtin_thread_pointer();
}

static struct CarlBuffer *bufferAt(uintptr_t Place) {
  return (struct CarlBuffer *)(Place - Place % CarlBufferAlignment);
}

/* It may be the state that the thread had in a parent. */
static struct CarlThread *ownThread(void) {
  /* With no buffer, it has only moved a little way from zero. */
  uintptr_t Place = CARL_LOAD(Local.Cursor);
  return Place >= CarlRoomBit ? bufferAt(Place - CarlRoomBit)->Owner : NULL;
}

static void startBuffer(struct CarlThread *Own, size_t First) {
  CARL_STORE(Own->First, First);
  Local.Cursor = (uintptr_t)&Own->Buffer->Tags[First];
}

/* The first of the entries from `First` until `End` that has no tag. */
static size_t endOfRun(const uint32_t *Tags, size_t First, size_t End) {
  enum { Together = 128 };
  for (; First + Together <= End; First += Together) {
    uint32_t Whole = UINT32_MAX;
    for (size_t I = 0; I != Together; ++I)
      Whole &= Tags[First + I];
    if (!(Whole & CarlTagWhole))
      break;
  }
  while (First < End && CARL_LOAD(Tags[First]))
    ++First;
  __atomic_thread_fence(__ATOMIC_ACQUIRE);
  return First;
}

/* Consumes entries from `First` until one has no tag, and returns its index. */
static size_t takeRun(struct CarlThread *Thread, struct CarlBuffer *Buffer,
                      size_t First, size_t End) {
  End = endOfRun(Buffer->Tags, First, End);
  if (End == First)
    return End;
  carlConsume(&Thread->Recorder, Thread->Sizes,
              (struct CarlEntries){Buffer->Tags + First,
                                   Buffer->Addresses + First,
                                   Buffer->Sizes + First, End - First});
  __builtin_memset(Buffer->Tags + First, 0, (End - First) * sizeof(uint32_t));
  return End;
}

/* The same, but goes on after each gap. */
static void takeAll(struct CarlThread *Thread, struct CarlBuffer *Buffer,
                    size_t First, size_t End) {
  for (; First < End; ++First)
    if (CARL_LOAD(Buffer->Tags[First]))
      First = takeRun(Thread, Buffer, First, End);
}

void carlEmptyBuffer(struct CarlThread *Own) {
  if (!Own->Recorder.IsStarted)
    return;
  struct CarlBuffer *Buffer = Own->Buffer;
  size_t End = carlMin((uint32_t *)Local.Cursor - Buffer->Tags, CarlMaxEntries);
  size_t Gap = takeRun(Own, Buffer, Own->First, End);
  takeAll(Own, Buffer, Gap, End);
  /* A group's first tag comes last, and none starts past CarlBufferSize. */
  if (Gap < carlMin(End, CarlBufferSize)) {
    takeAll(Own, Own->Spare, 0, CarlMaxEntries);
    CARL_STORE(Own->Buffer, Own->Spare);
    Own->Spare = Buffer;
  }
  startBuffer(Own, carlKeepsOrder() ? CarlBufferSize - ShortBuffer : 0);
}

static void takeNext(struct CarlThread *Thread) {
  Thread->First =
      takeRun(Thread, Thread->Buffer, Thread->First, CarlMaxEntries);
}

static void takeRest(struct CarlThread *Thread) {
  if (!Thread->Recorder.IsStarted)
    return;
  takeAll(Thread, Thread->Spare, 0, CarlMaxEntries);
  takeNext(Thread);
  takeAll(Thread, Thread->Buffer, Thread->First, CarlMaxEntries);
}

void carlCatchUp(void) {
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next) {
    size_t First = CARL_LOAD(Each->First);
    if (Each == ownThread() || First == CarlMaxEntries ||
        !CARL_LOAD(CARL_LOAD(Each->Buffer)->Tags[First]))
      continue;
    carlAcquire(&Each->Locked);
    takeNext(Each);
    carlRelease(&Each->Locked);
  }
}

static bool hasEnded(const struct CarlThread *Thread) {
  return Thread->Id &&
         CARL_SYSCALL(tgkill, CarlProcess.Id, Thread->Id, 0) == -ESRCH;
}

/* The C library gives each thread such a list. The kernel takes it away before
   a join can return, which may be before the thread is gone. */
static bool hasRobustList(int Id) {
  void *List = NULL;
  size_t Size;
  CARL_SYSCALL(get_robust_list, Id, &List, &Size);
  return List;
}

bool carlEndDeadRegions(void) {
  bool Found = false;
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next) {
    if (!carlIsInRegion(&Each->Regions) || Each == ownThread() ||
        (!hasEnded(Each) && (hasRobustList(Each->Id) || !hasRobustList(0))))
      continue;
    carlSetInRegion(&Each->Regions, false);
    Found = true;
  }
  return Found;
}

static void retireEndedThreads(void) {
  Threads.Credit += 16;
  if (Threads.Credit < Threads.Count)
    return;
  Threads.Credit = 0;
  for (struct CarlThread **Link = &Threads.List, *Each; (Each = *Link);) {
    if (!hasEnded(Each)) {
      Link = &Each->Next;
      continue;
    }
    *Link = Each->Next;
    --Threads.Count;
    carlSetInRegion(&Each->Regions, false);
    takeRest(Each);
    carlRetireRecorder(&Each->Recorder);
    carlUnmap(Each->Sizes, sizeof(*Each->Sizes));
    carlUnmap(Each, ThreadBytes);
  }
}

static void enlist(struct CarlThread *Own) {
  /* A child of vfork stands in for a thread that will outlive it. */
  bool IsGuest = CarlProcess.Id != carlProcessId();
  if (!IsGuest)
    retireEndedThreads();
  Own->Id = IsGuest ? 0 : (int)CARL_SYSCALL(gettid, 0);
  Own->Generation = Threads.Generation;
  Own->NumEarlyCalls = 0;
  Own->Locked = false;
  Own->Recorder = (struct CarlRecorder){0};
  if (Own->Sizes)
    carlRepeatSizes(Own->Sizes);
  Own->Next = Threads.List;
  __atomic_store_n(&Threads.List, Own, __ATOMIC_RELEASE);
  ++Threads.Count;
}

/* In a forked child, drops what belongs to the parent. */
static void followFork(void) {
  struct CarlThread *Own = ownThread();
  if (Threads.Generation != carlGeneration()) {
    /* Any of them may be the one that forked. */
    for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next) {
      __builtin_memset(Each->Buffer->Tags, 0, sizeof(Each->Buffer->Tags));
      __builtin_memset(Each->Spare->Tags, 0, sizeof(Each->Spare->Tags));
    }
    __builtin_memset(&Threads, 0, sizeof(Threads));
    Threads.Generation = carlGeneration();
    carlForgetRecorders();
    carlForgetOtherRegions(Own ? &Own->Regions : NULL);
    if (Own)
      startBuffer(Own, CarlBufferSize);
  }
  if (!Own || Own->Generation == Threads.Generation)
    return;
  enlist(Own);
  /* Another thread was first to notice the fork, so this one has gone on. */
  if (Local.Cursor != (uintptr_t)&Own->Buffer->Tags[CarlBufferSize])
    carlStartRecorder(&Own->Recorder, Own->Scope);
}

struct CarlThread *carlPeekThread(void) {
  struct CarlThread *Own = ownThread();
  return Own && Own->Generation != carlGeneration() ? carlGetThread() : Own;
}

struct CarlThread *carlGetThread(void) {
  struct CarlThread *Own = ownThread();
  if (!CarlProcess.Wiped || (Own && Own->Generation == carlGeneration()))
    return Own;
  carlLock();
  followFork();
  /* A signal handler may have made one since the test above. */
  Own = ownThread() ? ownThread() : carlMap(ThreadBytes);
  if (Own && !Own->Buffer) {
    Own->Buffer = bufferAt((uintptr_t)(Own + 1) + CarlBufferAlignment);
    Own->Spare = bufferAt((uintptr_t)Own->Buffer + BufferSpacing);
    Own->Buffer->Owner = Own->Spare->Owner = Own;
    /* It seems full, so that the first access starts the recorder. */
    startBuffer(Own, CarlBufferSize);
    enlist(Own);
  }
  carlUnlock();
  if (!Own)
    carlStopForMemory();
  return Own;
}

/* Follows a thread's first access, and a process's first since a dump. */
static void noteRecording(struct CarlThread *Own) {
  carlMarkPending();
  carlLock();
  CARL_STORE(CarlProcess.Wiped->Gate.Room, CarlRoomBit);
  carlOpenLive();
  if (!Own->Recorder.IsStarted) {
    carlStartRecorder(&Own->Recorder, Own->Scope);
    takeAll(Own, Own->Spare, 0, Own->NumEarlyCalls);
    if (carlKeepsOrder())
      carlCatchUp();
  }
  carlUnlock();
}

void __carl_flush(void) {
  uint64_t Mask = carlBeginQuiet();
  struct CarlThread *Own = carlGetThread();
  if (Own) {
    if (!Own->Recorder.IsStarted || !CARL_LOAD(CarlProcess.Wiped->Gate.Room))
      noteRecording(Own);
    carlAcquire(&Own->Locked);
    carlEmptyBuffer(Own);
    carlRelease(&Own->Locked);
  }
  carlEndQuiet(Mask);
}

static void writeEntry(struct CarlBuffer *Buffer, size_t Index, uint32_t Tag,
                       uint64_t Address, uint64_t Size) {
  Buffer->Addresses[Index] = Address;
  Buffer->Sizes[Index] = Size;
  __atomic_store_n(&Buffer->Tags[Index], Tag, __ATOMIC_RELEASE);
}

void carlAppendEntry(uint32_t Tag, uint64_t Address, uint64_t Size) {
  while (!carlIsStopped()) {
    uintptr_t Place = sizeof(Tag);
#ifdef __x86_64__
    __asm__ volatile("xaddq %0, %1" : "+r"(Place), "+m"(Local.Cursor));
#else
    Place = __atomic_fetch_add(&Local.Cursor, Place, __ATOMIC_RELAXED);
#endif
    if (Place & CARL_LOAD(CarlProcess.Wiped->Gate.Room)) {
      struct CarlBuffer *Buffer = bufferAt(Place);
      writeEntry(Buffer, (uint32_t *)Place - Buffer->Tags, Tag, Address, Size);
      return;
    }
    __carl_flush();
  }
}

/* Only an access may start a recorder, or open one again after a dump. */
static bool takesCalls(const struct CarlThread *Own) {
  return Own && Own->Recorder.IsStarted &&
         CARL_LOAD(CarlProcess.Wiped->Gate.Room);
}

void __carl_record_call(uint32_t Tag, uint64_t Address, uint64_t Size) {
  struct CarlThread *Own = carlGetThread();
  if (takesCalls(Own)) {
    carlAppendEntry(Tag, Address, Size);
  } else if (Own && !Own->Recorder.IsStarted) {
    Own->NumEarlyCalls += Own->NumEarlyCalls != CarlBufferSize;
    writeEntry(Own->Spare, Own->NumEarlyCalls - 1, Tag, Address, Size);
  }
}

void __carl_record_allocation(uint32_t Tag, uint64_t Address, uint64_t Size) {
  /* A failure gives 0, or from mmap -1. */
  if (Address + 1 <= 1 || !Size || carlIsStopped())
    return;
  /* Outside the region, this thread may have made its last access. */
  if (takesCalls(carlPeekThread()) &&
      (carlIsRecording() || CARL_LOAD(CarlRecorders.Count) == 1))
    carlAppendEntry(Tag, Address, Size);
  else
    carlHoldAllocation(Tag, carlUntagged(Address), Size);
}

void carlBorrowRecorders(void) {
  followFork();
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next) {
    carlAcquire(&Each->Locked);
    takeRest(Each);
  }
}

void carlReturnRecorders(void) {
  CARL_STORE(CarlProcess.Wiped->Gate.Room, 0);
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next)
    carlRelease(&Each->Locked);
}

void carlVisitThreads(CarlCellVisitor *Visit, void *Context) {
  carlVisitCells(&CarlRecorders.Retired, Visit, Context);
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next)
    if (Each->Recorder.Profiler)
      carlSummarize(Each->Recorder.Profiler, Visit, Context);
}

uint64_t carlIssuedAccesses(void) {
  uint64_t Sum = CarlRecorders.RetiredAccesses;
  for (struct CarlThread *Each = Threads.List; Each; Each = Each->Next)
    if (Each->Recorder.Profiler)
      Sum += Each->Recorder.Profiler->Filter.Levels->Clock;
  return Sum;
}

bool carlHasRecorded(void) {
  followFork();
  return CarlRecorders.Count;
}
