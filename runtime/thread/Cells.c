/*===- Cells.c - Counts by slot, epoch and interval -----------------------===*\
|*
|* A profile counts how often each slot (a site in a scope) had each reuse
|* interval in each epoch of the run. One hash table of all those counts would
|* be up to 128 times larger than the part in use, and would miss the
|* processor's cache at most updates.
|*
|* The counts of one interval of one slot, epoch by epoch, form a series, and
|* they nearly always arrive in the order of their epochs. So the table holds
|* only the latest count of each series, and earlier ones go to the end of a
|* log. For one series:
|*
|*   arrives        the table holds   the log holds
|*   3 in epoch 0   3 in epoch 0
|*   4 in epoch 0   7 in epoch 0
|*   2 in epoch 1   2 in epoch 1      7 in epoch 0
|*   1 in epoch 0   1 in epoch 0      7 in epoch 0, 2 in epoch 1
|*
|* The last came late, and will repeat an entry of the log. Repeats do no harm,
|* since readers add them up.
|*
|* A real program has so many series that most counts in an epoch are tiny. So
|* once the log is crowded, small counts of a series are lumped together. The
|* lump takes the epoch of one of its accesses, drawn at random, so each epoch
|* still gets its due on average. The series' totals stay exact.
|*
|* Once a slot has more than CarlMaxExactIntervals distinct intervals, it gets
|* an array of bins, which an interval's leading bits index with no hashing.
|*
|* Each combination of slot, interval and epoch takes up to 32 bytes. Bins and
|* epochs bound their number, however long the run is.
|*
\*===----------------------------------------------------------------------===*/

#include "Cells.h"
#include "../process/Process.h"

/* The latest count of a bin's series. */
struct CarlBin {
  uint64_t Tally;
  /* By how much in all its intervals exceed the least of the bin. */
  uint64_t Excess;
  /* Of the whole series. */
  uint64_t Longest;
};

struct CarlRow {
  struct CarlBin *Bins;
  uint32_t Distinct;
};

/* The key of a bin has its least interval, and its tally has TallyIsBin. */
struct CarlEarlier {
  uint64_t Key;
  uint64_t Tally;
  uint64_t Excess;
};

enum {
  TallyIsBin = CarlNumEpochs,
  CrowdedLog = 1 << 15,
  LumpsInEpoch = 16,
  BinsInOctave = 1 << (CarlBinBits - 1),
  MaxBins = (64 - CarlSlotBits - CarlBinBits + 2) * BinsInOctave
};

CARL_INLINE unsigned widthOf(uint64_t Value) {
  return 64 - __builtin_clzll(Value | 1);
}

CARL_INLINE unsigned droppedBits(uint64_t Interval) {
  return 64 - CarlBinBits - __builtin_clzll(Interval | BinsInOctave);
}

CARL_INLINE size_t binOf(uint64_t Interval) {
  unsigned Dropped = droppedBits(Interval);
  return (size_t)Dropped * BinsInOctave + (Interval >> Dropped);
}

/* How many bins of a slot may be in use. */
static size_t numBins(const struct CarlCellTable *Table, size_t Slot) {
  uint64_t Bound = (uint64_t)CarlNumEpochs << Table->Doublings;
  return Table->Rows[Slot].Bins
             ? binOf(Bound > Table->Longest ? Bound - 1 : Table->Longest) + 1
             : 0;
}

CARL_INLINE uint32_t *placeOf(const struct CarlCellTable *Table, uint64_t Key) {
  uint64_t Hash = (Key ^ Key >> CarlSlotBits << 40) * CARL_HASH_FACTOR;
  return &Table->Index[Hash >> (64 - Table->IndexBits)];
}

/* From `Place` on: the place that has `Key`, or the empty one for it. */
CARL_INLINE uint32_t *find(const struct CarlCellTable *Table, uint64_t Key,
                           uint32_t *Place) {
  while (*Place && Table->Series[*Place - 1].Key != Key)
    if (++Place == Table->Index + ((size_t)1 << Table->IndexBits))
      Place = Table->Index;
  return Place;
}

