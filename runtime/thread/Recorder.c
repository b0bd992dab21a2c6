/*===- Recorder.c - The consumers of one thread's entries -----------------===*/

#include "Recorder.h"
#include "../process/Switch.h"
#include "Live.h"
#include "Summary.h"
#include "Trace.h"

static struct {
  unsigned Count;
  /* The sum of the threads that have ended. */
  struct CarlCellTable Retired;
  uint64_t RetiredAccesses;
} Recorders;

bool carlKeepsOrder(void) {
  return carlNumRecorders() > 1 &&
         (carlIsLive() ? carlLiveKeepsOrder() : carlIsTracing());
}

void carlConsume(struct CarlRecorder *Recorder, struct CarlSizeTable *Sizes,
                 struct CarlEntries Entries) {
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
  *Recorder = (struct CarlRecorder){true, Recorders.Count};
  CARL_STORE(Recorders.Count, Recorders.Count + 1);
  if (!carlIsLive()) {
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
  uint32_t Tag = Scope << CarlTagBits | CarlTagQuietMark;
  const uint64_t Zero = 0;
  if (Scope)
    carlConsume(Recorder, NULL, (struct CarlEntries){&Tag, &Zero, &Zero, 1});
}

static void retireCell(const struct CarlCell *Cell, bool Binned,
                       void *Context) {
  if (!carlAddCell(&Recorders.Retired, Cell, Binned))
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
  Recorders.RetiredAccesses += Recorder->Profiler->Filter.Levels->Clock;
  carlFreeProfiler(Recorder->Profiler);
}

void carlVisitRetired(CarlCellVisitor *Visit, void *Context) {
  carlVisitCells(&Recorders.Retired, Visit, Context);
}

uint64_t carlRetiredAccesses(void) { return Recorders.RetiredAccesses; }

/* The parent's memory stays mapped, since its pages are shared. */
void carlForgetRecorders(void) {
  __builtin_memset(&Recorders, 0, sizeof(Recorders));
  carlForgetTraces();
}

unsigned carlNumRecorders(void) { return CARL_LOAD(Recorders.Count); }
