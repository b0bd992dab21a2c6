/*===- Sizes.h - The sizes that each function last had ------------*- C -*-===*\
|*
|* A function may get its sizes before the region starts, when its thread has no
|* trace yet, or before a fork, whose child starts another. So each thread keeps
|* the latest sizes apart from its recorder, and notes which have changed. Its
|* trace takes those just before the next access.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_SIZES_H
#define CARL_RUNTIME_THREAD_SIZES_H

#include "../system/System.h"
#include "carl/Format/TraceFormat.h"

enum { CarlMaxSizedFunctions = 1 << 16 };

struct CarlSizes {
  uint64_t Key;
  bool IsChanged;
  struct CarlSizes *NextChanged;
  uint32_t Count;
  int32_t Values[CarlMaxTracedSizes];
};

/* All zero is empty. */
struct CarlSizeTable {
  struct CarlSizes *Changed;
  uint32_t NumEntries;
  /* A hash table of one more than the number of each entry. */
  uint32_t Buckets[2 * CarlMaxSizedFunctions];
  struct CarlSizes Entries[CarlMaxSizedFunctions];
};

/* The entry for a function, or null. */
struct CarlSizes *carlFindSizes(struct CarlSizeTable *Table, uint64_t Key);
/* `Count` is from 1 to CarlMaxTracedSizes. False if the table is full. */
bool carlSetSizes(struct CarlSizeTable *Table, uint64_t Key,
                  const int32_t *Values, uint32_t Count);
/* Marks every entry as changed, for a new trace. */
void carlRepeatSizes(struct CarlSizeTable *Table);
/* An entry that has changed since it was last taken, or null. */
const struct CarlSizes *carlTakeSizes(struct CarlSizeTable *Table);

#endif /* CARL_RUNTIME_THREAD_SIZES_H */
