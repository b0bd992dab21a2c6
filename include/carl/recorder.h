/*===- recorder.h - Calls that a profiled program may make --------*- C -*-===*/

#ifndef CARL_RECORDER_H
#define CARL_RECORDER_H

#ifdef __cplusplus
extern "C" {
#endif

/* Defined only when the runtime is linked in. */
int __carl_dump(void) __attribute__((weak, visibility("default")));

/* Writes the profile of the run so far, for a program that will not exit
   normally. Recording goes on, and a later dump replaces this one. It may be
   called from a signal handler. Returns 0, or -1 if the profile could not be
   written; in a build that is not instrumented it does nothing. */
static inline int carl_dump(void) { return __carl_dump ? __carl_dump() : 0; }

#ifdef __cplusplus
}
#endif

#endif /* CARL_RECORDER_H */
