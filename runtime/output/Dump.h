/*===- Dump.h - Writing out all that is recorded ------------------*- C -*-===*/

#ifndef CARL_RUNTIME_OUTPUT_DUMP_H
#define CARL_RUNTIME_OUTPUT_DUMP_H

#include "../system/System.h"

enum CarlOccasion {
  /* The program asked, and goes on. */
  CarlOnRequest,
  /* The program is about to be replaced, but that may fail. */
  CarlBeforeExec,
  /* The process is about to end, and runs no destructors. */
  CarlBeforeDeath,
  /* The last destructor. */
  CarlAtExit
};

/* Writes the profile and the traces, or warns and returns false. */
bool carlDump(enum CarlOccasion Occasion);

#endif /* CARL_RUNTIME_OUTPUT_DUMP_H */
