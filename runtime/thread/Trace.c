/*===- Trace.c - Encoding a thread's accesses -----------------------------===*\
|*
|* A trace lists every access, so written plainly it would take gigabytes. But
|* most accesses are in loops, where the same sites follow one another and each
|* moves by a fixed stride. So the writer predicts each access, as the reader
|* will, and writes only where the prediction was wrong and how many were right
|* before that. TraceFormat.h has the rules.
|*
|* If a loop's one load reads the addresses 100, 108, 116, 124 and so on, the
|* first three are written out. The step of 8 has then come twice and becomes
|* the stride, and the accesses that follow are only counted.
|*
|* Threads are ordered by stamps from a common counter. A thread takes one
|* before each run of entries, unless it took the last. Thread.c sees to it that
|* the runs are consumed in a true order.
|*
\*===----------------------------------------------------------------------===*/

#include "Trace.h"
#include "../process/Switch.h"
#include "../system/Numbers.h"
#include "carl/Format/TraceFormat.h"

struct CarlTracedSlot {
  struct CarlPrediction Prediction;
  /* The scope and tag of its last entry, or 0 if that had a word in Sizes. */
  uint64_t Key;
};

struct CarlTrace *CarlTraces;

static uint64_t LatestStamp;

static void flushTrace(struct CarlTrace *Trace) {
  size_t Size = Trace->Buffered;
  Trace->Buffered = 0;
  if (Trace->Error)
    return;
  if (Trace->Target.IsStream) {
    Trace->StreamChecksum =
        carlChecksum(Trace->StreamChecksum, Trace->Buffer, Size);
    Trace->Error = carlWrite(&Trace->Target.Stream, Trace->Buffer, Size);
  } else {
    Trace->Error =
        carlWriteSpool(&Trace->Spool, Trace->Target.Name, Trace->Buffer, Size);
  }
}

/* Gives the end of the buffer, with room for `Size` bytes. */
static uint8_t *makeRoom(struct CarlTrace *Trace, size_t Size) {
  if (Trace->Buffered + Size > sizeof(Trace->Buffer))
    flushTrace(Trace);
  return Trace->Buffer + Trace->Buffered;
}

static void traceNumber(struct CarlTrace *Trace, uint64_t Value) {
  size_t Size = carlEncodeNumber(makeRoom(Trace, CarlMaxNumberSize), Value);
  Trace->Buffered += Size;
}

static void traceOp(struct CarlTrace *Trace, unsigned Code) {
  traceNumber(Trace, Trace->Predicted << CarlOpBits | Code);
  Trace->Predicted = 0;
}

static void traceNewCatalogs(struct CarlTrace *Trace) {
  for (const struct CarlModuleState *Module;
       (Module = carlNextModule(Trace->LastModule));) {
    traceOp(Trace, CarlOpCatalog);
    traceNumber(Trace, Module->CatalogSize);
    for (size_t I = 0; I != Module->CatalogSize; ++I, ++Trace->Buffered)
      *makeRoom(Trace, 1) = Module->Catalog[I];
    Trace->LastModule = Module;
  }
}

size_t carlEncodeTraceHeader(uint8_t *Out) {
  const uint8_t Version[sizeof(uint32_t)] = {CARL_TRACE_VERSION};
  size_t Size = sizeof(CARL_TRACE_MAGIC) - 1;
  __builtin_memcpy(Out, CARL_TRACE_MAGIC, Size);
  __builtin_memcpy(Out + Size, Version, sizeof(Version));
  Size += sizeof(Version);
  return Size +
         carlEncodeNumber(Out + Size, UINT64_C(1) << CarlProcess.LineShift);
}

struct CarlTrace *carlCreateTrace(void) {
  struct CarlTrace *Trace = carlMap(sizeof(*Trace));
  if (!Trace)
    return NULL;
  Trace->ThreadNumber = CarlTraces ? CarlTraces->ThreadNumber + 1 : 0;
  /* No two live processes, or copies of the runtime, have the same id and
     address. */
  const uint64_t Origin[] = {carlNow(), (uint64_t)CarlProcess.Id,
                             (uintptr_t)Trace};
  Trace->Run = CarlTraces
                   ? CarlTraces->Run
                   : carlChecksum(CARL_CHECKSUM_SEED, (const uint8_t *)Origin,
                                  sizeof(Origin));
  Trace->StreamChecksum = CARL_CHECKSUM_SEED;
  Trace->Error =
      carlFindTarget(&Trace->Target, &CarlTracePath, Trace->ThreadNumber);
  Trace->Next = CarlTraces;
  CarlTraces = Trace;
  if (Trace->Target.IsStream)
    Trace->Buffered = carlEncodeTraceHeader(Trace->Buffer);
  return Trace;
}

