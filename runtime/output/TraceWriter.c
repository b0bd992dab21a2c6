/*===- TraceWriter.c - Writing the traces ---------------------------------===*\
|*
|* A trace's file is a header, its spool, its buffer and an end. Writing it
|* changes none of them, so a dump may come at any time. A trace that goes to a
|* pipe is the only output that is lost if the program closes every descriptor.
|*
\*===----------------------------------------------------------------------===*/

#include "TraceWriter.h"
#include "../thread/Trace.h"
#include "Output.h"
#include "carl/Format/TraceFormat.h"

/* Tells of the other threads, if there are any. Returns what is left of
   `Predicted` for the next op. */
static uint64_t putThread(const struct CarlTrace *Trace, uint64_t Predicted) {
  if (!CarlTraces->ThreadNumber)
    return Predicted;
  carlPutNumber(Predicted << CarlOpBits | CarlOpThread);
  carlPutNumber(Trace->Run);
  carlPutNumber(Trace->ThreadNumber);
  carlPutNumber(CarlTraces->ThreadNumber + 1);
  return 0;
}

/* Returns 0 or an errno value. */
static int writeTrace(struct CarlTrace *Trace, bool Incomplete) {
  carlOpenOutput(&Trace->Target, Trace->StreamChecksum,
                 /*Compresses=*/!Trace->Target.IsStream);
  if (!Trace->Target.IsStream) {
    uint8_t Header[CarlMaxTraceHeader];
    carlPutBytes(Header, carlEncodeTraceHeader(Header));
    putThread(Trace, 0);
  }
  carlFailOutput(carlReadSpool(&Trace->Spool, carlPutBytes));
  carlPutBytes(Trace->Buffer, Trace->Buffered);
  uint64_t Predicted = Trace->Predicted;
  for (const struct CarlModuleState *Module = Trace->LastModule;
       (Module = carlNextModule(Module)); Predicted = 0) {
    carlPutNumber(Predicted << CarlOpBits | CarlOpCatalog);
    carlPutNumber(Module->CatalogSize);
    carlPutBytes(Module->Catalog, Module->CatalogSize);
  }
  if (Trace->Target.IsStream)
    Predicted = putThread(Trace, Predicted);
  carlPutNumber(Predicted << CarlOpBits | CarlOpEnd);
  carlPutNumber(Incomplete ? CarlProfileIncomplete : 0);
  carlPutChecksum();
  return carlCloseOutput(Trace->ThreadNumber, &Trace->Claim);
}

/* The same, for a trace in any state. */
static int dumpTrace(struct CarlTrace *Trace, bool Incomplete, bool Last) {
  /* A stream can be ended only once. */
  if (Trace->Closed || (Trace->Target.IsStream && !Last))
    return 0;
  int Error = Trace->Error ? Trace->Error : writeTrace(Trace, Incomplete);
  if (Last) {
    Trace->Closed = true;
    carlFreeSpool(&Trace->Spool);
  }
  return Error;
}

static bool dumpOrWarn(struct CarlTrace *Trace, bool Incomplete, bool Last) {
  int Error = dumpTrace(Trace, Incomplete, Last);
  if (Error)
    carlWarnUnwritten(&Trace->Target, "trace", Error);
  return !Error;
}

bool carlWriteTraces(bool Incomplete, bool Last) {
  struct CarlTrace *First = CarlTraces;
  if (!First)
    return true;
  while (First->Next)
    First = First->Next;
  bool Succeeded = dumpOrWarn(First, Incomplete, Last);
  for (struct CarlTrace *Each = CarlTraces; Each != First; Each = Each->Next) {
    /* A reader finds the other threads by the name that the first one got. */
    Each->Claim.Choice = First->Claim.Choice;
    Succeeded &= dumpOrWarn(Each, Incomplete, Last);
  }
  return Succeeded;
}
