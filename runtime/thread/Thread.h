/*===- Thread.h - Each thread's buffer ----------------------------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_THREAD_H
#define CARL_RUNTIME_THREAD_THREAD_H

#include "../process/Switch.h"
#include "Recorder.h"

struct CarlThread {
  /* The process's lock guards these three. */
  struct CarlThread *Next;
  uint32_t Generation;
  int Id; /* The kernel's, or 0 if it is not known. */
  struct CarlRegions Regions;
  /* Where its stack was when it last told of the region. */
  uintptr_t LastStack;
  /* The last that it entered, which its consumers may not have reached. */
  uint32_t Scope;
  /* How many calls wait in the spare buffer for its first access. */
  size_t NumEarlyCalls;
  /* Guards all below. Whoever takes both takes the process's lock first. */
  bool Locked;
  struct CarlBuffer *Buffer, *Spare;
  /* The buffer's entries before this have been consumed. */
  size_t First;
  struct CarlSizeTable *Sizes; /* Null until it has had any. */
  struct CarlRecorder Recorder;
};

intptr_t carlCursorOffset(void);

/* The calling thread's state, or null when memory runs out. */
struct CarlThread *carlGetThread(void);
/* The same, or null if it has none yet. */
struct CarlThread *carlPeekThread(void);

/* Does for the calling thread what instrumented code does. */
void carlAppendEntry(uint32_t Tag, uint64_t Address, uint64_t Size);
/* Consumes the calling thread's entries. The caller holds its lock. */
void carlEmptyBuffer(struct CarlThread *Own);

/* The caller of these holds the process's lock. */
/* Consumes what the other threads have appended. */
void carlCatchUp(void);
/* Ends the regions of threads that have ended. False if there were none. */
bool carlEndDeadRegions(void);
/* Consumes all that has been appended, and keeps every thread from consuming
   more until the recorders are returned. */
void carlBorrowRecorders(void);
void carlReturnRecorders(void);
/* Visits the cells of the borrowed recorders and of threads that have ended. */
void carlVisitThreads(CarlCellVisitor *Visit, void *Context);
/* When filtering, the accesses that those same threads made. */
uint64_t carlIssuedAccesses(void);
/* Whether any thread of this process has made an access. */
bool carlHasRecorded(void);

#endif /* CARL_RUNTIME_THREAD_THREAD_H */
