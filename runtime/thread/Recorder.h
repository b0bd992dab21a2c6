/*===- Recorder.h - The consumers of one thread's entries ---------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_RECORDER_H
#define CARL_RUNTIME_THREAD_RECORDER_H

#include "Profiler.h"
#include "Sizes.h"

/* All zero until the thread's first access. A live run has neither consumer. */
struct CarlRecorder {
  bool IsStarted;
  /* The thread's, among those of its process that have made accesses. */
  unsigned Number;
  struct CarlProfiler *Profiler;
  struct CarlTrace *Trace; /* Null unless tracing. */
};

/* The lock guards changes to these. */
extern struct CarlRecorders {
  /* How many have been started in this process. */
  unsigned Count;
  /* The sum of the threads that have ended, and their unfiltered accesses. */
  struct CarlCellTable Retired;
  uint64_t RetiredAccesses;
} CarlRecorders;

/* Whether what one thread did before another must be consumed before it. */
bool carlKeepsOrder(void);

/* The caller has the recorder to itself. `Sizes` may be null. */
void carlConsume(struct CarlRecorder *Recorder, struct CarlSizeTable *Sizes,
                 struct CarlEntries Entries);

/* The caller of these holds the lock. */
/* Stops the recording if memory runs out. */
void carlStartRecorder(struct CarlRecorder *Recorder, uint32_t Scope);
/* Its thread has ended, and its counts join those of the others that have. */
void carlRetireRecorder(struct CarlRecorder *Recorder);
/* In a forked child. */
void carlForgetRecorders(void);

#endif /* CARL_RUNTIME_THREAD_RECORDER_H */
