/*===- RecorderABI.h - Between instrumented code and runtime ------*- C -*-===*\
|*
|* Instrumented code only appends to its thread's buffer, whatever the run is
|* for. An entry is an address and a tag, which names the site and gives the
|* size. Each module has a table of its sites' tags. A group of N accesses by
|* consecutive sites is appended like this:
|*
|*   while (Module.Gate->Recording > 0) {
|*     Place = Cursor, Cursor += N * sizeof(uint32_t);       -- at one stroke
|*     if (Place & Module.Gate->Room) {
|*       store the addresses, and then the tags from the last to the first;
|*       break;
|*     }
|*     __carl_flush();
|*   }
|*
|* The cursor is thread-local, and points at the next tag. Its bit CarlRoomBit
|* is set until the buffer is full, and is clear in a thread that has no buffer.
|* Moving it first lets a signal handler append in the middle of a group. A tag
|* is zero until its entry is whole.
|*
|* If its module's FirstCall is not zero, code appends an entry for each call in
|* the catalog too. Where there is no room it goes to __carl_record_call, since
|* only an access may make a thread count as one of the run's.
|*
|* Until a module is registered, its gate is a zero of its own. Code that runs
|* earlier, as an ifunc resolver does, therefore needs no thread-local storage
|* and no symbol of the runtime.
|*
|* This interface is private to one release, and for 64-bit targets only.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_FORMAT_RECORDERABI_H
#define CARL_FORMAT_RECORDERABI_H

#include "carl/Format/ProfileFormat.h"

enum {
  CarlABIVersion = 5,
  CarlMaxUpperLevels = 4,
  /* A group may start at any of this many entries, and so end past them. */
  CarlBufferSize = 8192,
  CarlMaxGroup = 8,
  CarlMaxEntries = CarlBufferSize + CarlMaxGroup,
  CarlRoomBit = CarlBufferSize * sizeof(uint32_t),
  CarlBufferAlignment = 1 << 16
};

/* A tag is a number shifted left by CarlTagBits, plus these. The number is that
   of a site, a call or a scope among all of the process's, counting from 1. */
enum CarlTag {
  CarlTagBits = 9,
  /* Set in every tag, so that many can be tested for zero at once. */
  CarlTagWhole = 0x100,
  /* A plain access has one less than its size here. */
  CarlTagSize = 0x3f,
  CarlTagStore = 0x40,
  /* If this is set, the bits of the size tell which of the following it is. */
  CarlTagSpecial = 0x80,
  CarlTagKind = CarlTagSpecial | CarlTagSize,
  /* An access whose size, which may be zero, is in the buffer's Sizes. */
  CarlTagRange = CarlTagSpecial,
  /* A call has allocated that many bytes at the address. */
  CarlTagAllocation,
  /* A call may go through that many bytes. */
  CarlTagScan,
  /* Any other call. The address is that of a prefetch, or else 0. */
  CarlTagCall,
  /* A scope is entered, or goes on. The address is its loop's iteration. */
  CarlTagMark,
  /* A scope is entered while nothing is being recorded. */
  CarlTagQuietMark,
  /* Within the runtime: a function has new sizes. */
  CarlTagSizes
};

/* With the cursor at Tags[I], adding its own low 16 bits gives Addresses[I],
   less a constant. */
struct CarlBuffer {
  union {
    struct CarlThread *Owner;
    char BeforeTags[CarlRoomBit];
  };
  uint32_t Tags[CarlMaxEntries];
  uint64_t Addresses[CarlMaxEntries];
  uint64_t Sizes[CarlMaxEntries];
};

/* What each thread has in thread-local storage. */
struct CarlLocal {
  uintptr_t Cursor;
  /* The tag of the call in the user's own code that has led to where the thread
     is, or 0. */
  uint32_t Leader;
};

struct CarlGate {
  int32_t Recording;
  /* CarlRoomBit, or 0 to have the next access call the runtime. */
  uint32_t Room;
};

