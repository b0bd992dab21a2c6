/*===- Intervals.c - Counting one thread's reuse intervals ----------------===*\
|*
|* In an irregular program, the processor cannot predict whether an interval is
|* short or where its count lies. So accesses wait in a backlog, and are counted
|* together by a few loops that have no such branch.
|*
|* Most intervals are short, and have a counter each in the row of their slot.
|* The first loop, in vector instructions, finds each access's counter, and the
|* second adds one there. If the accesses at the times 900 and 901 find the
|* words of (897, slot 5) and (20, slot 2), the first counts at interval 3 of
|* row 5. The second is long, and the last loop passes it to the table of cells.
|*
|* A row has 256 counters. If a program has few slots and many longer intervals,
|* as numerical loops do, its rows grow with the epochs up to 32,768.
|*
|* The counters know no epoch, so they are moved to that table whenever one
|* ends. Epochs are short while a run is, so the first backlog is long.
|*
\*===----------------------------------------------------------------------===*/

#include "Intervals.h"
#include "../process/Switch.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* A stint is an epoch, or as much of one as cannot overflow a counter. */
enum { MaxStintShift = 30, NarrowRow = 256, WideRow = 1 << 15, FewSlots = 120 };

static bool reserve(struct CarlIntervals *Counts, size_t Count) {
  return carlReserveCells(&Counts->Cells, Count, carlNumSlots());
}

/* The gap keeps the starts of the rows in different sets of a cache. */
static uint32_t rowLength(const struct CarlIntervals *Counts) {
  return Counts->MaxShort + CarlCountsInPatch;
}

static size_t numCounters(const struct CarlIntervals *Counts) {
  return carlMin(Counts->Cells.NumRows, Counts->NumRows) * rowLength(Counts);
}

static struct CarlCell shortCell(const struct CarlIntervals *Counts,
                                 uint32_t Place) {
  return (struct CarlCell){
      Place / rowLength(Counts), Counts->StintStart >> Counts->Cells.Doublings,
      Place % rowLength(Counts) + 1, Counts->Short[Place], 0};
}

/* The first patch from `Patch` on that has counts, or SIZE_MAX. */
static size_t nextPatch(const struct CarlIntervals *Counts, size_t Patch) {
  size_t End =
      carlMin(numCounters(Counts), Counts->ShortCapacity) / CarlCountsInPatch;
  for (uint64_t Some; Patch < End; ++Patch) {
    if (Counts->NotesPatches) {
      __builtin_memcpy(&Some, &Counts->IsPatchUsed[Patch], sizeof(Some));
      if (!Some)
        Patch += sizeof(Some) - 1;
      else if (Counts->IsPatchUsed[Patch])
        return Patch;
      continue;
    }
    uint32_t Any = 0;
    for (size_t I = 0; I != CarlCountsInPatch; ++I)
      Any |= Counts->Short[Patch * CarlCountsInPatch + I];
    if (Any)
      return Patch;
  }
  return SIZE_MAX;
}

/* Row 0 takes the long intervals' increments, and is never read. */
static size_t firstPatch(const struct CarlIntervals *Counts) {
  return rowLength(Counts) / CarlCountsInPatch;
}

static bool startStint(struct CarlIntervals *Counts, uint64_t Time) {
  struct CarlCellTable *Cells = &Counts->Cells;
  for (size_t Patch = firstPatch(Counts);
       (Patch = nextPatch(Counts, Patch)) != SIZE_MAX;) {
    if (Cells->BatchSize >= CarlCellBatch - CarlCountsInPatch)
      carlSettleCells(Cells);
    if (!Cells->BatchSize && !reserve(Counts, 0))
      return false;
    uint32_t *Short = &Counts->Short[Patch * CarlCountsInPatch];
    struct CarlCell First = shortCell(Counts, Patch * CarlCountsInPatch);
    size_t Size = Cells->BatchSize;
    for (size_t I = 0; I != CarlCountsInPatch; ++I) {
      Cells->Batch[Size] =
          (struct CarlSeries){(First.Longest + I) * CarlTick + First.Slot,
                              (uint64_t)Short[I] * CarlOne + First.Epoch};
      Size += Short[I] != 0;
    }
    __builtin_memset(Short, 0, CarlCountsInPatch * sizeof(*Short));
    Cells->BatchSize = Size;
    Counts->IsPatchUsed[Patch++] = false;
  }
  unsigned Shift = carlMin(Cells->Doublings, MaxStintShift);
  bool IsWide = carlNumSlots() <= FewSlots &&
                (Counts->MaxShort > NarrowRow ||
                 Counts->NumLong > (Time - Counts->StintStart) / 8);
  Counts->MaxShort = IsWide && (1 << Shift) / 8 > NarrowRow
                         ? carlMin((1 << Shift) / 8, WideRow)
                         : NarrowRow;
  Counts->NumRows = CarlMaxCounters / rowLength(Counts);
  Counts->NumLong = 0;
  Counts->StintStart = Time;
  Counts->StintEnd = ((Time >> Shift) + 1) << Shift;
  Counts->NotesPatches = (uint64_t)carlNumSlots() * rowLength(Counts) >> Shift;
  return true;
}

