/*===- Trace.c - Recording every access -----------------------------------===*\
|*
|* A trace grows in a temporary file, and is compressed when the run is over:
|* zstd uses malloc, which must not be called while the program is being
|* recorded. A pipe gets the trace as it is made, uncompressed.
|*
\*===----------------------------------------------------------------------===*/

#include "Trace.h"
#include "Module.h"
#include "Process.h"
#include "Thread.h"
#include "carl/Format/TraceFormat.h"

struct TracedSlot {
  struct CarlPrediction Prediction;
  /* In the file, which numbers slots as they first appear; 0 until then. */
  uint32_t Number;
};

struct CarlTrace {
  struct CarlTrace *Next;
  struct CarlRecorder *Recorder; /* Null once its thread has ended. */
  struct TracedSlot *Slots;
  const struct CarlModuleState *LastModule; /* Whose catalog is written. */
  uint64_t Predicted;
  uint32_t NumSlots;
  uint32_t LastSlot;
  uint32_t DeferredScope;
  uint32_t MarkedScope;
  uint64_t MarkedIteration;
  unsigned ThreadNumber;
  bool Closed;
  struct CarlOutput Spool;
};

static const size_t TracedSlotBytes = CarlTick * sizeof(struct TracedSlot);

static struct CarlPath TracePath;
int32_t __carl_tracing;
static struct CarlTrace *Traces;

void carlInitTraces(void) {
  __carl_tracing = carlInitPath(&TracePath, "CARL_TRACE_FILE", NULL);
}

bool carlIsTracing(void) { return __carl_tracing; }

struct CarlTrace *carlCreateTrace(struct CarlRecorder *Recorder) {
  struct CarlTrace *Trace = carlMap(sizeof(*Trace));
  if (!Trace)
    return NULL;
  Trace->Slots = carlMap(TracedSlotBytes);
  if (!Trace->Slots) {
    carlUnmap(Trace, sizeof(*Trace));
    return NULL;
  }
  Trace->Recorder = Recorder;
  Trace->DeferredScope = CarlCurrentScope;
  Trace->ThreadNumber = Traces ? Traces->ThreadNumber + 1 : 0;
  Trace->Next = Traces;
  Traces = Trace;
  struct CarlOutput *Spool = &Trace->Spool;
  carlOpenOutput(Spool, &TracePath, Trace->ThreadNumber, ".spool");
  carlPutBytes(Spool, CARL_TRACE_MAGIC, sizeof(CARL_TRACE_MAGIC) - 1);
  carlPutFixed(Spool, CARL_TRACE_VERSION, sizeof(uint32_t));
  carlPutNumber(Spool, UINT64_C(1) << CarlProcess.LineShift);
  return Trace;
}

void carlRetireTrace(struct CarlTrace *Trace) {
  carlUnmap(Trace->Slots, TracedSlotBytes);
  Trace->Recorder = NULL;
}

void carlForgetTraces(void) { Traces = NULL; }

static void putOp(struct CarlTrace *Trace, unsigned Code) {
  carlPutNumber(&Trace->Spool, Trace->Predicted << CarlOpBits | Code);
  Trace->Predicted = 0;
}

static void putNewCatalogs(struct CarlTrace *Trace) {
  for (;;) {
    const struct CarlModuleState *Module = __atomic_load_n(
        Trace->LastModule ? &Trace->LastModule->Next : &CarlModules,
        __ATOMIC_ACQUIRE);
    if (!Module)
      return;
    putOp(Trace, CarlOpCatalog);
    carlPutNumber(&Trace->Spool, Module->CatalogSize);
    carlPutBytes(&Trace->Spool, Module->Catalog, Module->CatalogSize);
    Trace->LastModule = Module;
  }
}

void carlDeferScope(struct CarlTrace *Trace, uint32_t Scope) {
  Trace->DeferredScope = Scope;
}

void carlTraceMark(struct CarlTrace *Trace, uint32_t Scope,
                   uint64_t Iteration) {
  if (Trace->Closed)
    return;
  if (Iteration && Trace->DeferredScope)
    carlTraceMark(Trace, Trace->DeferredScope, 0);
  Trace->DeferredScope = 0;
  if (Scope == Trace->MarkedScope && Iteration == Trace->MarkedIteration + 1) {
    putOp(Trace, CarlOpNextIteration);
  } else {
    putNewCatalogs(Trace);
    putOp(Trace, CarlOpMark);
    carlPutNumber(&Trace->Spool, Scope);
    carlPutNumber(&Trace->Spool, Iteration);
  }
  Trace->MarkedScope = Scope;
  Trace->MarkedIteration = Iteration;
}

