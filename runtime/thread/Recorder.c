/*===- Recorder.c - The consumers of one thread's entries -----------------===*/

#include "Recorder.h"
#include "../process/Switch.h"
#include "Allocations.h"
#include "Live.h"
#include "Trace.h"

struct CarlRecorders CarlRecorders;

bool carlKeepsOrder(void) {
  return CARL_LOAD(CarlRecorders.Count) > 1 &&
         (CarlProcess.IsLive ? carlLiveKeepsOrder() : carlIsTracing());
}

static void consumeAllocations(void *Context, struct CarlEntries Some) {
  struct CarlRecorder *Recorder = Context;
  if (Recorder->Trace)
    carlTrace(Recorder->Trace, NULL, Some);
  else
    carlSendEntries(Recorder->Number, Some);
}

void carlConsume(struct CarlRecorder *Recorder, struct CarlSizeTable *Sizes,
                 struct CarlEntries Entries) {
  carlTakeAllocations(consumeAllocations, Recorder);
  for (const struct CarlSizes *Each; Sizes && (Each = carlTakeSizes(Sizes));) {
    if (Recorder->Trace)
      carlTraceSizes(Recorder->Trace, Each);
    else
      carlSendSizes(Recorder->Number, Each);
  }
  if (Recorder->Trace)
    carlTrace(Recorder->Trace, Sizes, Entries);
  if (Recorder->Profiler)
    carlProfile(Recorder->Profiler, Entries);
  else
    carlSendEntries(Recorder->Number, Entries);
}

void carlStartRecorder(struct CarlRecorder *Recorder, uint32_t Scope) {
  *Recorder = (struct CarlRecorder){true, CarlRecorders.Count};
  CARL_STORE(CarlRecorders.Count, CarlRecorders.Count + 1);
  if (!CarlProcess.IsLive) {
    Recorder->Profiler = carlCreateProfiler();
    if (carlIsTracing())
      Recorder->Trace = carlCreateTrace();
    if (!Recorder->Profiler || (carlIsTracing() && !Recorder->Trace))
      carlStopForMemory();
    if (Recorder->Number == 1 && CarlProcess.Upper.NumLevels &&
        !carlIsTracing())
      carlWarn("the profile gives each thread its own cache behind the upper "
               "levels; for one that they share, record a trace, as with 'carl "
               "run --trace'",
               NULL);
  }
  carlTakeAllocations(consumeAllocations, Recorder);
  uint32_t Tag = Scope << CarlTagBits | CarlTagQuietMark;
  const uint64_t Zero = 0;
  if (Scope)
    carlConsume(Recorder, NULL, (struct CarlEntries){&Tag, &Zero, &Zero, 1});
}

static void retireCell(const struct CarlCell *Cell, bool Binned,
                       void *Context) {
  if (!carlAddCell(&CarlRecorders.Retired, Cell, Binned))
    carlStopForMemory();
}

void carlRetireRecorder(struct CarlRecorder *Recorder) {
  if (Recorder->IsStarted)
    carlSendThreadEnd(Recorder->Number);
  if (Recorder->Trace)
    carlRetireTrace(Recorder->Trace);
  if (!Recorder->Profiler)
    return;
  carlSummarize(Recorder->Profiler, retireCell, NULL);
  CarlRecorders.RetiredAccesses += Recorder->Profiler->Filter.Levels->Clock;
  carlFreeProfiler(Recorder->Profiler);
}

/* The parent's memory stays mapped, since its pages are shared. */
void carlForgetRecorders(void) {
  __builtin_memset(&CarlRecorders, 0, sizeof(CarlRecorders));
  carlForgetTraces();
}
