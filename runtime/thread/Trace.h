/*===- Trace.h - Encoding a thread's accesses ---------------------*- C -*-===*\
|*
|* A trace grows in a buffer, which is emptied into a spool. A pipe gets it as
|* it is made, and so loses the rest if the program closes that descriptor.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_THREAD_TRACE_H
#define CARL_RUNTIME_THREAD_TRACE_H

#include "../process/Paths.h"
#include "../system/Spool.h"
#include "Entries.h"
#include "Sizes.h"

struct CarlTrace {
  struct CarlTrace *Next;
  /* By the file's numbers, which slots get as they first appear. */
  struct CarlTracedSlot *Slots;
  size_t SlotCapacity;
  /* Those numbers, or 0, for the process's slots and calls. */
  uint32_t *Numbers;
  size_t NumberCapacity;
  const struct CarlModuleState *LastModule; /* Whose catalog is written. */
  uint64_t Buffered;
  uint64_t Predicted;
  uint64_t MarkedIteration;
  uint64_t Stamp;
  uint32_t Scope;
  uint32_t MarkedScope;
  /* Entered outside the region. Only the last before an access is traced. */
  uint32_t DeferredScope;
  uint32_t NumSlots;
  uint32_t LastSlot;
  uint64_t Run; /* The same in all the traces of the list. */
  unsigned ThreadNumber;
  /* Its last dump is done. */
  bool Closed;
  int Error; /* The first errno value met; later bytes are dropped. */
  uint64_t StreamChecksum; /* Of the bytes that a stream has had. */
  struct CarlTarget Target;
  struct CarlClaim Claim;
  struct CarlSpool Spool;
  uint8_t Buffer[1 << 17];
};

/* The caller has the trace to itself, and is quiet. */
void carlTrace(struct CarlTrace *Trace, const struct CarlSizeTable *Sizes,
               struct CarlEntries Entries);
void carlTraceSizes(struct CarlTrace *Trace, const struct CarlSizes *Sizes);

enum { CarlMaxTraceHeader = 32 };
/* Writes what comes before the ops, and returns its size. A stream's buffer
   starts with that, but a file gets it only at a dump. */
size_t carlEncodeTraceHeader(uint8_t *Out);

/* The lock guards the list of this process's traces, the newest first. */
extern struct CarlTrace *CarlTraces;

/* The caller of these holds the lock. */
/* Returns null when memory runs out. */
struct CarlTrace *carlCreateTrace(void);
/* Its thread has ended. */
void carlRetireTrace(struct CarlTrace *Trace);
void carlForgetTraces(void);

#endif /* CARL_RUNTIME_THREAD_TRACE_H */
