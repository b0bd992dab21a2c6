/*===- Cells.h - Counts by slot, epoch and interval ---------------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_CELLS_H
#define CARL_RUNTIME_THREAD_CELLS_H

#include "../process/Module.h"

/* `Count` intervals of at most `Longest`, which fall short of it by `Slack` in
   all. In a thread's own table the epochs are those of its run so far. */
struct CarlCell {
  uint32_t Slot;
  uint32_t Epoch;
  uint64_t Longest;
  uint64_t Count;
  uint64_t Slack;
};

/* A count of one interval of one slot, in one epoch. */
struct CarlSeries {
  /* The interval times CarlTick, plus the slot. */
  uint64_t Key;
  /* The count times CarlOne, plus the epoch. */
  uint64_t Tally;
};

enum { CarlOne = 256, CarlCellBatch = 128, CarlNumHints = 1 << 15 };

/* All zero is an empty table. */
struct CarlCellTable {
  struct CarlSeries *Series;
  size_t NumSeries, SeriesCapacity;
  /* A hash table of one more than the number of each series. */
  uint32_t *Index;
  unsigned IndexBits;
  /* By slot. */
  struct CarlRow *Rows;
  size_t NumRows, RowCapacity;
  /* Of the cells that were added whole. */
  uint64_t Longest;
  struct CarlEarlier *Log;
  size_t LogUsed, LogCapacity;
  /* The log's size when its repeats were last combined. */
  size_t Combined;
  /* An epoch has 2 to this many accesses. */
  unsigned Doublings;
  /* Counts of different epochs are joined while their sum, times about the
     square root of their interval, is at most this. */
  uint64_t Lump;
  /* Finds a series that was lately added to, with no hashing. */
  struct CarlHint {
    uint32_t Check;
    uint32_t Series;
  } Hints[CarlNumHints];
  size_t BatchSize;
  struct CarlSeries Batch[CarlCellBatch];
};

typedef void CarlCellVisitor(const struct CarlCell *Cell, bool Binned,
                             void *Context);

/* These two return false when memory runs out, and then change no count. */
/* Makes room for `Count` more cells, of slots below `NumSlots`. */
bool carlReserveCells(struct CarlCellTable *Table, size_t Count,
                      size_t NumSlots);
bool carlAddCell(struct CarlCellTable *Table, const struct CarlCell *Cell,
                 bool Binned);

/* Shifts every epoch right by `Shift`, which merges neighbours. */
void carlMergeEpochs(struct CarlCellTable *Table, unsigned Shift);
/* These two need the room to have been made. */
/* Counts may wait in a batch until the table is next settled. */
void carlSettleCells(struct CarlCellTable *Table);
/* Of the `Count` accesses from `Time` on, whose lines had the `Words`, counts
   the reuses by those that have a bit in `Chosen`. A word is a time times
   CarlTick, plus the slot of the access at that time. */
void carlAddReuses(struct CarlCellTable *Table, const uint64_t *Words,
                   const uint64_t *Chosen, size_t Count, uint64_t Time);

/* May visit several cells of one slot, epoch and interval. */
void carlVisitCells(struct CarlCellTable *Table, CarlCellVisitor *Visit,
                    void *Context);
void carlFreeCells(struct CarlCellTable *Table);

#endif /* CARL_RUNTIME_THREAD_CELLS_H */
