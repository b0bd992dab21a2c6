/*===- Output.h - Files that the runtime writes -------------------*- C -*-===*/

#ifndef CARL_RUNTIME_OUTPUT_H
#define CARL_RUNTIME_OUTPUT_H

#include "System.h"

#include <limits.h>

/* A file name from the environment, and the folder that the program started
   in, which it may have left by the time the file is written. */
struct CarlPath {
  char Folder[PATH_MAX];
  char Pattern[PATH_MAX];
  bool TooLong;
};

/* Returns false if the variable is unset or empty and `Default` is null. */
bool carlInitPath(struct CarlPath *Path, const char *Variable,
                  const char *Default);

/* A file that appears under its name only when it is whole. */
struct CarlOutput {
  char Name[PATH_MAX];
  char TemporaryName[PATH_MAX]; /* Empty for a device or pipe. */
  /* Only a device or pipe is held open. A program may close descriptors that it
     did not open, and reuse their numbers. */
  int File;
  int Error; /* The first errno value met; later writes do nothing. */
  uint64_t Checksum;
  size_t Buffered;
  uint8_t Buffer[1 << 16];
};

/* In the pattern, %p is the process, %h the host and %% a percent sign. A
   forked child with no %p appends ".PID", and a `Thread` above 0 ".tN". The
   caller of this, and of closing and discarding, is quiet. */
void carlOpenOutput(struct CarlOutput *Output, const struct CarlPath *Path,
                    unsigned Thread, const char *TemporarySuffix);
void carlFlushOutput(struct CarlOutput *Output);
void carlDiscardOutput(struct CarlOutput *Output);
void carlPutBytes(struct CarlOutput *Output, const void *Bytes, size_t Size);
void carlPutNumber(struct CarlOutput *Output, uint64_t Value);
void carlPutFixed(struct CarlOutput *Output, uint64_t Value, size_t Size);
/* On failure warns, naming `What`, and leaves any older file alone. */
bool carlCloseOutput(struct CarlOutput *Output, const char *What);

#endif /* CARL_RUNTIME_OUTPUT_H */
