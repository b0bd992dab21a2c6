/*===- LifeCycle.c - The start and end of a recording ---------------------===*\
|*
|* Recording starts with the first instrumented module's first constructor and
|* ends with the last one's last destructor, so that it covers the program's own
|* constructors, destructors and exit handlers, in shared libraries too.
|*
\*===----------------------------------------------------------------------===*/

#include "../process/Family.h"
#include "../process/Module.h"
#include "../process/Paths.h"
#include "../process/Pending.h"
#include "../thread/Live.h"
#include "../thread/Sampler.h"
#include "../thread/Thread.h"
#include "Dump.h"
#include "Signals.h"

/* The dynamic loader runs one constructor or destructor at a time. */
static bool Started;
static size_t LiveModules;

static uint32_t readSampleRate(void) {
  const char *Text = carlVariable("CARL_SAMPLE_RATE");
  if (!*Text)
    return 1;
  uint32_t Rate = carlParseNumber(Text, carlLength(Text));
  if (Rate >= 1 && Rate <= CarlMaxSampleRate)
    return Rate;
  carlWarn("CARL_SAMPLE_RATE is not a number from 1 to 1048576; every access "
           "is recorded",
           NULL);
  return 1;
}

static void start(const struct CarlModule *First) {
  carlInitWarnings();
  carlInitProcess();
  carlLock();
  CarlProcess.LineShift = First->LineShift;
  if (First->Version == CarlABIVersion)
    CarlProcess.Upper = First->Upper;
  CarlProcess.SampleRate = readSampleRate();
  carlJoinFamily(carlInitPaths());
  carlInitPending();
  carlInitSignals();
  carlInitLive();
  carlSwitchOn();
  carlUnlock();
}

static void addModule(struct CarlModule *Module) {
  if (Module->Version != CarlABIVersion) {
    carlStop("part of the program was instrumented by another release of Carl");
  } else if (Module->LineShift != CarlProcess.LineShift) {
    carlStop("parts of the program were built with different -carl-line-size");
  } else if (!carlSameBytes(&Module->Upper, &CarlProcess.Upper,
                            sizeof(struct CarlUpper))) {
    carlStop("parts of the program were built with different -carl-upper or "
             "-carl-upper-write-backs");
  } else {
    if (Module->HasRegion)
      carlRequireRegion();
    if (!carlAddModule(Module))
      return;
    carlSendModule();
    Module->CursorOffset = carlCursorOffset();
    bool WantsMarks =
        CarlProcess.IsLive ? carlLiveWantsMarks() : carlIsTracing();
    Module->MarkLimit = WantsMarks ? UINT64_MAX : 1;
    if (CarlProcess.IsLive ? carlLiveWantsCalls() : carlIsTracing())
      __atomic_store_n(&Module->FirstCall,
                       (Module->State->FirstCall + 1) << CarlTagBits,
                       __ATOMIC_RELEASE);
    __atomic_store_n(&Module->Gate, &CarlProcess.Wiped->Gate, __ATOMIC_RELEASE);
  }
}

void __carl_register_module(struct CarlModule *Module) {
  if (!Started)
    start(Module);
  Started = true;
  bool IsFirst = !__atomic_fetch_add(&LiveModules, 1, __ATOMIC_RELAXED);
  carlLock();
  addModule(Module);
  if (IsFirst)
    carlClearPending(/*Last=*/false);
  carlUnlock();
  if (IsFirst)
    __carl_after_sigaction();
}

void __carl_add_catalog(const uint8_t *Catalog, uint64_t Size, uint8_t *IsDue) {
  struct CarlModule Module = {.CatalogSize = (uint32_t)Size,
                              .Catalog = Catalog};
  CARL_STORE(*IsDue, 0);
  carlLock();
  if (carlAddModule(&Module))
    carlSendModule();
  carlUnlock();
}

void __carl_release_module(struct CarlModule *Module) {
  if (__atomic_sub_fetch(&LiveModules, 1, __ATOMIC_RELAXED))
    return;
  carlDump(CarlAtExit);
  /* The handler's code may be about to be unloaded. */
  __carl_before_sigaction();
}
