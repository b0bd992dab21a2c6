/*===- Process.h - The lock, and noticing a fork ------------------*- C -*-===*\
|*
|* A forked child records only what it does itself, so that the profiles of a
|* family of processes add up. It must therefore notice that it is a child, and
|* fork handlers do not tell it: _Fork and clone run none, and the program's own
|* handlers may come first. Nor can the lock be held across a fork, for those
|* handlers may need it.
|*
|* So the lock lies in a page that the kernel zeroes in a child, beside a
|* generation number and the gate's Room. So a child's first access calls the
|* runtime. The first to take the lock there finds generation zero and
|* starts the next. Whatever belongs to one process carries its generation, and
|* is ignored in any other. The rest of what the lock guards is changed in an
|* order that leaves it usable at every step.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_PROCESS_PROCESS_H
#define CARL_RUNTIME_PROCESS_PROCESS_H

#include "../system/System.h"
#include "carl/Format/RecorderABI.h"

struct CarlWipedState {
  /* The page starts after Recording. */
  struct CarlGate Gate;
  uint32_t Generation;
  bool Locked;
};

struct CarlProcess {
  /* These are set before anything is recorded. */
  bool HasAVX2;
  /* The run is sent to carl --live, in place of being written to files. */
  bool IsLive;
  unsigned LineShift;
  uint32_t SampleRate;
  struct CarlUpper Upper;
  struct CarlWipedState *Wiped;
  /* The lock guards these. */
  int Id;
  bool IsForkedChild;
};

extern struct CarlProcess CarlProcess;

/* Comes before all else. */
void carlInitProcess(void);

/* Zero in a child that has not yet taken the lock. */
static inline uint32_t carlGeneration(void) {
  return CARL_LOAD(CarlProcess.Wiped->Generation);
}

/* After a call of fork, in case the kernel zeroes nothing. */
void carlNoteFork(void);

/* The lock on all state that threads share. Holding it is quiet. */
void carlLock(void);
void carlUnlock(void);

#endif /* CARL_RUNTIME_PROCESS_PROCESS_H */
