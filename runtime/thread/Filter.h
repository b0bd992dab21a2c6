/*===- Filter.h - The caches in front of the one under study ------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_FILTER_H
#define CARL_RUNTIME_THREAD_FILTER_H

#include "Shadow.h"
#include "carl/Format/RecorderABI.h"

/* The place of one line in a level. */
struct CarlWay {
  uint64_t Line;
  uint64_t LastUse; /* 0 while it is empty. */
  bool IsDirty;
};

struct CarlLevel {
  /* Each line's word is the address of the way that last held it, or 0. */
  struct CarlShadow Places;
  struct CarlWay *Ways; /* Set after set. */
  /* For LRU with many ways, a tree of 2 * NumWays times for each set. */
  uint64_t *Bounds;
  uint64_t NumSets;
  uint64_t NumWays;
  uint64_t Clock;
  bool IsTree;
};

struct CarlFilter {
  unsigned NumLevels; /* 0 unless filtering. */
  /* The first level's clock counts the thread's accesses. */
  struct CarlLevel Levels[CarlMaxUpperLevels];
};

/* What one access sends past the last level, in order: at most a write-back for
   each level, and the line itself. */
struct CarlOutflow {
  unsigned Count;
  uint64_t Lines[CarlMaxUpperLevels + 1];
};

/* `Filter` starts as zeros. Returns false when memory runs out. */
bool carlInitFilter(struct CarlFilter *Filter, const struct CarlUpper *Upper,
                    unsigned LineShift);
void carlFreeFilter(struct CarlFilter *Filter);

/* Simulates an access to `Line`. Returns false when memory runs out. */
bool carlFilter(struct CarlFilter *Filter, uint64_t Line, bool Dirties,
                struct CarlOutflow *Out);

#endif /* CARL_RUNTIME_THREAD_FILTER_H */
