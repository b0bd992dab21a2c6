/*===- Profiler.h - Making a profile of one thread's entries ------*- C -*-===*\
|*
|* A thread is modelled as having a private cache: it has its own clock and its
|* own shadow, and sees none of the other threads' accesses.
|*
|* A pointer's top byte is ignored, since AArch64 programs may keep a tag there.
|* A signal handler's accesses are recorded too, and may shift the intervals of
|* the few that it interrupts.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_PROFILER_H
#define CARL_RUNTIME_THREAD_PROFILER_H

#include "Entries.h"
#include "Filter.h"
#include "Intervals.h"

/* How many entries are prepared at a time. */
enum { CarlStride = 512 };

struct CarlProfiler {
  struct CarlShadow Shadow;
  struct CarlFilter Filter;
  uint32_t Scope;
  struct CarlSlotMap *Map;
  /* Null unless sampling. Each byte counts the lines, of those that share it,
     that await their reuse. A count that reaches the maximum stays there.
     The last byte is for no line, and is never zero. */
  uint8_t *Watched;
  /* When the current or next window of samples starts. */
  uint64_t Window;
  uint64_t SamplerNumber;
  /* For each of those: its site, or 0 unless it is an access to one line, and
     that line's leaf and place in the shadow, and its place in Watched. */
  __attribute__((aligned(64))) uint32_t Sites[CarlStride + 16];
  uint32_t Leaves[CarlStride + 16], Places[CarlStride + 16];
  uint32_t Watches[CarlStride];
  struct CarlIntervals Counts;
};

/* Returns null when memory runs out. The caller holds the process's lock. */
struct CarlProfiler *carlCreateProfiler(void);
void carlFreeProfiler(struct CarlProfiler *Profiler);

void carlProfile(struct CarlProfiler *Profiler, struct CarlEntries Entries);
/* Visits all that it has recorded, by epoch of the profile. Needs no memory,
   and the thread may go on. The caller holds the process's lock. */
void carlSummarize(struct CarlProfiler *Profiler, CarlCellVisitor *Visit,
                   void *Context);

#endif /* CARL_RUNTIME_THREAD_PROFILER_H */
