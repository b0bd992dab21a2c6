/*===- Numbers.h - The formats' encoding of a number --------------*- C -*-===*/

#ifndef CARL_RUNTIME_SYSTEM_NUMBERS_H
#define CARL_RUNTIME_SYSTEM_NUMBERS_H

#include "System.h"

enum { CarlMaxNumberSize = 10 };

/* Writes `Value` as LEB128, and returns how many bytes that took. It may change
   all of the first CarlMaxNumberSize. */
CARL_INLINE size_t carlEncodeNumber(uint8_t *To, uint64_t Value) {
  /* A branch on the length could not be predicted. */
  if (!CARL_UNLIKELY(Value >> 28)) {
    unsigned More = (31 - __builtin_clz((uint32_t)Value | 1)) * 37 >> 8;
    uint32_t Bytes = (uint32_t)Value;
    Bytes += (Bytes & -(1 << 14)) * 3;
    Bytes += Bytes & 0x3f803f80;
    Bytes += 0x808080 >> 8 * (3 - More);
    for (unsigned I = 0; I != sizeof(Bytes); ++I)
      To[I] = (uint8_t)(Bytes >> 8 * I);
    return More + 1;
  }
  size_t Size = 0;
  for (; Value >= 0x80; Value >>= 7)
    To[Size++] = (uint8_t)(Value | 0x80);
  To[Size++] = (uint8_t)Value;
  return Size;
}

#endif /* CARL_RUNTIME_SYSTEM_NUMBERS_H */
