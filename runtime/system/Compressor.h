/*===- Compressor.h - Writing zstd's format -----------------------*- C -*-===*/

#ifndef CARL_RUNTIME_SYSTEM_COMPRESSOR_H
#define CARL_RUNTIME_SYSTEM_COMPRESSOR_H

#include "System.h"

enum {
  CarlMaxChunkBits = 20,
  CarlMaxChunk = 1 << CarlMaxChunkBits,
  /* A frame at worst grows a little, and its writer needs some slack. */
  CarlMaxFrame = CarlMaxChunk + CarlMaxChunk / 4
};

/* Makes one frame of 1 to CarlMaxChunk bytes, and returns its size. It may read
   16 bytes past them. One thread compresses at a time. */
size_t carlCompress(uint8_t *Frame, const uint8_t *Chunk, size_t Size);

#endif /* CARL_RUNTIME_SYSTEM_COMPRESSOR_H */
