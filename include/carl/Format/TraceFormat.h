/*===- TraceFormat.h - The .carltrace format ----------------------*- C -*-===*\
|*
|* The accesses of one thread, in order. Numbers and catalogs are as in
|* ProfileFormat.h. The whole file may be compressed with zstd.
|*
|*   file := magic[8] version:u32 line_size op* end
|*   op   := head operand*          -- head = predicted << CarlOpBits | code
|*
|* An access has a slot, which stands for a site in a scope, a byte address and
|* a size. Writer and reader make the same prediction of the next access: the
|* slot that last followed the current one, at that slot's stride from its last
|* address, with its last size. `predicted` counts the accesses that were as
|* predicted before the op, so a regular loop takes a few bytes however long it
|* is.
|*
|* A slot may stand for one of the catalog's calls instead. Each time that call
|* is made is then written and predicted as an access is, but its address and
|* its size are 0 where it has none.
|*
|* Each thread of a run has a file. Stamps come from one counter for all of
|* them, and the accesses after a stamp come after those of a lower one.
|*
|* Calls are for findings, and change no profile, lease or simulated count.
|* Versions 1 and 2 have none. These are recorded:
|*
|* - A call in the region that may access memory or wait for a thread, just
|*   before it is made. Its return is not.
|* - A function of the C library that scans memory, such as memcmp, qsort or
|*   read, with the bytes that it may go through if its arguments or result
|*   tell. So strlen and strnlen are recorded after they return.
|* - A prefetch of data in the region, with its address.
|* - An allocation whose size is an argument, as with malloc, new or mmap but
|*   not strdup, after it succeeds and outside the region too. Freeing is not.
|*
|* A forked child does not get the allocations that its parent has recorded.
|*
|* A function's sizes are recorded also when they are set outside the region.
|* They are written before the next access, and only if they have changed.
|* Version 1 has no sizes, and does not tell of other threads.
|*
|* The recorder compresses lightly, for speed, and not at all into a pipe. `zstd
|* -dc FILE | zstd -o SMALLER` may halve a file again.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_FORMAT_TRACEFORMAT_H
#define CARL_FORMAT_TRACEFORMAT_H

#include <stdint.h>

#define CARL_TRACE_MAGIC "CARLTRCE"
#define CARL_TRACE_VERSION 3

enum CarlOp {
  /* Operands: a profile's flags, and the checksum (u64) of all bytes before
     it. */
  CarlOpEnd = 0,
  /* A size and a catalog. */
  CarlOpCatalog = 1,
  /* A site or a call, a scope, and since version 3 a CarlSlotKind. They get the
     next slot number, from 1. */
  CarlOpSlot = 2,
  /* A scope and an iteration of its outer loop, which is 0 on entering it. */
  CarlOpMark = 3,
  /* The iteration after that of the last mark. */
  CarlOpNextIteration = 4,
  /* A function's key, a count, and that many zigzag-coded sizes, which hold
     from the next access on. Since version 2. */
  CarlOpSizes = 5,
  /* How far the thread's stamp, which is 0 at first, has advanced. Since
     version 2. */
  CarlOpStamp = 6,
  /* A number that stands for the run, the thread's number from 0, and how many
     threads there were. It is left out if there was one. It is the first op of
     a file, and comes just before the end in a pipe. Since version 2. */
  CarlOpThread = 7,
  /* An access. It has an operand for each bit of CarlSurprise in the code. */
  CarlOpAccess = 8
};

/* The call of an allocation is the one in the user's code that led to it, and
   may be of any kind. A call's scope is 0. */
enum CarlSlotKind { CarlSlotSite, CarlSlotCall, CarlSlotAllocation };

enum CarlSurprise {
  CarlSurpriseSlot = 1,
  /* The operand is the zigzag-coded distance from the slot's last address. */
  CarlSurpriseAddress = 2,
  CarlSurpriseSize = 4
};

enum { CarlOpBits = 4, CarlMaxPredicted = 1 << 20, CarlMaxTracedSizes = 24 };

/* What is remembered of a slot; all zero at first. Slot 0 precedes the first
   access. */
struct CarlPrediction {
  uint64_t Address;
  uint64_t Stride;
  uint64_t LastStep;
  uint64_t Size;
  uint32_t NextSlot;
};

/* A step must come twice in a row to become the stride, so that the jump at the
   end of an inner loop is one surprise and not two. */
static inline void carlLearnAddress(struct CarlPrediction *Slot,
                                    uint64_t Address) {
  uint64_t Step = Address - Slot->Address;
  Slot->Stride ^= (Slot->Stride ^ Step) & -(uint64_t)(Step == Slot->LastStep);
  Slot->LastStep = Step;
  Slot->Address = Address;
}

/* Widens an allocation to hold another, and returns 1, if no more than an
   allocator's header and padding lie between the two. */
static inline int carlJoinAllocation(uint64_t *Address, uint64_t *Size,
                                     uint64_t Other, uint64_t OtherSize) {
  enum { Padding = 32 };
  uint64_t End = *Address + *Size, OtherEnd = Other + OtherSize;
  if (Other >= End + Padding || *Address >= OtherEnd + Padding)
    return 0;
  *Address = Other < *Address ? Other : *Address;
  *Size = (OtherEnd > End ? OtherEnd : End) - *Address;
  return 1;
}

/* Whether to keep an allocation when `Waiting` others are waiting for an
   access. Small ones are the first to be lost. */
static inline int carlKeepsAllocation(uint64_t Size, uint64_t Waiting) {
  return Waiting < (Size < 4096 ? 1 << 19 : 1 << 20);
}

static inline uint64_t carlZigzag(uint64_t Value) {
  return Value << 1 ^ (0 - (Value >> 63));
}

static inline uint64_t carlUnzigzag(uint64_t Value) {
  return Value >> 1 ^ (0 - (Value & 1));
}

#endif /* CARL_FORMAT_TRACEFORMAT_H */
