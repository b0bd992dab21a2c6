/*===- Cells.c - Counts by slot, epoch and interval -----------------------===*\
|*
|* An open-addressed hash table. Beside the counts it holds one marker for each
|* distinct interval of a slot, to tell when the slot has too many. From then on
|* the slot's cells are keyed by bin, and its older, exact cells join their bins
|* when the table is next rebuilt.
|*
\*===----------------------------------------------------------------------===*/

#include "Cells.h"

enum { MarkerEpoch = CarlNumEpochs, FirstCapacity = 1024 };

static const size_t DistinctBytes = CarlTick * sizeof(uint16_t);

static bool isBinned(const struct CarlCellTable *Table, uint32_t Slot) {
  return Table->Distinct[Slot] > CarlMaxExactIntervals;
}

/* The matching cell, or the empty one where it belongs. */
static struct CarlCell *find(const struct CarlCellTable *Table, uint32_t Slot,
                             uint32_t Epoch, uint64_t Interval) {
  bool Binned = isBinned(Table, Slot);
  uint64_t Key = Binned ? carlBinOf(Interval) : Interval;
  uint64_t Hash = ((Key << CarlSlotBits) + Slot) * CARL_INTERVAL_HASH_FACTOR;
  Hash = (Hash ^ (Hash >> 32) ^ Epoch) * CARL_INTERVAL_HASH_FACTOR;
  for (size_t I = Hash >> 32;; ++I) {
    struct CarlCell *Cell = &Table->Cells[I & (Table->Capacity - 1)];
    if (!Cell->Slot)
      return Cell;
    if (Cell->Slot == Slot && Cell->Epoch == Epoch &&
        (Binned ? carlBinOf(Cell->Longest) : Cell->Longest) == Key)
      return Cell;
  }
}

/* Returns whether the cell is new. The table has room for it. */
static bool insert(struct CarlCellTable *Table, const struct CarlCell *Cell) {
  struct CarlCell *To = find(Table, Cell->Slot, Cell->Epoch, Cell->Longest);
  if (!To->Slot) {
    *To = *Cell;
    ++Table->Used;
    return true;
  }
  if (Cell->Longest > To->Longest) {
    To->Slack += To->Count * (Cell->Longest - To->Longest);
    To->Longest = Cell->Longest;
  }
  To->Slack += Cell->Slack + Cell->Count * (To->Longest - Cell->Longest);
  To->Count += Cell->Count;
  return false;
}

static bool rebuild(struct CarlCellTable *Table, size_t Capacity,
                    unsigned EpochShift) {
  struct CarlCellTable New = {carlMap(Capacity * sizeof(struct CarlCell)),
                              Capacity, 0, Table->Distinct};
  if (!New.Cells)
    return false;
  /* A signal handler that dumps the profile must see one table or the other. */
  struct CarlQuiet Quiet;
  carlBeginQuiet(&Quiet);
  for (size_t I = 0; I != Table->Capacity; ++I) {
    struct CarlCell Cell = Table->Cells[I];
    if (!Cell.Slot || (Cell.Epoch == MarkerEpoch && isBinned(&New, Cell.Slot)))
      continue;
    if (Cell.Epoch != MarkerEpoch)
      Cell.Epoch >>= EpochShift;
    insert(&New, &Cell);
  }
  carlUnmap(Table->Cells, Table->Capacity * sizeof(struct CarlCell));
  *Table = New;
  carlEndQuiet(&Quiet);
  return true;
}

static bool makeRoom(struct CarlCellTable *Table) {
  if (Table->Used < Table->Capacity / 4 * 3)
    return true;
  if (!Table->Distinct)
    Table->Distinct = carlMap(DistinctBytes);
  return Table->Distinct &&
         rebuild(Table, Table->Capacity ? 2 * Table->Capacity : FirstCapacity,
                 0);
}

bool carlAddCell(struct CarlCellTable *Table, const struct CarlCell *Cell,
                 bool Binned) {
  if (!makeRoom(Table))
    return false;
  if (Binned)
    Table->Distinct[Cell->Slot] = CarlMaxExactIntervals + 1;
  if (insert(Table, Cell) && Cell->Longest && !isBinned(Table, Cell->Slot)) {
    struct CarlCell Marker = {Cell->Slot, MarkerEpoch, Cell->Longest, 0, 0};
    Table->Distinct[Cell->Slot] += insert(Table, &Marker);
  }
  return true;
}

bool carlMergeEpochs(struct CarlCellTable *Table, unsigned Shift) {
  return !Table->Used ||
         rebuild(Table, Table->Capacity, Shift < 31 ? Shift : 31);
}

void carlVisitCells(const struct CarlCellTable *Table, CarlCellVisitor *Visit,
                    void *Context) {
  for (size_t I = 0; I != Table->Capacity; ++I) {
    const struct CarlCell *Cell = &Table->Cells[I];
    if (Cell->Count)
      Visit(Cell, isBinned(Table, Cell->Slot), Context);
  }
}

void carlFreeCells(struct CarlCellTable *Table) {
  carlUnmap(Table->Cells, Table->Capacity * sizeof(struct CarlCell));
  carlUnmap(Table->Distinct, DistinctBytes);
  *Table = (struct CarlCellTable){0};
}
