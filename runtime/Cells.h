/*===- Cells.h - Counts by slot, epoch and interval ---------------*- C -*-===*/

#ifndef CARL_RUNTIME_CELLS_H
#define CARL_RUNTIME_CELLS_H

#include "System.h"
#include "carl/Format/RecorderABI.h"

/* `Count` intervals of at most `Longest`, which fall short of it by `Slack` in
   all. In a thread's own table `Epoch` is a stretch of that thread's run. */
struct CarlCell {
  uint32_t Slot;
  uint32_t Epoch;
  uint64_t Longest;
  uint64_t Count;
  uint64_t Slack;
};

/* All zero is an empty table. */
struct CarlCellTable {
  struct CarlCell *Cells;
  size_t Capacity;
  size_t Used;
  /* By slot, the number of distinct intervals, up to one past the limit. */
  uint16_t *Distinct;
};

typedef void CarlCellVisitor(const struct CarlCell *Cell, bool Binned,
                             void *Context);

/* Each returns false when memory runs out, and leaves the table usable. */
bool carlAddCell(struct CarlCellTable *Table, const struct CarlCell *Cell,
                 bool Binned);
/* Shifts every epoch right by `Shift`, which merges neighbours. */
bool carlMergeEpochs(struct CarlCellTable *Table, unsigned Shift);

void carlVisitCells(const struct CarlCellTable *Table, CarlCellVisitor *Visit,
                    void *Context);
void carlFreeCells(struct CarlCellTable *Table);

#endif /* CARL_RUNTIME_CELLS_H */
