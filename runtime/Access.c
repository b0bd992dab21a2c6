/*===- Access.c - The recorder's slow path --------------------------------===*\
|*
|* Takes the accesses that inline code cannot: the first touch of a line, an
|* interval that is not in the cache, and anything that spans several lines.
|*
\*===----------------------------------------------------------------------===*/

#include "Process.h"
#include "Sampler.h"
#include "Thread.h"

#include <sched.h>

/* Leaves the clock room to double before the slow path next looks at it. */
static const uint64_t MaxAccesses = UINT64_C(1) << (63 - CarlSlotBits);

static void evict(struct CarlRecorder *Recorder, size_t Position) {
  struct CarlIntervalEntry *Entry = &Recorder->Inline.Intervals[Position];
  uint64_t Key = Entry->Key;
  if (!Key)
    return;
  /* A signal handler must not add to the count after it is read. */
  Entry->Key = 0;
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  struct CarlCell Cell =
      carlDecodeEntry((struct CarlIntervalEntry){Key, Entry->Count}, Position);
  if (!carlAddCell(&Recorder->Cells, &Cell, false))
    carlStopForMemory();
}

/* Makes stretches long enough for CarlNumEpochs of them to reach `Clock`. */
static bool lengthenStretches(struct CarlRecorder *Recorder, uint64_t Clock) {
  uint64_t Time = Clock >> CarlSlotBits;
  if (Time >= MaxAccesses) {
    carlStop("a thread made more than 2^42 accesses");
    return false;
  }
  struct CarlQuiet Quiet;
  carlBeginQuiet(&Quiet);
  for (size_t I = 0; I != CarlIntervalCacheSize; ++I)
    evict(Recorder, I);
  unsigned Shift = carlEpochShift(Time + 1) + CarlSlotBits;
  bool Merged =
      carlMergeEpochs(&Recorder->Cells, Shift - Recorder->Inline.StretchShift);
  if (Merged)
    Recorder->Inline.StretchShift = Shift;
  else
    carlStopForMemory();
  carlEndQuiet(&Quiet);
  return Merged;
}

static void countReuse(struct CarlRecorder *Recorder, uint64_t Clock,
                       uint64_t Old) {
  /* A signal handler's accesses may be ahead of the interrupted code's clock.
     They then count as reused at once. */
  if (Old > Clock)
    Old = (Clock ? Clock - CarlTick : 0) + Old % CarlTick;
  uint64_t Key = Old < Clock ? Clock - Old : CarlTick - Old;
  size_t Position = carlHashKey(Key) + (Old >> Recorder->Inline.StretchShift);
  struct CarlIntervalEntry *Entry = &Recorder->Inline.Intervals[Position];
  if (Entry->Key == Key) {
    ++Entry->Count;
    return;
  }
  evict(Recorder, Position);
  Entry->Count = 1;
  __atomic_signal_fence(__ATOMIC_SEQ_CST);
  Entry->Key = Key;
}

static void sample(struct CarlRecorder *Recorder, uint64_t Clock, uint64_t Slot,
                   uint64_t Line) {
  uint64_t Time = Clock >> CarlSlotBits;
  if (Time >= Recorder->Window + CarlWindowLength)
    Recorder->Window = carlNextWindow(Time);
  if (!Recorder->Trace)
    Recorder->Inline.Horizon = Recorder->Window << CarlSlotBits;
  bool IsSampled = Time >= Recorder->Window;
  uint8_t *Watchers = carlWatchCount(&Recorder->Inline, Line);
  if (!IsSampled && !*Watchers)
    return;
  uint64_t *Word = carlShadowOf(&Recorder->Shadow, Line);
  if (!Word) {
    carlStopForMemory();
    return;
  }
  if (*Word)
    countReuse(Recorder, Clock, *Word);
  if (*Watchers != UINT8_MAX)
    *Watchers += IsSampled - (*Word != 0);
  *Word = IsSampled ? Clock + Slot : 0;
}

static uint64_t touch(struct CarlRecorder *Recorder, uint64_t Clock,
                      uint64_t Slot, uint64_t Line) {
  if (Clock >> Recorder->Inline.StretchShift >= CarlNumEpochs &&
      !lengthenStretches(Recorder, Clock))
    return Clock;
  if (Recorder->Inline.Watched) {
    sample(Recorder, Clock, Slot, Line);
    return Clock + CarlTick;
  }
  uint64_t *Word = carlShadowOf(&Recorder->Shadow, Line);
  if (!Word) {
    carlStopForMemory();
    return Clock;
  }
  if (*Word)
    countReuse(Recorder, Clock, *Word);
  *Word = Clock + Slot;
  return Clock + CarlTick;
}

