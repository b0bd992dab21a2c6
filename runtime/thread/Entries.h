/*===- Entries.h - What the consumers of a buffer are given -------*- C -*-===*/

#ifndef CARL_RUNTIME_THREAD_ENTRIES_H
#define CARL_RUNTIME_THREAD_ENTRIES_H

#include "../process/Module.h"

/* Consecutive entries of a CarlBuffer, with no tag of zero among them. */
struct CarlEntries {
  const uint32_t *Tags;
  const uint64_t *Addresses;
  const uint64_t *Sizes;
  size_t Count;
};

static inline bool carlIsMark(uint32_t Tag) {
  return (Tag & CarlTagKind) > CarlTagRange;
}

/* The bytes that an entry touches, if it is no mark. */
static inline uint64_t carlSizeAt(struct CarlEntries Entries, size_t Index) {
  uint32_t Tag = Entries.Tags[Index];
  return Tag & CarlTagSpecial ? Entries.Sizes[Index] : (Tag & CarlTagSize) + 1;
}

#endif /* CARL_RUNTIME_THREAD_ENTRIES_H */