enum CarlUpperPolicy { CarlUpperLRU, CarlUpperTreePLRU };

struct CarlUpperLevel {
  uint64_t Bytes;
  uint32_t Ways; /* 0 for a fully associative cache. */
  uint32_t Policy;
};

/* The caches in front of the one under study. Unused levels are zero. */
struct CarlUpper {
  uint32_t NumLevels;
  uint32_t WriteBacks;
  struct CarlUpperLevel Levels[CarlMaxUpperLevels];
};

/* The fields up to State are the same in every release. */
struct CarlModule {
  uint32_t Version;
  uint32_t LineShift;
  uint32_t NumSites;
  uint32_t NumScopes;
  uint32_t HasRegion;
  uint32_t CatalogSize;
  const uint8_t *Catalog;
  /* The runtime sets these four. */
  struct CarlModuleState *State;
  const struct CarlGate *Gate;
  /* How far the cursor is from the thread pointer. A thread-local symbol would
     be simpler, but once GNU ld exports one it leaves a relocation that crashes
     a static PIE. */
  intptr_t CursorOffset;
  /* Iterations below this are to be marked. Above 1, sizes are too. */
  uint64_t MarkLimit;
  /* The runtime turns their numbers, which count from 0, into the process's. */
  uint32_t *Tags;
  uint32_t NumCalls;
  /* If calls are wanted, the runtime sets this to what turns the tag of a call
     from the module's into the process's. */
  uint32_t FirstCall;
  struct CarlUpper Upper;
};

/* AArch64 and others ignore a pointer's top byte, so that it can hold a tag. */
static inline uint64_t carlUntagged(uint64_t Address) {
  return Address << 8 >> 8;
}

#ifndef __cplusplus
#pragma GCC visibility push(default)

/* A module's first constructor and last destructor. The profile is written
   when no module is left. */
void __carl_register_module(struct CarlModule *Module);
void __carl_release_module(struct CarlModule *Module);

/* Adds a catalog that has no sites to the profile, and clears `*IsDue`. */
void __carl_add_catalog(const uint8_t *Catalog, uint64_t Size, uint8_t *IsDue);

/* Gives the calling thread an empty buffer, or else stops the recording. */
void __carl_flush(void);

/* Appends an entry for each line that the lanes of a vector touch. A lane whose
   address is 0 is masked off. */
void __carl_record_lanes(const uint32_t *Tag, const uint64_t *Lanes,
                         uint64_t NumLanes, uint64_t LaneSize);

/* Each takes an entry for a call. An allocation may have failed, and may come
   while nothing is being recorded. */
void __carl_record_call(uint32_t Tag, uint64_t Address, uint64_t Size);
void __carl_record_allocation(uint32_t Tag, uint64_t Address, uint64_t Size);

/* Enters the module's scope `Index`, or starts its loop's next iteration. */
void __carl_mark_scope(struct CarlModule *Module, uint64_t Index,
                       uint64_t Iteration);

/* Gives the sizes that the function `Key` now has, outside the region too. */
void __carl_mark_sizes(uint64_t Key, const int32_t *Sizes, uint32_t Count);

/* Each is told whether the calling frame is in the region, and returns whether
   the thread was. The first changes nothing. The second puts the thread where
   the frame is. The third follows a call of code that is not seen, and stops
   the recording if that left the region. */
uint32_t __carl_in_region(uint32_t Unused);
uint32_t __carl_land(uint32_t Inside);
uint32_t __carl_returned(uint32_t Inside);

/* Around calls of the C library: exec, _exit, setrlimit, fork, sigaction and
   their like. */
void __carl_before_exec(void);
void __carl_before_exit(void);
void __carl_before_limit(void);
void __carl_after_fork(void);
void __carl_before_sigaction(void);
void __carl_after_sigaction(void);

/* Follow whatever may have waited for another thread, or for its end. */
void __carl_synchronized(void);
void __carl_joined(void);

#pragma GCC visibility pop
#endif

#endif /* CARL_FORMAT_RECORDERABI_H */
