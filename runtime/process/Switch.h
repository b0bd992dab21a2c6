/*===- Switch.h - Whether accesses are being recorded -------------*- C -*-===*\
|*
|* Instrumented code records while its gate's Recording is above zero. Each
|* thread that is in a region adds to it, as does a program that has no region.
|* Stopping subtracts more than they can add.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_PROCESS_SWITCH_H
#define CARL_RUNTIME_PROCESS_SWITCH_H

#include "Process.h"

/* One thread's part. All zero is outside any region. */
struct CarlRegions {
  /* What it adds while it is in one. If that is not a bit of its own, whether
     it has. */
  int32_t Share;
  bool IsCounted;
};

bool carlIsInRegion(const struct CarlRegions *Own);
/* Returns whether it was. */
bool carlSetInRegion(struct CarlRegions *Own, bool IsInside);

static inline bool carlIsRecording(void) {
  return CARL_LOAD(CarlProcess.Wiped->Gate.Recording) > 0;
}

/* The caller of these holds the lock. */
/* Turns recording on for the whole run, until the program turns out to have a
   region. */
void carlSwitchOn(void);
void carlRequireRegion(void);
bool carlHasRegion(void);
/* In a forked child, where no other thread is left to end its region. `Own`
   may be null. */
void carlForgetOtherRegions(const struct CarlRegions *Own);

/* Ends the recording for good, with a warning. What was recorded is kept, and
   marked as incomplete. */
void carlStop(const char *Reason);
void carlStopForMemory(void);
bool carlIsStopped(void);

#endif /* CARL_RUNTIME_PROCESS_SWITCH_H */
