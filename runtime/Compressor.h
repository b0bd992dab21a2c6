/*===- Compressor.h - zstd, if the system has it ------------------*- C -*-===*/

#ifndef CARL_RUNTIME_COMPRESSOR_H
#define CARL_RUNTIME_COMPRESSOR_H

#include "Output.h"

/* A library that is loaded at run time, so that programs link with the C
   library alone. All zero if it is not loaded. */
struct CarlZstd {
  size_t (*Compress)(void *To, size_t Capacity, const void *From, size_t Size,
                     int Level);
  unsigned (*IsError)(size_t Result);
};

/* May call malloc and take the dynamic loader's lock. */
struct CarlZstd carlLoadZstd(void);

/* Writes all that `From` holds, in its temporary file and in its buffer, to
   `To`, which takes on any error. The caller holds the lock. */
void carlCompress(const struct CarlZstd *Zstd, const struct CarlOutput *From,
                  struct CarlOutput *To);

#endif /* CARL_RUNTIME_COMPRESSOR_H */