/* Makes epochs long enough for CarlNumEpochs of them to reach `Clock`. */
static bool reach(struct CarlIntervals *Counts, uint64_t Clock) {
  if (Clock >> Counts->Cells.Doublings < CarlNumEpochs)
    return true;
  if (Clock >> (64 - CarlSlotBits)) {
    carlStop("a thread made more than 2^42 accesses");
    return false;
  }
  carlMergeEpochs(&Counts->Cells,
                  carlEpochShift(Clock + 1) - Counts->Cells.Doublings);
  return true;
}

/* Sets the places of up to 64 accesses from `Time` on, and returns a bit for
   each whose interval is over `Most`, or that has no counter. */
CARL_INLINE uint64_t findPlaces(const struct CarlIntervals *Counts,
                                const uint64_t *Words, size_t Count,
                                uint64_t Time, uint32_t Most,
                                uint32_t *restrict Places) {
  uint64_t Long = 0;
  for (size_t I = 0; I != Count; ++I) {
    uint64_t Column = Time + I - Words[I] / CarlTick - 1;
    uint32_t Slot = Words[I] % CarlTick;
    uint64_t IsLong = (Column >= Most) | (Slot >= Counts->NumRows);
    Places[I] = IsLong ? I : Slot * rowLength(Counts) + Column;
    Long |= IsLong << I;
  }
  return Long;
}

CARL_AVX2 static inline uint64_t
find64Places(const struct CarlIntervals *Counts, const uint64_t *Words,
             uint64_t Time, uint32_t Most, uint32_t *restrict Places) {
#ifdef __x86_64__
  /* Eight at a time, with the halves of their differences in two vectors. */
  typedef uint32_t Halves __attribute__((vector_size(32), aligned(4)));
  typedef int32_t Signed __attribute__((vector_size(32)));
  typedef uint64_t Wholes __attribute__((vector_size(32), aligned(8)));
  Wholes Now = ((Wholes){0, 1, 2, 3} + Time) * CarlTick;
  uint64_t Short = 0;
#pragma GCC unroll 8
  for (unsigned I = 0; I != 64; I += 8, Now += (uint64_t)8 * CarlTick) {
    __m256 First = (__m256)(Now - *(const Wholes *)&Words[I]);
    __m256 Second =
        (__m256)(Now + (uint64_t)4 * CarlTick - *(const Wholes *)&Words[I + 4]);
    Halves Low = (Halves)_mm256_shuffle_ps(First, Second, 0x88);
    Halves High = (Halves)_mm256_min_epu32(
        (__m256i)_mm256_shuffle_ps(First, Second, 0xdd),
        _mm256_set1_epi32(WideRow));
    Halves Slot = -Low % CarlTick;
    Halves Column = High << (32 - CarlSlotBits) | Low / CarlTick;
    Halves IsShort = (Halves)(((Signed)Column < (int32_t)Most) &
                              ((Signed)Slot < (int32_t)Counts->NumRows));
    /* Only the bits must be put back in order. */
    *(Halves *)&Places[I] = ((Slot * rowLength(Counts) + Column) & IsShort) |
                            ((Halves){0, 1, 2, 3, 4, 5, 6, 7} & ~IsShort);
    Short |= (uint64_t)_mm256_movemask_ps(
                 (__m256)_mm256_permute4x64_pd((__m256d)IsShort, 0xd8))
             << I;
  }
  return ~Short;
#else
  return findPlaces(Counts, Words, 64, Time, Most, Places);
#endif
}

