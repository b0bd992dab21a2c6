/*===- System.h - The runtime's use of the operating system -------*- C -*-===*\
|*
|* The runtime must not change what the program does. So it takes nothing from
|* malloc, which would move the program's data across cache lines, uses no
|* stdio, and leaves errno as it found it.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_SYSTEM_H
#define CARL_RUNTIME_SYSTEM_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed memory that costs nothing until it is touched, or null. */
void *carlMap(size_t Size);
/* Changes the size of what may be null. On failure that stays as it was. */
void *carlRemap(void *Memory, size_t OldSize, size_t Size);
void carlUnmap(void *Memory, size_t Size);

/* If only libraries are instrumented, each that is loaded may bring a copy of
   the runtime. Returns how many came before this one. */
unsigned carlClaimInstance(void);

/* A stretch of the runtime that no signal handler or cancellation interrupts,
   and that leaves no trace in errno or in pending signals. */
struct CarlQuiet {
  sigset_t Mask;
  int CancelState;
  int Errno;
};
void carlBeginQuiet(struct CarlQuiet *Quiet);
void carlEndQuiet(const struct CarlQuiet *Quiet);

/* The lock on all state that threads share. Holding it is quiet. */
void carlLock(void);
void carlUnlock(void);

/* Writes all of `Bytes`; returns 0 or an errno value. The caller is quiet. */
int carlWriteAll(int File, const void *Bytes, size_t Size);

/* Prints the strings, which end with a null pointer, as one warning. */
void carlWarn(const char *First, ...) __attribute__((sentinel));

#endif /* CARL_RUNTIME_SYSTEM_H */
