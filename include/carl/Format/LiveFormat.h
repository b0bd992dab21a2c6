/*===- LiveFormat.h - Between a running program and carl --live ---*- C -*-===*\
|*
|* All the threads and processes of a run send their buffers through one ring of
|* messages in shared memory. CARL_LIVE names a file that maps it.
|*
|* Message number N has the place N % CarlRingSize. Its state goes from free, to
|* claimed by a thread, to full, and when carl has read it to free for the next
|* lap. If the thread dies in between, carl passes over that message. A side
|* that has to wait takes short naps, so neither needs to wake the other.
|*
|* This interface is private to one release.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_FORMAT_LIVEFORMAT_H
#define CARL_FORMAT_LIVEFORMAT_H

#include "carl/Format/RecorderABI.h"

enum { CarlLiveVersion = 0x4c697602, CarlRingSize = 64 };

enum CarlMessageKind {
  /* `Count` entries of a buffer. With none it says that some are to come. */
  CarlMessageEntries,
  /* The next `Count` bytes of a catalog, of which `Value` are still to come. */
  CarlMessageCatalog,
  /* The function `Value` now has the sizes in `Count` bytes. */
  CarlMessageSizes,
  CarlMessageThreadEnd,
  /* All that the recorder holds has been sent. `Value` has a profile's flags,
     and `Count` is 1 if nothing can follow. */
  CarlMessageEnd
};

struct CarlMessage {
  /* As carlMessageState gives it. */
  uint64_t State;
  uint32_t Kind;
  uint32_t Count;
  uint64_t Value;
  /* The sender's number in the run, and its thread's in that process. */
  uint32_t Recorder;
  uint32_t Thread;
  int32_t Process;
  uint32_t LineShift;
  __attribute__((aligned(64))) uint32_t Tags[CarlMaxEntries];
  union {
    uint64_t Addresses[CarlMaxEntries];
    uint8_t Bytes[CarlMaxEntries * sizeof(uint64_t)];
  };
  uint64_t Sizes[CarlMaxEntries];
};

/* `Holder` is one of these, or the thread that has claimed the message. */
enum { CarlMessageFree = 0, CarlMessageFull = -1 };

static inline uint64_t carlMessageState(uint32_t Number, int32_t Holder) {
  return (uint64_t)(Number / CarlRingSize) << 32 | (uint32_t)Holder;
}

struct CarlRing {
  uint32_t Version;
  /* The accesses of threads must come in the order in which they ran. */
  uint32_t KeepsOrder;
  /* Iterations of loop nests, and sizes, are of use. */
  uint32_t WantsMarks;
  uint32_t WantsCalls;
  uint32_t NumRecorders;
  /* Set through the file, by a process that has no memory for the ring. */
  uint8_t WasNotMapped;
  /* A robust mutex that carl holds. The kernel clears the owner in its first
     word should carl die. */
  __attribute__((aligned(64))) uint32_t Presence[16];
  /* How many messages have been claimed, and how many read. */
  __attribute__((aligned(64))) uint32_t Claimed;
  __attribute__((aligned(64))) uint32_t Read;
  struct CarlMessage Messages[CarlRingSize];
};

#endif /* CARL_FORMAT_LIVEFORMAT_H */
