/*===- Sizes.c - The sizes that each function last had --------------------===*/

#include "Sizes.h"

/* The bucket that has `Key`, or the empty one where it belongs. */
static uint32_t *findSizes(struct CarlSizeTable *Table, uint64_t Key) {
  for (uint64_t At = Key * CARL_HASH_FACTOR >> 32;; ++At) {
    uint32_t *Bucket = &Table->Buckets[At % (2 * CarlMaxSizedFunctions)];
    if (!*Bucket || Table->Entries[*Bucket - 1].Key == Key)
      return Bucket;
  }
}

struct CarlSizes *carlFindSizes(struct CarlSizeTable *Table, uint64_t Key) {
  uint32_t Ordinal = *findSizes(Table, Key);
  return Ordinal ? &Table->Entries[Ordinal - 1] : NULL;
}

static void markChanged(struct CarlSizeTable *Table, struct CarlSizes *Entry) {
  if (Entry->IsChanged)
    return;
  Entry->IsChanged = true;
  Entry->NextChanged = Table->Changed;
  Table->Changed = Entry;
}

bool carlSetSizes(struct CarlSizeTable *Table, uint64_t Key,
                  const int32_t *Values, uint32_t Count) {
  uint32_t *Bucket = findSizes(Table, Key);
  if (!*Bucket && Table->NumEntries == CarlMaxSizedFunctions)
    return false;
  if (!*Bucket)
    *Bucket = ++Table->NumEntries;
  struct CarlSizes *Entry = &Table->Entries[*Bucket - 1];
  Entry->Key = Key;
  Entry->Count = Count;
  __builtin_memcpy(Entry->Values, Values, Count * sizeof(*Values));
  markChanged(Table, Entry);
  return true;
}

void carlRepeatSizes(struct CarlSizeTable *Table) {
  /* The fork may have come while another thread was taking from the list. */
  Table->Changed = NULL;
  for (uint32_t I = 0; I != Table->NumEntries; ++I) {
    Table->Entries[I].IsChanged = false;
    markChanged(Table, &Table->Entries[I]);
  }
}

const struct CarlSizes *carlTakeSizes(struct CarlSizeTable *Table) {
  struct CarlSizes *Entry = Table->Changed;
  if (Entry) {
    Table->Changed = Entry->NextChanged;
    Entry->IsChanged = false;
  }
  return Entry;
}
