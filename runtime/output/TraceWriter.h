/*===- TraceWriter.h - Writing the traces -------------------------*- C -*-===*/

#ifndef CARL_RUNTIME_OUTPUT_TRACEWRITER_H
#define CARL_RUNTIME_OUTPUT_TRACEWRITER_H

#include "../system/System.h"

/* Puts each thread's trace under its name, or warns and returns false.
   Unless this is the `Last` time, the traces go on.
   The caller holds the lock and has borrowed the recorders. */
bool carlWriteTraces(bool Incomplete, bool Last);

#endif /* CARL_RUNTIME_OUTPUT_TRACEWRITER_H */
