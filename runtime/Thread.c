/*===- Thread.c - Each thread's recorder ----------------------------------===*/

#include "Thread.h"
#include "Process.h"
#include "Sampler.h"

#include <pthread.h>
#include <time.h>

static struct CarlThread Blank;
_Thread_local struct CarlThread *__carl_thread = &Blank;

static struct CarlRecorder *Recorders;
/* The sum of the threads that have ended. */
static struct CarlCellTable Retired;
static pthread_key_t ExitKey;
static bool HasExitKey;

static size_t watchedBytes(void) {
  return (size_t)1 << (32 - carlWatchShift(CarlProcess.LineShift));
}

static struct CarlRecorder *createRecorder(void) {
  struct CarlRecorder *Recorder = carlMap(sizeof(*Recorder));
  if (!Recorder || !carlInitShadow(&Recorder->Shadow, CarlProcess.LineShift)) {
    carlUnmap(Recorder, sizeof(*Recorder));
    carlStopForMemory();
    return NULL;
  }
  Recorder->Inline.Directory = Recorder->Shadow.Directory;
  if (carlIsTracing() || CarlProcess.SampleRate > 1) {
    /* With an empty directory every access takes the slow path. */
    static uint64_t **Empty;
    if (!Empty)
      Empty = carlMap(CarlDirectorySize * sizeof(*Empty));
    if (Empty)
      Recorder->Inline.Directory = Empty;
    if (CarlProcess.SampleRate > 1)
      Recorder->Inline.Watched = carlMap(watchedBytes());
    if (carlIsTracing())
      Recorder->Trace = carlCreateTrace(Recorder);
    if (!Empty || (CarlProcess.SampleRate > 1 && !Recorder->Inline.Watched) ||
        (carlIsTracing() && !Recorder->Trace))
      carlStopForMemory();
  }
  Recorder->Window = carlNextWindow(0);
  Recorder->Inline.StretchShift = CarlSlotBits;
  Recorder->Inline.ScopeKey = (uint64_t)CarlCurrentScope << CarlScopeKeyShift;
  Recorder->Next = Recorders;
  Recorders = Recorder;
  return Recorder;
}

struct CarlRecorder *carlGetRecorder(void) {
  if (__carl_thread != &Blank)
    return (struct CarlRecorder *)__carl_thread;
  struct CarlQuiet Quiet;
  carlBeginQuiet(&Quiet);
  /* A signal handler may have made one since the test above. */
  if (__carl_thread == &Blank) {
    carlLock();
    struct CarlRecorder *Recorder = createRecorder();
    carlUnlock();
    if (Recorder)
      __carl_thread = &Recorder->Inline;
    /* This may call malloc, which may be instrumented: no lock is held. */
    if (Recorder && HasExitKey)
      pthread_setspecific(ExitKey, Recorder);
  }
  carlEndQuiet(&Quiet);
  return carlPeekRecorder();
}

struct CarlRecorder *carlPeekRecorder(void) {
  return __carl_thread == &Blank ? NULL : (struct CarlRecorder *)__carl_thread;
}

struct CarlCell carlDecodeEntry(struct CarlIntervalEntry Entry,
                                size_t Position) {
  uint64_t Interval = (Entry.Key >> CarlSlotBits) + 1;
  return (struct CarlCell){(uint32_t)(Interval * CarlTick - Entry.Key),
                           (uint32_t)(Position - carlHashKey(Entry.Key)),
                           Interval, Entry.Count, 0};
}

/* Passes on a thread's cells, with epochs in place of stretches. */
struct Summary {
  CarlCellVisitor *Visit;
  void *Context;
  uint64_t Accesses;
  unsigned StretchShift;
  unsigned FinalShift;
  struct CarlCellTable LastAccesses;
  bool Failed;
};

static void summarizeCell(const struct CarlCell *Cell, bool Binned,
                          void *Context) {
  struct Summary *Summary = Context;
  uint64_t Time = (uint64_t)Cell->Epoch << Summary->StretchShift;
  /* A running thread or a signal handler may be ahead of the clock. */
  if (Time >= Summary->Accesses)
    Time = Summary->Accesses - 1;
  struct CarlCell Placed = *Cell;
  Placed.Epoch = carlEpochOf(Time, Summary->Accesses, Summary->FinalShift);
  Summary->Visit(&Placed, Binned, Summary->Context);
}

