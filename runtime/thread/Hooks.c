/*===- Hooks.c - What instrumented code tells the runtime -----------------===*/

#include "../system/Names.h"
#include "Thread.h"
#include <signal.h>

#define STACK_PLACE() ((uintptr_t)__builtin_frame_address(0))

uint32_t __carl_in_region(uint32_t Unused) {
  struct CarlThread *Own = carlPeekThread();
  if (!Own)
    return false;
  Own->LastStack = STACK_PLACE();
  return carlIsInRegion(&Own->Regions);
}

uint32_t __carl_land(uint32_t Inside) {
  struct CarlThread *Own = Inside ? carlGetThread() : carlPeekThread();
  if (!Own)
    return false;
  Own->LastStack = STACK_PLACE();
  return carlSetInRegion(&Own->Regions, Inside);
}

/* Whether code at `Place` may have been called from `Here`, or have handled a
   signal there. The slack is for the hooks' own frames. */
static bool isCalledFrom(uintptr_t Place, uintptr_t Here) {
  enum { Slack = 512, DeepestCall = 100 << 20 };
  if (Here + Slack - Place < DeepestCall)
    return true;
  stack_t ForSignals = {0};
  CARL_SYSCALL(sigaltstack, NULL, &ForSignals);
  return Place - (uintptr_t)ForSignals.ss_sp < ForSignals.ss_size;
}

/* After an unseen jump or switch of stacks, other code has seemed to be called
   from the region. It shows in the thread's state, or in where that code was.
 */
uint32_t __carl_returned(uint32_t Inside) {
  struct CarlThread *Own = Inside ? carlGetThread() : carlPeekThread();
  if (!Own)
    return false;
  uintptr_t Here = STACK_PLACE();
  bool WasInside = carlSetInRegion(&Own->Regions, Inside);
  if (WasInside != Inside || (Inside && !isCalledFrom(Own->LastStack, Here)))
    carlStop("a jump or a switch of stacks that could not be followed left the "
             "region, so accesses outside it may have been counted");
  Own->LastStack = Here;
  return WasInside;
}

void __carl_after_fork(void) {
  if (CarlProcess.Wiped)
    carlNoteFork();
}

void __carl_synchronized(void) {
  if (!carlKeepsOrder() || !carlGetThread())
    return;
  carlLock();
  carlCatchUp();
  carlUnlock();
}

void __carl_joined(void) {
  __carl_synchronized();
  if (!carlHasRegion() || !carlGetThread())
    return;
  carlLock();
  carlEndDeadRegions();
  carlUnlock();
}

/* Consuming the buffer may need memory that the program is about to deny
 * itself. */
void __carl_before_limit(void) {
  if (carlPeekThread() && carlPeekThread()->Recorder.IsStarted)
    __carl_flush();
}

void __carl_mark_scope(struct CarlModule *Module, uint64_t Index,
                       uint64_t Iteration) {
  struct CarlThread *Own = Module->State ? carlGetThread() : NULL;
  if (!Own)
    return;
  uint32_t Scope = Module->State->FirstScope + (uint32_t)Index;
  bool IsTracing = Module->MarkLimit > 1;
  bool IsTraced = IsTracing && carlIsRecording();
  if (Iteration ? !IsTraced : !IsTracing && Scope == Own->Scope)
    return;
  if (!Iteration)
    Own->Scope = Scope;
  if (IsTraced || Own->Recorder.IsStarted)
    carlAppendEntry(Scope << CarlTagBits | CarlTagWhole |
                        (IsTraced ? CarlTagMark : CarlTagQuietMark),
                    Iteration, 0);
}

/* Blocking signals is slow, so a trace gets a change of up to four sizes in an
   entry: the function's place in the table, and the sizes in its two words. */
static bool appendSizes(struct CarlThread *Own, struct CarlSizes *Entry,
                        const int32_t *Sizes) {
  uint64_t Words[2] = {0, 0};
  size_t Bytes = Entry->Count * sizeof(*Sizes);
  if (Bytes > sizeof(Words) || !Own->Recorder.Trace || !carlIsRecording() ||
      CARL_LOAD(Own->Sizes->Changed))
    return false;
  __builtin_memcpy(Words, Sizes, Bytes);
  __builtin_memcpy(Entry->Values, Sizes, Bytes);
  carlAppendEntry((uint32_t)(Entry - Own->Sizes->Entries) << CarlTagBits |
                      CarlTagWhole | CarlTagSizes,
                  Words[0], Words[1]);
  return true;
}

void __carl_mark_sizes(uint64_t Key, const int32_t *Sizes, uint32_t Count) {
  struct CarlThread *Own = carlIsStopped() ? NULL : carlGetThread();
  if (!Own || !Count || Count > CarlMaxTracedSizes)
    return;
  struct CarlSizes *Entry = Own->Sizes ? carlFindSizes(Own->Sizes, Key) : NULL;
  if (Entry && Entry->Count == Count &&
      (carlSameBytes(Entry->Values, Sizes, Count * sizeof(*Sizes)) ||
       appendSizes(Own, Entry, Sizes)))
    return;
  uint64_t Mask = carlBeginQuiet();
  carlAcquire(&Own->Locked);
  carlEmptyBuffer(Own);
  if (!Own->Sizes)
    Own->Sizes = carlMap(sizeof(*Own->Sizes));
  if (!Own->Sizes || !carlSetSizes(Own->Sizes, Key, Sizes, Count))
    carlStopForMemory();
  carlRelease(&Own->Locked);
  carlEndQuiet(Mask);
}

/* Widens the range from `*Low` until `*High` to what a lane has of a line. */
static bool addLane(uint64_t Lane, uint64_t Size, uint64_t Line, uint64_t *Low,
                    uint64_t *High) {
  uint64_t Start = Line << CarlProcess.LineShift, From = carlUntagged(Lane);
  uint64_t To = carlMin(From + Size, (Line + 1) << CarlProcess.LineShift);
  From = From < Start ? Start : From;
  if (!Lane || From >= To)
    return false;
  *Low = carlMin(*Low, From);
  *High = *High < To ? To : *High;
  return true;
}

void __carl_record_lanes(const uint32_t *Tag, const uint64_t *Lanes,
                         uint64_t NumLanes, uint64_t LaneSize) {
  unsigned Shift = CarlProcess.LineShift;
  for (uint64_t I = 0; I != NumLanes; ++I) {
    uint64_t First = carlUntagged(Lanes[I]);
    for (uint64_t Line = First >> Shift;
         Lanes[I] && Line <= (First + LaneSize - 1) >> Shift; ++Line) {
      /* A line counts once, at the first lane that touches it. */
      uint64_t Low = UINT64_MAX, High = 0, J = 0;
      while (J != NumLanes &&
             !(addLane(Lanes[J], LaneSize, Line, &Low, &High) && J < I))
        ++J;
      if (J == NumLanes)
        carlAppendEntry(*Tag, Low, High - Low);
    }
  }
}
