/*===- Allocations.h - Allocations that no buffer can take --------*- C -*-===*\
|*
|* Data is mostly allocated before the region starts, by a thread that has no
|* recorder yet and may never get one. Such allocations wait here for whichever
|* recorder is next at work.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_ALLOCATIONS_H
#define CARL_RUNTIME_THREAD_ALLOCATIONS_H

#include "Entries.h"

/* It may be lost. The caller need not be quiet. */
void carlHoldAllocation(uint32_t Tag, uint64_t Address, uint64_t Size);
/* Gives those that are held to `Take`, and forgets them. */
void carlTakeAllocations(void (*Take)(void *Context, struct CarlEntries Some),
                         void *Context);

#endif /* CARL_RUNTIME_THREAD_ALLOCATIONS_H */