static uint64_t touchRange(struct CarlRecorder *Recorder, uint64_t Clock,
                           uint64_t Slot, uint64_t Address, uint64_t Size) {
  if (Recorder->Trace)
    carlTraceAccess(Recorder->Trace, Slot, Address, Size);
  unsigned Shift = Recorder->Shadow.LineShift;
  uint64_t Last = (Address + Size - 1) >> Shift;
  for (uint64_t Line = Address >> Shift; Line <= Last && !CarlProcess.Stopped;
       ++Line)
    Clock = touch(Recorder, Clock, Slot, Line);
  return Clock;
}

bool carlAcquire(struct CarlRecorder *Recorder) {
  for (;;) {
    int Owner = CarlUnowned;
    if (__atomic_compare_exchange_n(&Recorder->Owner, &Owner, CarlOwnedByThread,
                                    false, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
      return true;
    if (Owner == CarlOwnedByThread)
      return false;
    sched_yield();
  }
}

static void defer(struct CarlRecorder *Recorder, struct CarlDeferred Access) {
  uint32_t Index =
      __atomic_fetch_add(&Recorder->NumDeferred, 1, __ATOMIC_RELAXED);
  if (Index < CarlMaxDeferred)
    Recorder->Deferred[Index] = Access;
  else
    carlStop("a signal handler ran for too long inside the recorder");
}

uint64_t carlRelease(struct CarlRecorder *Recorder, uint64_t Clock) {
  for (uint32_t Done = 0;;) {
    uint32_t Count = __atomic_load_n(&Recorder->NumDeferred, __ATOMIC_RELAXED);
    if (!Count)
      break;
    for (; Done != Count && Done != CarlMaxDeferred; ++Done) {
      struct CarlDeferred Access = Recorder->Deferred[Done];
      Clock =
          touchRange(Recorder, Clock, Access.Slot, Access.Address, Access.Size);
    }
    if (__atomic_compare_exchange_n(&Recorder->NumDeferred, &Count, 0, false,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      break;
  }
  __atomic_store_n(&Recorder->Owner, CarlUnowned, __ATOMIC_RELEASE);
  return Clock;
}

__attribute__((noinline)) static uint64_t
record(uint64_t Clock, uint64_t Slot, uint64_t Address, uint64_t Size) {
  struct CarlRecorder *Recorder = carlPeekRecorder();
  if (!Recorder)
    Recorder = carlGetRecorder();
  if (!Recorder || !Size)
    return Clock;
  if (!carlAcquire(Recorder)) {
    defer(Recorder, (struct CarlDeferred){Slot, Address, Size});
    return Clock;
  }
  return carlRelease(Recorder,
                     touchRange(Recorder, Clock, Slot, Address, Size));
}

uint64_t __carl_access(uint64_t Clock, uint64_t Slot, uint64_t Address,
                       uint64_t Size) {
  /* When sampling, a whole group comes here for one access that is watched. */
  const struct CarlThread *Thread = __carl_thread;
  uint64_t Line = Address >> CarlProcess.LineShift;
  if (Clock < Thread->Horizon && Size &&
      (Address + Size - 1) >> CarlProcess.LineShift == Line &&
      !*carlWatchCount(Thread, Line))
    return Clock + CarlTick;
  return record(Clock, Slot, Address, Size);
}

static bool anyLaneTouches(const uint64_t *Lanes, uint64_t NumLanes,
                           uint64_t LaneSize, uint64_t Line) {
  unsigned Shift = CarlProcess.LineShift;
  for (uint64_t I = NumLanes; I--;)
    if (Lanes[I] && Lanes[I] >> Shift <= Line &&
        Line <= (Lanes[I] + LaneSize - 1) >> Shift)
      return true;
  return false;
}

uint64_t __carl_access_lanes(uint64_t Clock, uint64_t Slot,
                             const uint64_t *Lanes, uint64_t NumLanes,
                             uint64_t LaneSize) {
  unsigned Shift = CarlProcess.LineShift;
  for (uint64_t I = 0; I != NumLanes; ++I) {
    if (!Lanes[I])
      continue;
    uint64_t Last = (Lanes[I] + LaneSize - 1) >> Shift;
    for (uint64_t Line = Lanes[I] >> Shift; Line <= Last; ++Line)
      if (!anyLaneTouches(Lanes, I, LaneSize, Line))
        Clock = __carl_access(Clock, Slot, Line << Shift, 1);
  }
  return Clock;
}
