/*===- Thread.h - Each thread's recorder --------------------------*- C -*-===*\
|*
|* A thread is modelled as having a private cache: it has its own clock and its
|* own shadow, and sees none of the other threads' accesses.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_H
#define CARL_RUNTIME_THREAD_H

#include "Cells.h"
#include "Shadow.h"
#include "Trace.h"

enum CarlOwner { CarlUnowned, CarlOwnedByThread, CarlOwnedByDump };

enum { CarlMaxDeferred = 4096 };

/* An access by a signal handler that interrupted the slow path. */
struct CarlDeferred {
  uint64_t Slot;
  uint64_t Address;
  uint64_t Size;
};

struct CarlRecorder {
  struct CarlThread Inline; /* First, so that __carl_thread points here. */
  struct CarlRecorder *Next;
  /* An enum CarlOwner. Guards all below, which the fast path never touches. */
  int Owner;
  struct CarlShadow Shadow;
  struct CarlCellTable Cells;
  struct CarlTrace *Trace; /* Null unless tracing. */
  uint64_t Window; /* When the current or next window of samples starts. */
  uint32_t NumDeferred;
  struct CarlDeferred Deferred[CarlMaxDeferred];
};

/* The calling thread's recorder, or null when memory runs out. */
struct CarlRecorder *carlGetRecorder(void);

/* The same, or null if it has none yet. */
struct CarlRecorder *carlPeekRecorder(void);

extern _Thread_local uint32_t CarlCurrentScope
    __attribute__((tls_model("initial-exec")));

/* A thread owns its recorder during the slow path. Acquiring fails in a signal
   handler that interrupted that. Releasing records the accesses of such
   handlers, and returns the new clock. */
bool carlAcquire(struct CarlRecorder *Recorder);
uint64_t carlRelease(struct CarlRecorder *Recorder, uint64_t Clock);

/* The cell that an entry of the interval cache stands for. */
struct CarlCell carlDecodeEntry(struct CarlIntervalEntry Entry,
                                size_t Position);

static inline size_t carlHashKey(uint64_t Key) {
  return Key * CARL_INTERVAL_HASH_FACTOR >> (64 - CarlIntervalHashBits);
}

/* The caller of these holds the lock. */
void carlInitThreads(void);
void carlForgetThreads(void);
/* Keeps a recorder's thread out of the slow path until it is returned. Fails if
   a signal handler holds the thread in there. */
bool carlBorrowRecorder(struct CarlRecorder *Recorder);
void carlReturnRecorder(struct CarlRecorder *Recorder);
/* Visits all that any thread has recorded, by epoch of the profile. Returns
   false when memory runs out. */
bool carlVisitThreads(CarlCellVisitor *Visit, void *Context);

#endif /* CARL_RUNTIME_THREAD_H */
