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

static inline bool carlIsAccess(uint32_t Tag) {
  return (Tag & CarlTagKind) <= CarlTagRange;
}

static inline bool carlIsMark(uint32_t Tag) {
  return (Tag & CarlTagKind) >= CarlTagMark;
}

/* Whether the entry has a word in Sizes, if it is no mark. */
static inline bool carlHasSize(uint32_t Tag) {
  return (Tag & CarlTagKind) - CarlTagRange < CarlTagCall - CarlTagRange;
}

/* The bytes of an entry that is no mark. */
static inline uint64_t carlSizeAt(struct CarlEntries Entries, size_t Index) {
  uint32_t Tag = Entries.Tags[Index];
  if (!CARL_UNLIKELY(Tag & CarlTagSpecial))
    return (Tag & CarlTagSize) + 1;
  return carlHasSize(Tag) ? Entries.Sizes[Index] : 0;
}

#endif /* CARL_RUNTIME_THREAD_ENTRIES_H */