static bool growIndex(struct CarlCellTable *Table, size_t Needed) {
  enum { Ahead = 16 };
  unsigned Bits = widthOf(2 * Needed);
  uint32_t *Index = Bits < 32 ? carlMap(sizeof(*Index) << Bits) : NULL;
  if (!Index)
    return false;
  carlPreferHugePages(Index, sizeof(*Index) << Bits);
  carlUnmap(Table->Index, sizeof(*Index) << Table->IndexBits);
  Table->Index = Index;
  Table->IndexBits = Bits;
  for (size_t I = 0; I != Table->NumSeries; ++I) {
    if (I + Ahead < Table->NumSeries)
      __builtin_prefetch(placeOf(Table, Table->Series[I + Ahead].Key));
    size_t At = placeOf(Table, Table->Series[I].Key) - Index;
    while (Index[At])
      At = (At + 1) & (((size_t)1 << Bits) - 1);
    Index[At] = (uint32_t)I + 1;
  }
  return true;
}

static bool precedes(const struct CarlEarlier *A, const struct CarlEarlier *B) {
  uint8_t First = A->Tally, Second = B->Tally;
  return First != Second ? First < Second : A->Key < B->Key;
}

static void siftDown(struct CarlEarlier *Heap, size_t Size, size_t At,
                     struct CarlEarlier Moved) {
  for (size_t Child; (Child = 2 * At + 1) < Size; At = Child) {
    Child += Child + 1 < Size && precedes(&Heap[Child], &Heap[Child + 1]);
    if (!precedes(&Moved, &Heap[Child]))
      break;
    Heap[At] = Heap[Child];
  }
  Heap[At] = Moved;
}

static void combineRepeats(struct CarlCellTable *Table) {
  struct CarlEarlier *Log = Table->Log;
  for (size_t At = Table->LogUsed / 2; At--;)
    siftDown(Log, Table->LogUsed, At, Log[At]);
  for (size_t Size = Table->LogUsed; Size-- > 1;) {
    struct CarlEarlier Moved = Log[Size];
    Log[Size] = Log[0];
    siftDown(Log, Size, 0, Moved);
  }
  size_t Kept = 0;
  for (size_t I = 0; I != Table->LogUsed; ++I) {
    if (!Kept || precedes(&Log[Kept - 1], &Log[I])) {
      Log[Kept++] = Log[I];
      continue;
    }
    Log[Kept - 1].Tally += Log[I].Tally / CarlOne * CarlOne;
    Log[Kept - 1].Excess += Log[I].Excess;
  }
  Table->LogUsed = Table->Combined = Kept;
}

bool carlReserveCells(struct CarlCellTable *Table, size_t Count,
                      size_t NumSlots) {
  enum { WorthSorting = 1 << 17 };
  /* Lumps keep a thread's log small, but the sum of many threads has none. */
  if (!Table->Lump && Table->LogUsed > 2 * Table->Combined + WorthSorting)
    combineRepeats(Table);
  Count += CarlCellBatch;
  size_t Needed = Table->NumSeries + Count;
  if (!CARL_RESERVE(Table->Rows, Table->RowCapacity, NumSlots))
    return false;
  if (Table->NumRows < NumSlots)
    Table->NumRows = NumSlots;
  return CARL_RESERVE(Table->Series, Table->SeriesCapacity, Needed) &&
         CARL_RESERVE(Table->Log, Table->LogCapacity, Table->LogUsed + Count) &&
         (2 * Needed >> Table->IndexBits == 0 || growIndex(Table, Needed));
}

/* Adds a count of another epoch to a series' `Latest`, whose intervals have
   `Excess`. Returns false if that has gone to the log instead. */
