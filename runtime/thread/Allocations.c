/*===- Allocations.c - Allocations that no buffer can take ----------------===*/

#include "Allocations.h"
#include "carl/Format/TraceFormat.h"

struct CarlHeldBlock {
  uint32_t Tags[CarlBufferSize];
  uint64_t Addresses[CarlBufferSize];
  uint64_t Sizes[CarlBufferSize];
};

static struct {
  bool Locked;
  size_t Count;
  size_t Capacity;
  struct CarlHeldBlock *Blocks;
} Held;

/* Blocking signals would take longer than the allocation did. So the holder may
   be the code that a handler has interrupted, and no one waits long for it. */
static bool tryToLockHeld(void) {
  for (int Tries = 0; Tries != 1 << 12; ++Tries)
    if (!CARL_LOAD(Held.Locked) &&
        !__atomic_test_and_set(&Held.Locked, __ATOMIC_ACQUIRE))
      return true;
  return false;
}

static bool joinLastHeld(uint32_t Tag, uint64_t Address, uint64_t Size) {
  struct CarlHeldBlock *Block = Held.Blocks + (Held.Count - 1) / CarlBufferSize;
  size_t At = (Held.Count - 1) % CarlBufferSize;
  return Block->Tags[At] == Tag &&
         carlJoinAllocation(Block->Addresses + At, Block->Sizes + At, Address,
                            Size);
}

void carlHoldAllocation(uint32_t Tag, uint64_t Address, uint64_t Size) {
  if (!tryToLockHeld())
    return;
  size_t Index = Held.Count / CarlBufferSize, At = Held.Count % CarlBufferSize;
  if (!(Held.Count && joinLastHeld(Tag, Address, Size)) &&
      carlKeepsAllocation(Size, Held.Count) &&
      CARL_RESERVE(Held.Blocks, Held.Capacity, Index + 1)) {
    Held.Blocks[Index].Tags[At] = Tag;
    Held.Blocks[Index].Addresses[At] = Address;
    Held.Blocks[Index].Sizes[At] = Size;
    CARL_STORE(Held.Count, Held.Count + 1);
  }
  carlRelease(&Held.Locked);
}

void carlTakeAllocations(void (*Take)(void *Context, struct CarlEntries Some),
                         void *Context) {
  if (!CARL_LOAD(Held.Count) || !tryToLockHeld())
    return;
  for (size_t Done = 0; Done < Held.Count; Done += CarlBufferSize) {
    const struct CarlHeldBlock *Block = Held.Blocks + Done / CarlBufferSize;
    Take(Context,
         (struct CarlEntries){Block->Tags, Block->Addresses, Block->Sizes,
                              carlMin(Held.Count - Done, CarlBufferSize)});
  }
  CARL_STORE(Held.Count, 0);
  carlRelease(&Held.Locked);
}
