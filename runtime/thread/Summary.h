/*===- Summary.h - A recorder's counts as cells of a profile ------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_SUMMARY_H
#define CARL_RUNTIME_THREAD_SUMMARY_H

#include "Profiler.h"

/* Visits all that a thread has recorded, by epoch of the profile. Needs no
   memory, and the thread may go on. The caller holds the process's lock. */
void carlSummarize(struct CarlProfiler *Profiler, CarlCellVisitor *Visit,
                   void *Context);

#endif /* CARL_RUNTIME_THREAD_SUMMARY_H */
