/*===- Process.c - The life of a recording --------------------------------===*\
|*
|* Recording starts with the first instrumented module's first constructor and
|* ends with the last one's last destructor, so that it covers the program's own
|* constructors, destructors and exit handlers, in shared libraries too.
|*
\*===----------------------------------------------------------------------===*/

#include "Process.h"
#include "Module.h"
#include "Output.h"
#include "ProfileWriter.h"
#include "Sampler.h"
#include "Thread.h"

#include <pthread.h>
#include <stdlib.h>

struct CarlProcess CarlProcess;
int32_t __carl_recording;

/* Added to __carl_recording, it outweighs any nesting of regions. */
static const int32_t Suspension = INT32_MIN / 4;

static bool Started;
static size_t LiveModules;
static struct CarlPath ProfilePath;

void carlStop(const char *Reason) {
  if (__atomic_exchange_n(&CarlProcess.Stopped, true, __ATOMIC_RELAXED))
    return;
  CarlProcess.Incomplete = true;
  __atomic_add_fetch(&__carl_recording, Suspension, __ATOMIC_RELAXED);
  carlWarn(Reason, "; the profile covers only the run until now", NULL);
}

void carlStopForMemory(void) { carlStop("the recorder ran out of memory"); }

void __carl_enter_region(void) {
  __atomic_add_fetch(&__carl_recording, 1, __ATOMIC_RELAXED);
}

void __carl_leave_region(void) {
  __atomic_sub_fetch(&__carl_recording, 1, __ATOMIC_RELAXED);
}

/* A child records only what it does itself, so that the profiles of a family
   of processes add up. */
static void restartInChild(void) {
  CarlProcess.IsForkedChild = true;
  carlForgetThreads();
  carlForgetTraces();
  carlUnlock();
}

static uint32_t readSampleRate(void) {
  const char *Text = secure_getenv("CARL_SAMPLE_RATE");
  if (!Text || !*Text)
    return 1;
  char *End;
  unsigned long Rate = strtoul(Text, &End, 10);
  if (!*End && Rate >= 1 && Rate <= CarlMaxSampleRate)
    return (uint32_t)Rate;
  carlWarn("CARL_SAMPLE_RATE is not a number from 1 to 1048576; every access "
           "is recorded",
           NULL);
  return 1;
}

static void start(const struct CarlModule *First) {
  Started = true;
  CarlProcess.LineShift = First->LineShift;
  CarlProcess.Instance = carlClaimInstance();
  CarlProcess.SampleRate = readSampleRate();
  carlInitPath(&ProfilePath, "CARL_PROFILE_FILE", "default.carlprof");
  carlInitTraces();
  carlInitThreads();
  pthread_atfork(carlLock, carlUnlock, restartInChild);
  /* With no region, the whole run is one. */
  __carl_enter_region();
}

static bool isCompatible(const struct CarlModule *Module) {
  if (Module->Version != CarlABIVersion)
    carlStop("part of the program was instrumented by another release of Carl");
  else if (Started && Module->LineShift != CarlProcess.LineShift)
    carlStop("parts of the program were built with different -carl-line-size");
  else
    return true;
  return false;
}

void __carl_register_module(struct CarlModule *Module) {
  carlLock();
  __atomic_add_fetch(&LiveModules, 1, __ATOMIC_RELAXED);
  if (isCompatible(Module)) {
    if (!Started)
      start(Module);
    if (Module->HasRegion && !CarlProcess.HasRegion) {
      CarlProcess.HasRegion = true;
      __carl_leave_region();
    }
    carlAddModule(Module);
  }
  carlUnlock();
}

static bool dump(const struct CarlZstd *Zstd, bool Last) {
  carlLock();
  bool Written = Started && carlWriteProfile(&ProfilePath);
  Written &= carlWriteTraces(Zstd, Last);
  carlUnlock();
  return Written;
}

void __carl_release_module(struct CarlModule *Module) {
  if (__atomic_sub_fetch(&LiveModules, 1, __ATOMIC_RELAXED))
    return;
  /* The program's own malloc, which zstd calls, may be instrumented. */
  __atomic_add_fetch(&__carl_recording, Suspension, __ATOMIC_RELAXED);
  struct CarlZstd Zstd = {0};
  if (carlIsTracing())
    Zstd = carlLoadZstd();
  dump(&Zstd, /*Last=*/true);
  __atomic_sub_fetch(&__carl_recording, Suspension, __ATOMIC_RELAXED);
}

__attribute__((visibility("default"))) int __carl_dump(void) {
  const struct CarlZstd NoZstd = {0};
  return dump(&NoZstd, /*Last=*/false) ? 0 : -1;
}
