/*===- Family.h - The processes of one run ------------------------*- C -*-===*\
|*
|* Running a program again replaces its profile, but no part of one run may
|* replace another part's. A program that was started by exec or posix_spawn, or
|* a second copy of the runtime, must therefore learn that a run is under way,
|* and since when.
|*
|* The first recorder of a run leaves that in RLIMIT_LOCKS, which every
|* descendant inherits and which Linux has ignored since 2.4.25. An environment
|* variable would be seen by the program, and a descriptor might be closed. If
|* the user has set that limit, another that does no harm takes its place.
|*
|* Those are RLIMIT_RSS and then RLIMIT_RTTIME. If all three are set, no file is
|* replaced, and a new run writes FILE.PID.1.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_PROCESS_FAMILY_H
#define CARL_RUNTIME_PROCESS_FAMILY_H

#include "../system/System.h"

/* Joins the run that is under way, or starts one. `NamesHash` stands for the
   names that this recorder was told to write to. */
void carlJoinFamily(uint32_t NamesHash);

/* Gives each thread that samples a number of its own in the run, from 0. */
uint64_t carlNumberSampler(void);

/* When the run started, as carlNow gives it, or 0 if there was no place to
   leave that. No file can then be known to come from an earlier run. */
uint64_t carlFamilyStart(void);

/* Whether another process of the run had the same names first. The caller
   holds the lock. */
bool carlIsDescendant(void);

#endif /* CARL_RUNTIME_PROCESS_FAMILY_H */