/* Counts the next accesses of the backlog, which lie in one stint. */
CARL_INLINE void countSome(struct CarlIntervals *Counts, size_t Count,
                           bool HasAVX2) {
  const uint64_t *Words = Counts->Backlog + Counts->Counted;
  uint64_t Time = Counts->Time + Counts->Counted, Long[CarlBacklog / 64];
  uint32_t *Places = Counts->Places;
  for (size_t I = 0; I < Count; I += 64) {
    size_t Some = carlMin(64, Count - I);
    /* An interval that began before the stint belongs to another epoch. */
    uint32_t Most = carlMin(Counts->MaxShort, Time + I - Counts->StintStart);
    Long[I / 64] =
        HasAVX2 && Some == 64
            ? find64Places(Counts, Words + I, Time + I, Most, Places + I)
            : findPlaces(Counts, Words + I, Some, Time + I, Most, Places + I);
    Counts->NumLong += 64 * (Long[I / 64] >> (Time + I) / 64 % 61 & 1);
  }

  uint32_t *Short = Counts->Short;
#pragma GCC unroll 8
  for (size_t I = 0; I != Count; ++I)
    ++Short[Places[I]];
  if (Counts->NotesPatches) {
#pragma GCC unroll 8
    for (size_t I = 0; I != Count; ++I)
      Counts->IsPatchUsed[Places[I] / CarlCountsInPatch] = true;
  }
  carlAddReuses(&Counts->Cells, Words, Long, Count, Time);
}

CARL_AVX2 static void countSomeWithAVX2(struct CarlIntervals *Counts,
                                        size_t Count) {
  countSome(Counts, Count, /*HasAVX2=*/true);
}

/* Returns false when memory runs out. */
static bool countWaiting(struct CarlIntervals *Counts) {
  while (Counts->Counted != Counts->Waiting) {
    uint64_t Time = Counts->Time + Counts->Counted;
    if ((Time >= Counts->StintEnd && !startStint(Counts, Time)) ||
        !reserve(Counts, CarlBacklog) ||
        !CARL_RESERVE(Counts->Short, Counts->ShortCapacity,
                      numCounters(Counts)))
      return false;
    size_t Count = carlMin(
        carlMin(Counts->Waiting - Counts->Counted, Counts->StintEnd - Time),
        CarlBacklog);
    if (CarlProcess.HasAVX2)
      countSomeWithAVX2(Counts, Count);
    else
      countSome(Counts, Count, /*HasAVX2=*/false);
    Counts->Counted += Count;
  }
  Counts->Time += Counts->Waiting;
  Counts->Counted = Counts->Waiting = 0;
  return true;
}

bool carlCountBacklog(struct CarlIntervals *Counts) {
  if (!reach(Counts, carlClock(Counts) - 1))
    return false;
  if (countWaiting(Counts))
    return true;
  carlStopForMemory();
  return false;
}

bool carlCountReuse(struct CarlIntervals *Counts, uint64_t Word) {
  if (!reach(Counts, Counts->Time))
    return false;
  struct CarlCellTable *Cells = &Counts->Cells;
  if (!Counts->Room || Word % CarlTick >= Cells->NumRows) {
    if (!reserve(Counts, CarlBacklog)) {
      carlStopForMemory();
      return false;
    }
    Counts->Room = CarlBacklog;
  }
  --Counts->Room;
  const uint64_t Chosen = 1;
  carlAddReuses(Cells, &Word, &Chosen, 1, Counts->Time);
  return true;
}

void carlVisitIntervals(struct CarlIntervals *Counts, CarlCellVisitor *Visit,
                        void *Context) {
  if (Counts->Waiting && reach(Counts, carlClock(Counts) - 1))
    countWaiting(Counts);
  carlVisitCells(&Counts->Cells, Visit, Context);
  for (size_t Patch = firstPatch(Counts);
       (Patch = nextPatch(Counts, Patch)) != SIZE_MAX; ++Patch)
    for (size_t I = 0; I != CarlCountsInPatch; ++I) {
      struct CarlCell Cell = shortCell(Counts, Patch * CarlCountsInPatch + I);
      if (Cell.Count)
        Visit(&Cell, false, Context);
    }
  /* What there was no memory to count goes out one by one. */
  for (size_t I = Counts->Counted; I != Counts->Waiting; ++I)
    if (Counts->Backlog[I]) {
      uint64_t Then = Counts->Backlog[I] / CarlTick;
      struct CarlCell Cell = {Counts->Backlog[I] % CarlTick,
                              Then >> Counts->Cells.Doublings,
                              Counts->Time + I - Then, 1, 0};
      Visit(&Cell, false, Context);
    }
}

void carlFreeIntervals(struct CarlIntervals *Counts) {
  carlFreeCells(&Counts->Cells);
  carlUnmap(Counts->Short, Counts->ShortCapacity * sizeof(*Counts->Short));
}
