/*===- Trace.h - Recording every access ---------------------------*- C -*-===*/

#ifndef CARL_RUNTIME_TRACE_H
#define CARL_RUNTIME_TRACE_H

#include "Compressor.h"

struct CarlRecorder;
struct CarlTrace;

/* The caller owns the trace's recorder. */
void carlTraceAccess(struct CarlTrace *Trace, uint64_t Slot, uint64_t Address,
                     uint64_t Size);
void carlTraceMark(struct CarlTrace *Trace, uint32_t Scope, uint64_t Iteration);
/* For a scope that is entered outside the region, of which only the last before
   an access is traced. */
void carlDeferScope(struct CarlTrace *Trace, uint32_t Scope);

/* Reads the environment. */
void carlInitTraces(void);
bool carlIsTracing(void);

/* The caller of these holds the lock. */
/* Returns null when memory runs out. */
struct CarlTrace *carlCreateTrace(struct CarlRecorder *Recorder);
/* Its thread has ended. */
void carlRetireTrace(struct CarlTrace *Trace);
void carlForgetTraces(void);
/* Puts each trace under its name, compressed if `Zstd` is loaded. Unless this
   is the `Last` time, the traces go on. */
bool carlWriteTraces(const struct CarlZstd *Zstd, bool Last);

#endif /* CARL_RUNTIME_TRACE_H */