CARL_INLINE bool joinEpochs(struct CarlCellTable *Table, uint64_t Key,
                            uint64_t *Latest, uint64_t Tally, uint64_t Excess,
                            bool IsBin) {
  uint64_t Held = *Latest, Together = Held / CarlOne + Tally / CarlOne;
  /* A long interval takes more of a budget, so its place matters more. */
  if (Together > Table->Lump >> widthOf(Key / CarlTick) / 2 && Held) {
    *Latest = Tally;
    Table->Log[Table->LogUsed++] =
        (struct CarlEarlier){Key, Held + (IsBin ? TallyIsBin : 0), Excess};
    if (Table->LogUsed == CrowdedLog)
      Table->Lump = (UINT64_C(1) << Table->Doublings) / LumpsInEpoch;
    return false;
  }
  uint64_t Draw = Key + Together * CARL_HASH_FACTOR;
  Draw = (Draw ^ Draw >> 32) * CARL_HASH_FACTOR;
  bool Moves = (uint64_t)((__uint128_t)Draw * Together >> 64) < Tally / CarlOne;
  *Latest = Together * CarlOne + (uint8_t)(Held ^ ((Held ^ Tally) & -Moves));
  return true;
}

CARL_INLINE bool addInEpoch(uint64_t *Latest, uint64_t Tally) {
  if ((uint8_t)*Latest != (uint8_t)Tally)
    return false;
  *Latest += Tally / CarlOne * CarlOne;
  return true;
}

/* The intervals of `Tally` fall short of `Interval` by `Slack`. */
CARL_INLINE void addToBin(struct CarlCellTable *Table, struct CarlBin *Bins,
                          uint64_t Slot, uint64_t Interval, uint64_t Tally,
                          uint64_t Slack) {
  unsigned Dropped = droppedBits(Interval);
  struct CarlBin *Bin = Bins + binOf(Interval);
  uint64_t Above = Interval & ((UINT64_C(1) << Dropped) - 1);
  Bin->Longest = Bin->Longest < Interval ? Interval : Bin->Longest;
  if (CARL_UNLIKELY(!addInEpoch(&Bin->Tally, Tally)) &&
      !joinEpochs(Table, (Interval - Above) * CarlTick + Slot, &Bin->Tally,
                  Tally, Bin->Excess, /*IsBin=*/true))
    Bin->Excess = 0;
  Bin->Excess += Tally / CarlOne * Above - Slack;
}

static bool addBins(struct CarlRow *Row) {
  if (!Row->Bins)
    Row->Bins = carlMap(MaxBins * sizeof(*Row->Bins));
  return Row->Bins;
}

CARL_INLINE struct CarlHint *hintFor(struct CarlCellTable *Table,
                                     uint64_t Key) {
  return &Table->Hints[(Key / CarlTick + Key * 0x13c7) % CarlNumHints];
}

CARL_INLINE void addToSeries(struct CarlCellTable *Table,
                             struct CarlSeries *Series, uint64_t Tally) {
  if (CARL_UNLIKELY(!addInEpoch(&Series->Tally, Tally)))
    joinEpochs(Table, Series->Key, &Series->Tally, Tally, 0, /*IsBin=*/false);
}

CARL_INLINE void addExact(struct CarlCellTable *Table, uint32_t *Place,
                          struct CarlSeries Count) {
  struct CarlRow *Row = &Table->Rows[Count.Key % CarlTick];
  Place = find(Table, Count.Key, Place);
  if (!*Place) {
    Table->Series[Table->NumSeries++] = Count;
    *Place = (uint32_t)Table->NumSeries;
    /* With no memory for bins, the slot stays exact. */
    if (Count.Key >= CarlTick && ++Row->Distinct > CarlMaxExactIntervals)
      addBins(Row);
    return;
  }
  if (Count.Tally < (uint64_t)2 * CarlOne)
    *hintFor(Table, Count.Key) = (struct CarlHint){Count.Key, *Place - 1};
  addToSeries(Table, &Table->Series[*Place - 1], Count.Tally);
}

