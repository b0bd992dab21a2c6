/*===- Summary.c - A recorder's counts as cells of a profile --------------===*\
|*
|* To the reuses it adds the shadow, whose every word is an access that was
|* never reused.
|*
\*===----------------------------------------------------------------------===*/

#include "Profiler.h"

struct Summary {
  CarlCellVisitor *Visit;
  void *Context;
  const struct CarlCellTable *Cells;
  /* By epoch of the run as it is now, that of the profile. */
  unsigned Shift;
  uint8_t Epochs[CarlNumEpochs];
};

/* Adds up last accesses by slot and epoch. A cell whose place is needed is
   passed on early, which only makes the profile longer. */
enum { LastAccessBits = 12 };
static struct CarlCell LastAccesses[1 << LastAccessBits];

static uint32_t epochAt(const struct Summary *Summary, uint64_t Time) {
  return Summary->Epochs[Time >> Summary->Shift];
}

static void summarizeCell(const struct CarlCell *Cell, bool Binned,
                          void *Context) {
  struct Summary *Summary = Context;
  struct CarlCell Placed = *Cell;
  Placed.Epoch =
      epochAt(Summary, (uint64_t)Cell->Epoch << Summary->Cells->Doublings);
  Summary->Visit(&Placed, Binned, Summary->Context);
}

static void countLastAccess(uint64_t Word, void *Context) {
  struct Summary *Summary = Context;
  uint32_t Slot = Word % CarlTick,
           Epoch = epochAt(Summary, Word >> CarlSlotBits);
  uint64_t Hash = ((uint64_t)Slot * CarlNumEpochs + Epoch) * CARL_HASH_FACTOR;
  struct CarlCell *Cell = &LastAccesses[Hash >> (64 - LastAccessBits)];
  if (Cell->Slot != Slot || Cell->Epoch != Epoch) {
    if (Cell->Count)
      Summary->Visit(Cell, false, Summary->Context);
    *Cell = (struct CarlCell){.Slot = Slot, .Epoch = Epoch};
  }
  ++Cell->Count;
}

void carlSummarize(struct CarlProfiler *Profiler, CarlCellVisitor *Visit,
                   void *Context) {
  uint64_t Accesses = carlClock(&Profiler->Counts);
  if (!Accesses)
    return;
  struct Summary Summary = {Visit, Context, &Profiler->Counts.Cells,
                            carlEpochShift(Accesses)};
  for (uint64_t I = 0; I << Summary.Shift < Accesses; ++I)
    Summary.Epochs[I] =
        carlEpochOf(I << Summary.Shift, Accesses, Summary.Shift);
  carlVisitIntervals(&Profiler->Counts, summarizeCell, &Summary);
  __builtin_memset(LastAccesses, 0, sizeof(LastAccesses));
  carlVisitShadow(&Profiler->Shadow, countLastAccess, &Summary);
  for (size_t I = 0; I != 1 << LastAccessBits; ++I)
    if (LastAccesses[I].Count)
      Visit(&LastAccesses[I], false, Context);
}
