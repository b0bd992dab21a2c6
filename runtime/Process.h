/*===- Process.h - The life of a recording ------------------------*- C -*-===*/

#ifndef CARL_RUNTIME_PROCESS_H
#define CARL_RUNTIME_PROCESS_H

#include "System.h"

/* Written under the lock. */
struct CarlProcess {
  unsigned LineShift;
  uint32_t SampleRate;
  /* How many copies of the runtime the process had before this one. */
  unsigned Instance;
  bool HasRegion;
  bool IsForkedChild;
  /* Some accesses were not recorded. */
  bool Incomplete;
  bool Stopped;
};

extern struct CarlProcess CarlProcess;

/* Ends the recording for good, with a warning. What was recorded is kept. */
void carlStop(const char *Reason);
void carlStopForMemory(void);

#endif /* CARL_RUNTIME_PROCESS_H */
