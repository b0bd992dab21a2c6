/*===- Intervals.h - Counting one thread's reuse intervals --------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_INTERVALS_H
#define CARL_RUNTIME_THREAD_INTERVALS_H

#include "Cells.h"

enum {
  /* How many accesses wait to be counted: at most, and once some have been. */
  CarlMaxBacklog = 1 << 18,
  CarlBacklog = 1 << 10,
  /* The counters of short intervals, in all. */
  CarlMaxCounters = 1 << 22,
  CarlCountsInPatch = 16
};

/* A run starts with all but FirstBacklog zero. */
struct CarlIntervals {
  struct CarlCellTable Cells;
  /* Of the first access of the backlog. */
  uint64_t Time;
  size_t Counted, Waiting, FirstBacklog;
  /* How many more single reuses there is room for. */
  size_t Room;
  /* By slot and interval, the counts since StintStart, all of one epoch. */
  uint32_t *Short;
  size_t ShortCapacity;
  uint64_t StintStart, StintEnd;
  /* Each slot below NumRows has a row for the intervals up to MaxShort. */
  uint32_t MaxShort, NumRows;
  /* About how many of the stint's accesses had no counter. */
  uint64_t NumLong;
  /* If not, there are so few rows that all are searched for counts. */
  bool NotesPatches;
  bool IsPatchUsed[CarlMaxCounters / CarlCountsInPatch + 8];
  uint32_t Places[CarlBacklog];
  /* For each access, the word of its line's last one, or 0. */
  uint64_t Backlog[CarlMaxBacklog];
};

/* The time of the next access. */
static inline uint64_t carlClock(const struct CarlIntervals *Counts) {
  return Counts->Time + Counts->Waiting;
}

static inline size_t carlBacklogRoom(const struct CarlIntervals *Counts) {
  return (Counts->Time ? CarlBacklog : Counts->FirstBacklog) - Counts->Waiting;
}

/* Each stops the recording and returns false if it meets a limit. */
bool carlCountBacklog(struct CarlIntervals *Counts);
/* With no backlog: counts a reuse by the next access. */
bool carlCountReuse(struct CarlIntervals *Counts, uint64_t Word);

/* Visits every reuse so far, and needs no memory for that. Epochs are those of
   Cells.Doublings. */
void carlVisitIntervals(struct CarlIntervals *Counts, CarlCellVisitor *Visit,
                        void *Context);
void carlFreeIntervals(struct CarlIntervals *Counts);

#endif /* CARL_RUNTIME_THREAD_INTERVALS_H */