void carlRetireTrace(struct CarlTrace *Trace) {
  carlUnmap(Trace->Slots, Trace->SlotCapacity * sizeof(*Trace->Slots));
  carlUnmap(Trace->Numbers, Trace->NumberCapacity * sizeof(*Trace->Numbers));
  /* Closed now, so that many short threads do not use up the descriptors. */
  carlClose(&Trace->Spool.File);
}

void carlForgetTraces(void) {
  CarlTraces = NULL;
  CARL_STORE(LatestStamp, 0);
}

static void stampIfOvertaken(struct CarlTrace *Trace) {
  /* Only the first thread may keep the stamp 0. */
  if (CARL_LOAD(LatestStamp) == Trace->Stamp &&
      (Trace->Stamp || !Trace->ThreadNumber))
    return;
  uint64_t Stamp = __atomic_add_fetch(&LatestStamp, 1, __ATOMIC_RELAXED);
  traceOp(Trace, CarlOpStamp);
  traceNumber(Trace, Stamp - Trace->Stamp);
  Trace->Stamp = Stamp;
}

static void traceMark(struct CarlTrace *Trace, uint32_t Scope,
                      uint64_t Iteration) {
  if (Iteration && Trace->DeferredScope)
    traceMark(Trace, Trace->DeferredScope, 0);
  traceNewCatalogs(Trace);
  Trace->DeferredScope = 0;
  if (Scope == Trace->MarkedScope && Iteration == Trace->MarkedIteration + 1) {
    traceOp(Trace, CarlOpNextIteration);
  } else {
    traceOp(Trace, CarlOpMark);
    traceNumber(Trace, Scope);
    traceNumber(Trace, Iteration);
  }
  Trace->MarkedScope = Scope;
  Trace->MarkedIteration = Iteration;
}

void carlTraceSizes(struct CarlTrace *Trace, const struct CarlSizes *Sizes) {
  if (Trace->Closed)
    return;
  stampIfOvertaken(Trace);
  traceOp(Trace, CarlOpSizes);
  traceNumber(Trace, Sizes->Key);
  traceNumber(Trace, Sizes->Count);
  for (uint32_t I = 0; I != Sizes->Count; ++I)
    traceNumber(Trace, carlZigzag((uint64_t)(int64_t)Sizes->Values[I]));
}

static enum CarlSlotKind slotKindOf(uint32_t Tag) {
  return carlIsAccess(Tag)                          ? CarlSlotSite
         : (Tag & CarlTagKind) == CarlTagAllocation ? CarlSlotAllocation
                                                    : CarlSlotCall;
}

/* Where a trace's Numbers has that of an entry that is no mark. */
static size_t placeOfNumber(const uint32_t *Map, uint32_t Tag) {
  size_t Index = Tag >> CarlTagBits;
  return 3 * (carlIsAccess(Tag) ? CARL_LOAD(Map[Index]) : Index) +
         slotKindOf(Tag);
}

/* Takes entries from `I` on for as long as they are accesses or calls by slots
   that the file has, and returns where it stopped. */
static size_t traceAccesses(struct CarlTrace *Trace, const uint32_t *Map,
                            struct CarlEntries Entries, size_t I) {
  enum { Together = 512, MaxOpSize = 4 * CarlMaxNumberSize };
  uint8_t *Out = makeRoom(Trace, (size_t)Together * MaxOpSize);
  struct CarlTracedSlot *Slots = Trace->Slots, *Last = Slots + Trace->LastSlot;
  size_t End = carlMin(Entries.Count, I + Together);
  /* The last access that was written out. */
  size_t Written = I - 1 - Trace->Predicted;
  /* A run of predicted accesses has a limit, so one is made a surprise. */
  if (Trace->Predicted > CarlMaxPredicted - Together)
    Last->Prediction.NextSlot = 0;
  uint64_t Scope = (uint64_t)Trace->Scope << 32;
  for (;; ++I) {
    for (struct CarlTracedSlot *This; I != End; ++I, Last = This) {
      This = Slots + Last->Prediction.NextSlot;
      uint64_t Step = Entries.Addresses[I] - This->Prediction.Address;
      if (This->Key != Scope + Entries.Tags[I] ||
          This->Prediction.Stride != Step)
        break;
      This->Prediction.LastStep = Step;
      This->Prediction.Address = Entries.Addresses[I];
    }
    if (I == End)
      break;
    uint32_t Tag = Entries.Tags[I];
    uint64_t Size = carlSizeAt(Entries, I);
    if (CARL_UNLIKELY(!Size) && (carlIsMark(Tag) || carlIsAccess(Tag)))
      break;
    size_t Place = placeOfNumber(Map, Tag);
    if (CARL_UNLIKELY(Place >= Trace->NumberCapacity) ||
        CARL_UNLIKELY(!Trace->Numbers[Place]))
      break;
    uint32_t Number = Trace->Numbers[Place];
    struct CarlTracedSlot *This = Slots + Number;
    uint64_t Address = carlUntagged(Entries.Addresses[I]);
    uint64_t Step = Address - This->Prediction.Address;
    bool NewSlot = Last->Prediction.NextSlot != Number;
    bool NewStep = This->Prediction.Stride != Step;
    bool NewSize = This->Prediction.Size != Size;
    uint64_t Head = (I - 1 - Written) << CarlOpBits | CarlOpAccess |
                    NewSlot * CarlSurpriseSlot | NewStep * CarlSurpriseAddress |
                    NewSize * CarlSurpriseSize;
    if (NewSlot || NewStep || NewSize) {
      Out += carlEncodeNumber(Out, Head);
      Written = I;
    }
    if (NewSlot)
      Out += carlEncodeNumber(Out, Last->Prediction.NextSlot = Number);
    if (NewStep)
      Out += carlEncodeNumber(Out, carlZigzag(Step));
    if (CARL_UNLIKELY(NewSize))
      Out += carlEncodeNumber(Out, This->Prediction.Size = Size);
    carlLearnAddress(&This->Prediction, Address);
    This->Key = carlHasSize(Tag) ? 0 : Scope + Tag;
    Last = This;
  }
  Trace->Predicted = I - 1 - Written;
  Trace->LastSlot = (uint32_t)(Last - Slots);
  Trace->Buffered = Out - Trace->Buffer;
  return I;
}