/* Each loop fetches what the next will need. */
void carlSettleCells(struct CarlCellTable *Table) {
  uint32_t *Places[CarlCellBatch];
  size_t Size = Table->BatchSize;
  for (size_t I = 0; I != Size; ++I)
    __builtin_prefetch(Places[I] = placeOf(Table, Table->Batch[I].Key));
  for (size_t I = 0; I != Size; ++I)
    __builtin_prefetch(Table->Series + *Places[I] - 1);
  for (size_t I = 0; I != Size; ++I) {
    struct CarlSeries Count = Table->Batch[I];
    struct CarlBin *Bins = Table->Rows[Count.Key % CarlTick].Bins;
    if (Bins)
      addToBin(Table, Bins, Count.Key % CarlTick, Count.Key / CarlTick,
               Count.Tally, 0);
    else
      addExact(Table, Places[I], Count);
  }
  Table->BatchSize = 0;
}

CARL_INLINE void addReuses(struct CarlCellTable *restrict Table,
                           const uint64_t *Words, const uint64_t *Chosen,
                           size_t Count, uint64_t Time) {
  const struct CarlRow *Rows = Table->Rows;
  unsigned Shift = Table->Doublings;
  for (const uint64_t *End = Words + Count; Words < End;
       Words += 64, Time += 64) {
    for (uint64_t Bits = *Chosen++; Bits; Bits &= Bits - 1) {
      uint64_t At = __builtin_ctzll(Bits), Slot = Words[At] % CarlTick;
      uint64_t Then = Words[At] / CarlTick, Interval = Time + At - Then;
      uint64_t Tally = CarlOne + (uint8_t)(Then >> Shift);
      if (Rows[Slot].Bins) {
        addToBin(Table, Rows[Slot].Bins, Slot, Interval, Tally, 0);
        continue;
      }
      if (!Slot)
        continue;
      uint64_t Key = Interval * CarlTick + Slot;
      struct CarlHint Hint = *hintFor(Table, Key);
      if (Hint.Check == (uint32_t)Key &&
          Table->Series[Hint.Series].Key == Key) {
        addToSeries(Table, &Table->Series[Hint.Series], Tally);
        continue;
      }
      Table->Batch[Table->BatchSize++] = (struct CarlSeries){Key, Tally};
      if (Table->BatchSize == CarlCellBatch)
        carlSettleCells(Table);
    }
  }
}

CARL_AVX2 static void addReusesWithAVX2(struct CarlCellTable *Table,
                                        const uint64_t *Words,
                                        const uint64_t *Chosen, size_t Count,
                                        uint64_t Time) {
  addReuses(Table, Words, Chosen, Count, Time);
}

void carlAddReuses(struct CarlCellTable *Table, const uint64_t *Words,
                   const uint64_t *Chosen, size_t Count, uint64_t Time) {
  if (CarlProcess.HasAVX2)
    addReusesWithAVX2(Table, Words, Chosen, Count, Time);
  else
    addReuses(Table, Words, Chosen, Count, Time);
}

/* The table has room for it. */
static void addOne(struct CarlCellTable *Table, struct CarlSeries Count,
                   uint64_t Slack, bool IsBin) {
  uint64_t Slot = Count.Key % CarlTick;
  if (IsBin)
    addToBin(Table, Table->Rows[Slot].Bins, Slot, Count.Key / CarlTick,
             Count.Tally, Slack);
  else
    addExact(Table, placeOf(Table, Count.Key), Count);
}

bool carlAddCell(struct CarlCellTable *Table, const struct CarlCell *Cell,
                 bool Binned) {
  if (!carlReserveCells(Table, 1, (size_t)Cell->Slot + 1) ||
      (Binned && !addBins(&Table->Rows[Cell->Slot])))
    return false;
  if (Table->Longest < Cell->Longest)
    Table->Longest = Cell->Longest;
  addOne(Table,
         (struct CarlSeries){Cell->Longest * CarlTick + Cell->Slot,
                             Cell->Count * CarlOne + Cell->Epoch},
         Cell->Slack, Table->Rows[Cell->Slot].Bins);
  return true;
}

