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
#include "Thread.h"

#include <pthread.h>

struct CarlProcess CarlProcess;
int32_t __carl_recording;

static bool Started;
static size_t LiveModules;
static struct CarlPath ProfilePath;

void carlStop(const char *Reason) {
  if (__atomic_exchange_n(&CarlProcess.Stopped, true, __ATOMIC_RELAXED))
    return;
  CarlProcess.Incomplete = true;
  /* Far enough below zero that no nesting of regions brings it back. */
  __atomic_store_n(&__carl_recording, INT32_MIN / 2, __ATOMIC_RELAXED);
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
  carlUnlock();
}

static void start(const struct CarlModule *First) {
  Started = true;
  CarlProcess.LineShift = First->LineShift;
  carlInitPath(&ProfilePath, "CARL_PROFILE_FILE", "default.carlprof");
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
  ++LiveModules;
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

static bool dump(void) { return Started && carlWriteProfile(&ProfilePath); }

void __carl_release_module(struct CarlModule *Module) {
  carlLock();
  if (--LiveModules == 0)
    dump();
  carlUnlock();
}

__attribute__((visibility("default"))) int __carl_dump(void) {
  carlLock();
  bool Written = dump();
  carlUnlock();
  return Written ? 0 : -1;
}