void carlTraceAccess(struct CarlTrace *Trace, uint64_t Slot, uint64_t Address,
                     uint64_t Size) {
  if (Trace->Closed)
    return;
  if (Trace->DeferredScope)
    carlTraceMark(Trace, Trace->DeferredScope, 0);
  struct CarlOutput *Spool = &Trace->Spool;
  struct TracedSlot *Traced = &Trace->Slots[Slot];
  if (!Traced->Number) {
    putNewCatalogs(Trace);
    putOp(Trace, CarlOpSlot);
    carlPutNumber(Spool, CarlSlots[Slot].Site);
    carlPutNumber(Spool, CarlSlots[Slot].Scope);
    Traced->Number = ++Trace->NumSlots;
  }

  struct CarlPrediction *Last = &Trace->Slots[Trace->LastSlot].Prediction;
  struct CarlPrediction *This = &Traced->Prediction;
  unsigned Surprises =
      (Last->NextSlot != Traced->Number ? CarlSurpriseSlot : 0) |
      (This->Address + This->Stride != Address ? CarlSurpriseAddress : 0) |
      (This->Size != Size ? CarlSurpriseSize : 0);
  if (!Surprises && Trace->Predicted < CarlMaxPredicted) {
    ++Trace->Predicted;
  } else {
    putOp(Trace, CarlOpAccess | Surprises);
    if (Surprises & CarlSurpriseSlot)
      carlPutNumber(Spool, Traced->Number);
    if (Surprises & CarlSurpriseAddress)
      carlPutNumber(Spool, carlZigzag(Address - This->Address));
    if (Surprises & CarlSurpriseSize)
      carlPutNumber(Spool, Size);
  }
  Last->NextSlot = Traced->Number;
  This->Size = Size;
  carlLearnAddress(This, Address);
  Trace->LastSlot = (uint32_t)Slot;
}

static void putEnd(struct CarlOutput *Spool, uint64_t Predicted) {
  carlPutNumber(Spool, Predicted << CarlOpBits | CarlOpEnd);
  carlPutNumber(Spool, CarlProcess.Incomplete ? CarlProfileIncomplete : 0);
  carlPutFixed(Spool, Spool->Checksum, sizeof(uint64_t));
}

static bool writeTrace(struct CarlTrace *Trace, const struct CarlZstd *Zstd,
                       bool Last) {
  struct CarlOutput *Spool = &Trace->Spool;
  putNewCatalogs(Trace);
  carlFlushOutput(Spool);
  Trace->Closed = Last;
  if (!*Spool->TemporaryName) {
    if (!Last)
      return !Spool->Error;
    putEnd(Spool, Trace->Predicted);
    return carlCloseOutput(Spool, "trace");
  }

  /* The end goes only as far as the spool's buffer, and is then taken back. */
  uint64_t Checksum = Spool->Checksum;
  putEnd(Spool, Trace->Predicted);
  static struct CarlOutput Final;
  carlOpenOutput(&Final, &TracePath, Trace->ThreadNumber, ".tmp");
  carlCompress(Zstd, Spool, &Final);
  Spool->Checksum = Checksum;
  Spool->Buffered = 0;
  if (Last)
    carlDiscardOutput(Spool);
  return carlCloseOutput(&Final, "trace");
}

bool carlWriteTraces(const struct CarlZstd *Zstd, bool Last) {
  bool Succeeded = true;
  for (struct CarlTrace *Trace = Traces; Trace; Trace = Trace->Next) {
    if (Trace->Closed)
      continue;
    if (Trace->Recorder && !carlBorrowRecorder(Trace->Recorder)) {
      carlWarn(Trace->Spool.Name,
               ": cannot write the trace from a signal "
               "handler that interrupted the recorder",
               NULL);
      Succeeded = false;
      continue;
    }
    Succeeded &= writeTrace(Trace, Zstd, Last);
    if (Trace->Recorder)
      carlReturnRecorder(Trace->Recorder);
  }
  return Succeeded;
}
