/*===- Output.h - The file that is being written ------------------*- C -*-===*\
|*
|* One file is written at a time, under the lock, from a buffer that is there
|* from the start: the run may have ended for lack of memory. A file appears
|* under its name only when it is whole.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_OUTPUT_OUTPUT_H
#define CARL_RUNTIME_OUTPUT_OUTPUT_H

#include "../process/Paths.h"

/* `Checksum` is of the bytes that a stream has already had. Without the memory
   for it, a file is not compressed. */
void carlOpenOutput(struct CarlTarget *Target, uint64_t Checksum,
                    bool Compresses);

/* After an error these do nothing. */
void carlFailOutput(int Error);
void carlPutBytes(const void *Bytes, size_t Size);
void carlPutNumber(uint64_t Value);
void carlPutFixed(uint64_t Value, size_t Size);
void carlPutChecksum(void);

/* Returns 0 or the first errno value met, and then leaves any older file
   alone. */
int carlCloseOutput(unsigned Thread, struct CarlClaim *Claim);

/* `What` is "profile" or "trace". */
void carlWarnUnwritten(const struct CarlTarget *Target, const char *What,
                       int Error);

#endif /* CARL_RUNTIME_OUTPUT_OUTPUT_H */