/* Writes what must come before an access or a call. */
static bool introduce(struct CarlTrace *Trace, struct CarlSlotMap *Map,
                      uint32_t Tag) {
  struct CarlSlot Named = {(Tag >> CarlTagBits) - 1, 0};
  if (carlIsAccess(Tag)) {
    uint32_t Slot = carlSlotOf(Map, Tag);
    if (!Slot)
      return false;
    Named = CarlSlots[Slot];
    if (Trace->DeferredScope)
      traceMark(Trace, Trace->DeferredScope, 0);
  }
  size_t Place = placeOfNumber(Map->Slots, Tag);
  if (!CARL_RESERVE(Trace->Numbers, Trace->NumberCapacity, Place + 1) ||
      !CARL_RESERVE(Trace->Slots, Trace->SlotCapacity, Trace->NumSlots + 2))
    return false;
  if (!Trace->Numbers[Place]) {
    traceNewCatalogs(Trace);
    traceOp(Trace, CarlOpSlot);
    traceNumber(Trace, Named.Site);
    traceNumber(Trace, Named.Scope);
    traceNumber(Trace, slotKindOf(Tag));
    Trace->Numbers[Place] = ++Trace->NumSlots;
  }
  return true;
}

/* Returns false when memory runs out. */
static bool traceEntries(struct CarlTrace *Trace,
                         const struct CarlSizeTable *Sizes,
                         struct CarlEntries Entries) {
  for (size_t I = 0; I != Entries.Count;) {
    uint32_t Tag = Entries.Tags[I];
    if ((Tag & CarlTagKind) == CarlTagSizes) {
      struct CarlSizes New = Sizes->Entries[Tag >> CarlTagBits];
      const uint64_t Words[] = {Entries.Addresses[I], Entries.Sizes[I]};
      __builtin_memcpy(New.Values, Words, sizeof(Words));
      carlTraceSizes(Trace, &New);
      ++I;
      continue;
    }
    if (carlIsMark(Tag)) {
      uint64_t Iteration = Entries.Addresses[I++];
      if (!Iteration)
        Trace->Scope = Tag >> CarlTagBits;
      if ((Tag & CarlTagKind) == CarlTagQuietMark)
        Trace->DeferredScope = Trace->Scope;
      else
        traceMark(Trace, Tag >> CarlTagBits, Iteration);
      continue;
    }
    if (carlIsAccess(Tag) && !carlSizeAt(Entries, I)) {
      ++I;
      continue;
    }
    struct CarlSlotMap *Map = carlSlotMap(Trace->Scope);
    if (!Map || !introduce(Trace, Map, Tag))
      return false;
    /* A call leaves a deferred scope for the next access to write. */
    struct CarlEntries Some = Entries;
    if (Trace->DeferredScope)
      Some.Count = I + 1;
    I = traceAccesses(Trace, Map->Slots, Some, I);
  }
  return true;
}

void carlTrace(struct CarlTrace *Trace, const struct CarlSizeTable *Sizes,
               struct CarlEntries Entries) {
  if (Trace->Closed)
    return;
  stampIfOvertaken(Trace);
  if (!traceEntries(Trace, Sizes, Entries))
    carlStopForMemory();
}