static uint64_t coarsen(uint64_t Tally, unsigned Shift) {
  return Tally / CarlOne * CarlOne + (Tally % CarlNumEpochs >> Shift);
}

/* Plays the log again, which then overwrites only what has been read. */
void carlMergeEpochs(struct CarlCellTable *Table, unsigned Shift) {
  enum { Ahead = 8 };
  carlSettleCells(Table);
  size_t Size = Table->LogUsed;
  Table->LogUsed = 0;
  Table->Doublings += Shift;
  Table->Lump <<= Shift;
  for (size_t I = 0; I != Table->NumSeries; ++I)
    Table->Series[I].Tally = coarsen(Table->Series[I].Tally, Shift);
  for (size_t Slot = 0; Slot != Table->NumRows; ++Slot) {
    struct CarlBin *Bin = Table->Rows[Slot].Bins;
    for (size_t Left = numBins(Table, Slot); Left--; ++Bin)
      if (Bin->Tally)
        Bin->Tally = coarsen(Bin->Tally, Shift);
  }
  for (size_t I = 0; I != Size; ++I) {
    if (I + Ahead < Size)
      __builtin_prefetch(placeOf(Table, Table->Log[I + Ahead].Key));
    struct CarlEarlier Each = Table->Log[I];
    addOne(Table, (struct CarlSeries){Each.Key, coarsen(Each.Tally, Shift)},
           -Each.Excess, Each.Tally & TallyIsBin);
  }
}

static void visitCount(const struct CarlCellTable *Table,
                       struct CarlEarlier Count, CarlCellVisitor *Visit,
                       void *Context) {
  const struct CarlBin *Bins = Table->Rows[Count.Key % CarlTick].Bins;
  uint64_t Least = Count.Key / CarlTick;
  uint64_t Longest =
      Count.Tally & TallyIsBin ? Bins[binOf(Least)].Longest : Least;
  struct CarlCell Cell = {Count.Key % CarlTick, Count.Tally % CarlNumEpochs,
                          Longest, Count.Tally / CarlOne,
                          Count.Tally / CarlOne * (Longest - Least) -
                              Count.Excess};
  Visit(&Cell, Bins, Context);
}

void carlVisitCells(struct CarlCellTable *Table, CarlCellVisitor *Visit,
                    void *Context) {
  carlSettleCells(Table);
  for (size_t I = 0; I != Table->LogUsed; ++I)
    visitCount(Table, Table->Log[I], Visit, Context);
  for (const struct CarlSeries *Each = Table->Series;
       Each != Table->Series + Table->NumSeries; ++Each)
    visitCount(Table, (struct CarlEarlier){Each->Key, Each->Tally, 0}, Visit,
               Context);
  for (size_t Slot = 0; Slot != Table->NumRows; ++Slot) {
    const struct CarlBin *Bin = Table->Rows[Slot].Bins;
    for (size_t Left = numBins(Table, Slot); Left--; ++Bin)
      if (Bin->Tally)
        visitCount(
            Table,
            (struct CarlEarlier){carlBinOf(Bin->Longest) * CarlTick + Slot,
                                 Bin->Tally + TallyIsBin, Bin->Excess},
            Visit, Context);
  }
}

void carlFreeCells(struct CarlCellTable *Table) {
  for (size_t Slot = 0; Slot != Table->NumRows; ++Slot)
    carlUnmap(Table->Rows[Slot].Bins, MaxBins * sizeof(struct CarlBin));
  carlUnmap(Table->Rows, Table->RowCapacity * sizeof(*Table->Rows));
  carlUnmap(Table->Series, Table->SeriesCapacity * sizeof(*Table->Series));
  carlUnmap(Table->Index, sizeof(*Table->Index) << Table->IndexBits);
  carlUnmap(Table->Log, Table->LogCapacity * sizeof(*Table->Log));
}