static void countLastAccess(uint64_t Word, void *Context) {
  struct Summary *Summary = Context;
  uint64_t Time = Word >> CarlSlotBits;
  if (Time >= Summary->Accesses)
    Time = Summary->Accesses - 1;
  struct CarlCell Cell = {
      Word % CarlTick,
      carlEpochOf(Time, Summary->Accesses, Summary->FinalShift), 0, 1, 0};
  Summary->Failed |= !carlAddCell(&Summary->LastAccesses, &Cell, false);
}

/* Changes nothing in the recorder, whose thread may go on. */
static bool summarize(const struct CarlRecorder *Recorder,
                      CarlCellVisitor *Visit, void *Context) {
  const struct CarlThread *Inline = &Recorder->Inline;
  uint64_t Accesses = Inline->Clock >> CarlSlotBits;
  if (!Accesses)
    return true;
  struct Summary Summary = {.Visit = Visit,
                            .Context = Context,
                            .Accesses = Accesses,
                            .StretchShift = Inline->StretchShift - CarlSlotBits,
                            .FinalShift = carlEpochShift(Accesses)};
  carlVisitCells(&Recorder->Cells, summarizeCell, &Summary);
  for (size_t I = 0; I != CarlIntervalCacheSize; ++I) {
    if (!Inline->Intervals[I].Key)
      continue;
    struct CarlCell Cell = carlDecodeEntry(Inline->Intervals[I], I);
    summarizeCell(&Cell, false, &Summary);
  }
  carlVisitShadow(&Recorder->Shadow, countLastAccess, &Summary);
  carlVisitCells(&Summary.LastAccesses, Visit, Context);
  carlFreeCells(&Summary.LastAccesses);
  return !Summary.Failed;
}

static void retireCell(const struct CarlCell *Cell, bool Binned,
                       void *Context) {
  if (!carlAddCell(&Retired, Cell, Binned))
    carlStopForMemory();
}

static void retireThread(void *Value) {
  struct CarlRecorder *Recorder = Value;
  carlLock();
  __carl_thread = &Blank;
  struct CarlRecorder **Link = &Recorders;
  while (*Link != Recorder)
    Link = &(*Link)->Next;
  *Link = Recorder->Next;
  if (Recorder->Trace)
    carlRetireTrace(Recorder->Trace);
  if (!summarize(Recorder, retireCell, NULL))
    carlStopForMemory();
  carlUnlock();
  carlFreeShadow(&Recorder->Shadow);
  carlUnmap(Recorder->Inline.Watched, watchedBytes());
  carlFreeCells(&Recorder->Cells);
  carlUnmap(Recorder, sizeof(*Recorder));
}

void carlInitThreads(void) {
  HasExitKey = pthread_key_create(&ExitKey, retireThread) == 0;
}

/* A thread may end after the library that holds the runtime is unloaded. */
__attribute__((destructor)) static void deleteExitKey(void) {
  if (HasExitKey)
    pthread_key_delete(ExitKey);
  HasExitKey = false;
}

/* The parent's memory stays mapped: its pages are shared, and other threads
   may have left their recorders half changed. */
void carlForgetThreads(void) {
  Recorders = NULL;
  Retired = (struct CarlCellTable){0};
  __carl_thread = &Blank;
  if (HasExitKey)
    pthread_setspecific(ExitKey, NULL);
}

bool carlBorrowRecorder(struct CarlRecorder *Recorder) {
  const struct timespec Pause = {0, 100000};
  for (int Tries = 0; Tries != 20000; ++Tries) {
    int Expected = CarlUnowned;
    if (__atomic_compare_exchange_n(&Recorder->Owner, &Expected,
                                    CarlOwnedByDump, false, __ATOMIC_ACQUIRE,
                                    __ATOMIC_RELAXED))
      return true;
    if (&Recorder->Inline == __carl_thread)
      break;
    nanosleep(&Pause, NULL);
  }
  return false;
}

void carlReturnRecorder(struct CarlRecorder *Recorder) {
  __atomic_store_n(&Recorder->Owner, CarlUnowned, __ATOMIC_RELEASE);
}

bool carlVisitThreads(CarlCellVisitor *Visit, void *Context) {
  carlVisitCells(&Retired, Visit, Context);
  bool Succeeded = true;
  for (struct CarlRecorder *Each = Recorders; Each; Each = Each->Next) {
    if (&Each->Inline == __carl_thread) {
      Succeeded &= summarize(Each, Visit, Context);
    } else if (carlBorrowRecorder(Each)) {
      Succeeded &= summarize(Each, Visit, Context);
      carlReturnRecorder(Each);
    } else {
      CarlProcess.Incomplete = true;
    }
  }
  return Succeeded;
}
