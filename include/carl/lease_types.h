/*===- lease_types.h - The format of the lease table --------------*- C -*-===*\
|*
|* The types of lease_table.h, which programs include, and how to read their
|* fields. lease_records.h decodes streams.
|*
|* The section "carl_leases" is a sequence of 40-byte records in the target's
|* byte order, with no alignment. Version 1 had a record for each instruction.
|* Now a function has one record, which starts a stream of bits. What a program
|* looks up is in matrices whose cells are just wide enough, so that any row can
|* be read at once. Three loads with the leases 9, 200 and 9 become:
|*
|*   offsets   4, 11, 30    two bytes each, which a lookup bisects
|*   rows      0, 1, 0      one bit each, an index into the leases
|*   leases    9, 200       eight bits each
|*
|* SECTIONS. A linker script should place these within 2 GiB of each other.
|*
|*   carl_leases        The records, in any order: one for each function, and
|*                      one for each curve or for the default hint.
|*   carl_lease_data    What does not fit in the records. A function's part is
|*                      discarded with it, as its record is.
|*   carl_lease_names   The starts of names that several functions share. Only
|*                      Carl's tools read them.
|*   carl_lease_checks  A check for each record, as in Carl's Table/Checks.h.
|*                      Only Carl's tools read them, so firmware may remove
|*                      them. Lookups trust the table.
|*   carl_owners        In a graded or compact table, a byte for each curve or
|*                      default hint, by which the linker keeps one copy.
|*
|* A link is an address less the link's own. It has four bytes, or those of a
|* pointer where it is called wide and the record has CARL_FLAG_WIDE. Objects of
|* version 1 can be linked with newer ones.
|*
|* STREAMS are read from the highest bit of each byte. A field is a number
|* unless a width is given. A number is its width in bits plus 1, in Elias's
|* gamma code, and then its bits below the leading one: 0 is 1, 1 is 010 and 5
|* is 00100 01. A step is one of 0, -1, 1, -2, ..., written as the number 0, 1,
|* 2, 3, .... A matrix is its number of rows and, if it has any, the width of
|* each column and then the cells row by row.
|*
|* A FUNCTION has a row for each instruction and scope. A program reads this
|* much of its stream:
|*
|*  1. Line size, blocks, ways, default lease, victim rule, pool, and the rule
|*     for expired lines.
|*  2. For each cache in front: a 1 bit, blocks, ways, a hash of its policy's
|*     name (16 bits), and whether it passes on write-backs (1 bit). Then a 0
|*     bit.
|*  3. Whether the function is scaled (1 bit). If so, the share by which its
|*     leases are lengthened in units of 2^-16, the limit of that, and the
|*     offsets of the slots and of their curves in the function's state.
|*  4. The matrix of leases: lease, long lease less that, probability of the
|*     long lease in units of 2^-32, MRU mark (1 always, 2 at a line's end),
|*     scope.
|*  5. The matrix of curves: key.
|*  6. The matrix of slots: number, key of its curve or 0.
|*  7. The matrix of rows: index of its lease, whether it stores, whether it is
|*     spared an entry because it has the default lease, index of its curve plus
|*     1 or 0, and the end of its slots, which start where the previous row's
|*     end.
|*
|* The rest is for Carl's tools. A site is written as the step to its ordinal
|* from the one after the previous site's. Items 12, 13 and 14 each start by
|* expecting 0.
|*
|*  8. For each lease, by how much it was lengthened, and for a dual one also by
|*     how much the long lease was.
|*  9. If the function is scaled, its key (64 bits), and the length and hash (32
|*     bits) of the names that follow its plan.
|* 10. The scope that a call enters, or 0. If there is one, the key of its nest
|*     or marker (64 bits) and its iteration.
|* 11. Either a 0 bit, the number of sites and their keys (64 bits each), or a 1
|*     bit and the function's name, of which with its ordinal a site's key is
|*     the hash. The name is the length of its shared prefix, the number of
|*     further letters, those (6 bits each, for 0-9A-Z_a-z, or 63 and a byte),
|*     and the function's hash (64 bits).
|* 12. For each row, the number of its sites less 1, those sites, and the site
|*     of each of its slots. The lease comes from the first site.
|* 13. The number of sites that got no instruction, and those.
|* 14. The number of estimates of unseen work. Each is a site, and the accesses
|*     and the calls into libraries that run each time it does. Such a count is
|*     its whole part and the place of its fraction in a list of that column's
|*     fractions, which starts as 0 alone and has the latest first. The place
|*     after the last adds a fraction (16 bits).
|*
|* Just before the rest of the stream lie, in this order: a link to the name's
|* prefix, if it has one; wide links to the plan and the state of a scaled
|* function; and each row's offset from the first instruction, ascending. With
|* CARL_FLAG_SCATTERED each row has a wide link instead. That is so for a
|* function that is split over several sections, and on processors other than
|* x86, AArch64 and RISC-V.
|*
|* An instruction that carries out several scaled sites has a slot for each and
|* takes the longest lease, or has none if one of its sites is not scaled.
|*
|* A CURVE's stream is its key (32 bits) and the step to each worth from the one
|* before, starting from 0. A step of 0 is followed by the number of times that
|* it repeats.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_LEASE_TYPES_H
#define CARL_LEASE_TYPES_H

#include <stddef.h>
#include <stdint.h>

#define CARL_TABLE_SECTION "carl_leases"
#define CARL_DATA_SECTION "carl_lease_data"
#define CARL_NAMES_SECTION "carl_lease_names"
#define CARL_CHECKS_SECTION "carl_lease_checks"
/* A record has the version that brought in its kind, so a reader can pass over
   those that it does not know. Kinds 0 to 4 have the first. */
#define CARL_TABLE_VERSION 1
#define CARL_TABLE_LATEST_VERSION 3

/* Graded leases. An age has a code for each sixteenth of a doubling, up to
   2^32. A worth of code W above 0 is 2^((W - CARL_MAX_WORTH) /
   CARL_WORTH_STEPS) hits for each access that the block stays. */
#define CARL_AGE_STEP_BITS 4
#define CARL_AGE_CODES ((33 - CARL_AGE_STEP_BITS) << CARL_AGE_STEP_BITS)
#define CARL_WORTH_STEPS 32
#define CARL_MAX_WORTH 1023

/* Compact leases. A hint is the state, from 0 to 7, that an access gives its
   line. The key of a hint is the hint plus CARL_HINTS times a weight above 0.
   Of the instructions that share a slot, that with the greatest key has it. */
#define CARL_HINTS 8
#define CARL_HINT_SLOT_BITS 12
#define CARL_HINT_SLOTS (1 << CARL_HINT_SLOT_BITS)

/* The hardware's slot for the instruction that was linked at `address`. */
static inline unsigned carl_hint_slot(uint64_t address) {
  uint32_t low = (uint32_t)address;
  return (low ^ low >> CARL_HINT_SLOT_BITS ^ low >> 2 * CARL_HINT_SLOT_BITS) &
         (CARL_HINT_SLOTS - 1);
}

/* The bytes of a stream that are in its record. */
#define CARL_STREAM_HEAD 24

enum carl_record_kind {
  /* The cache that the function was compiled for. */
  CARL_RECORD_CACHE = 0,
  /* The lease of the instruction at the record's address. */
  CARL_RECORD_ENTRY = 1,
  /* A site of an instruction that has its lease from another record. */
  CARL_RECORD_SHARED = 2,
  /* A site that got no instruction. The address is in its function. */
  CARL_RECORD_UNPLACED = 3,
  /* The instruction at the record's address enters the record's scope. `site`
     names a loop nest or marker, and `lease` is the nest's iteration. */
  CARL_RECORD_SCOPE = 4,
  /* All that kinds 0 to 4 tell of a function, and more, as a stream. The
     address is that of its first instruction. */
  CARL_RECORD_FUNCTION = 5,
  /* A graded table's curve, as a stream. It has no address. */
  CARL_RECORD_CURVE = 6,
  /* The table is compact, so its rows have the keys of hints in place of those
     of curves. `scope` is the default hint. It has no address. */
  CARL_RECORD_HINTS = 7
};

static inline int carl_version_of_kind(int kind) {
  return kind <= CARL_RECORD_SCOPE ? 1 : kind <= CARL_RECORD_CURVE ? 2 : 3;
}

/* Which line a miss takes when no lease has expired. */
enum carl_victim {
  CARL_VICTIM_RANDOM = 0,
  CARL_VICTIM_SHORTEST = 1,
  CARL_VICTIM_LONGEST = 2
};

/* Which of the expired lines a miss takes. */
enum carl_expired {
  CARL_EXPIRED_FIRST = 0,
  /* The least recently used. A lease of 0 bypasses only if there is none. */
  CARL_EXPIRED_OLDEST = 1
};

enum carl_record_flag {
  /* All of `offset` is used, as in the medium and large code models. */
  CARL_FLAG_WIDE = 1,
  CARL_FLAG_STORE = 2,
  /* In a cache or function record: the compiler chose the default lease by
     itself, and no site relies on it. */
  CARL_FLAG_CHOSEN_DEFAULT = 2,
  /* An LRU-MRU cache is to evict the block first: after every access, or after
     one that touches the last byte of its line. */
  CARL_FLAG_MRU = 4,
  CARL_FLAG_MRU_AT_LINE_END = 8,
  /* In a curve record: instructions that name no curve have this one. */
  CARL_FLAG_DEFAULT_CURVE = 2,
  /* In that record: the cache is to fall back on LRU while that does better. */
  CARL_FLAG_DUELS = 4,
  /* In a function record: the rows are in no order, and each has a link. */
  CARL_FLAG_SCATTERED = 4,
  /* In a function record: the rows' offsets have four bytes, not two. */
  CARL_FLAG_LONG_OFFSETS = 8
};

/* Leases count time in the accesses that get past all such caches. */
struct carl_upper {
  uint32_t level; /* 0 is the nearest to the processor. */
  uint32_t blocks;
  uint32_t ways;        /* 0 for fully associative. */
  uint32_t policy;      /* A hash of the name of its replacement policy. */
  uint32_t write_backs; /* 1 if it passes them on too. */
};

struct carl_record {
  /* The address less that of this record: a signed 32-bit number followed by
     zeros, or with CARL_FLAG_WIDE a signed number of a pointer's size. */
  uint8_t offset[8];
  uint8_t version;
  /* The kind in the low four bits, the flags in the high four. */
  uint8_t kind_and_flags;
  /* The scope in which the record holds, or 0 for every scope. A cache or
     function record has here a hash of the name of the policy that assigned the
     leases, or 0 if that is not known. */
  uint16_t scope;
  union {
    struct {
      /* The chance of long_lease, in units of 2^-32. */
      uint32_t long_probability;
      uint32_t lease[2]; /* Low word first, as are the others. */
      uint32_t long_lease[2];
      uint32_t site[2]; /* A hash of the site's name. */
    } entry;
    struct {
      uint32_t line_size;
      uint32_t blocks;
      uint32_t ways; /* 0 for fully associative. */
      uint32_t default_lease[2];
      uint32_t victim;
      uint32_t pool;
    } cache;
    struct {
      int32_t rest; /* A link to what follows `head`. */
      uint8_t head[CARL_STREAM_HEAD];
    } stream;
  } as;
};

struct carl_table {
  const unsigned char *records;
  size_t count;
};

struct carl_cache {
  uint32_t line_size;
  uint32_t blocks;
  uint32_t ways; /* 0 for fully associative. */
  uint64_t default_lease;
  uint32_t victim; /* An enum carl_victim. */
  uint32_t pool;   /* The lines that it compares; 0 for the whole set. */
};

/* `long_lease` with a chance of long_probability / 2^32, else `lease`. */
struct carl_lease {
  uint64_t lease;
  uint64_t long_lease;
  uint32_t long_probability;
};

struct carl_entry {
  /* The instruction's address in the running program. */
  uintptr_t pc;
  uint16_t scope;
  int is_store;
  struct carl_lease lease;
  unsigned mru; /* 0, CARL_FLAG_MRU or CARL_FLAG_MRU_AT_LINE_END. */
};

/* Volatile, so that the loop does not become a call to memcpy. */
static inline void carl_copy_bytes(void *to, const unsigned char *from,
                                   size_t size) {
  volatile unsigned char *bytes = (volatile unsigned char *)to;
  while (size--)
    *bytes++ = *from++;
}

static inline uint64_t carl_join_words(const uint32_t words[2]) {
  return (uint64_t)words[1] << 32 | words[0];
}

/* A scaled site's present lease is one word, its slot, so that no thread ever
   reads half of a change. From the top, it has the codes of the long and the
   short lease, and the chance of the short one in units of 2^-10, less 1. */
#define CARL_SLOT_CHANCE_BITS 10
#define CARL_SLOT_LEASE_BITS 11
#define CARL_SLOT_STEP_BITS 6

/* A lease below 128 is its own code. Each doubling above that has 64 codes. */
static inline uint32_t carl_lease_of_code(uint32_t code) {
  uint32_t shift = code >> CARL_SLOT_STEP_BITS;
  shift -= shift != 0;
  return (code - (shift << CARL_SLOT_STEP_BITS)) << shift;
}

/* Returns 0, and leaves `lease` alone, if the slot is 0: the site then has the
   lease that is in its entry. */
static inline int carl_decode_slot(uint32_t slot, struct carl_lease *lease) {
  uint32_t codes = slot >> CARL_SLOT_CHANCE_BITS;
  if (!slot)
    return 0;
  lease->lease = carl_lease_of_code(codes & ((1U << CARL_SLOT_LEASE_BITS) - 1));
  lease->long_lease = carl_lease_of_code(codes >> CARL_SLOT_LEASE_BITS);
  lease->long_probability = ~slot << (32 - CARL_SLOT_CHANCE_BITS);
  return 1;
}

#define CARL_ADDED_BITS 16

/* Lengthens a slot's lease for the accesses that have no site, by `added` /
   2^CARL_ADDED_BITS of itself. It does not grow past `limit`. */
static inline uint64_t carl_lengthen(uint64_t lease, uint32_t added,
                                     uint32_t limit) {
  if (lease >= limit)
    return lease;
  lease += ((uint64_t)(uint32_t)lease * added + (1U << CARL_ADDED_BITS) - 1) >>
           CARL_ADDED_BITS;
  return lease < limit ? lease : limit;
}

/* The key of the curve in the slot of the site whose key has this low word.
   Unlike that of a fixed curve, it stays the same when the worths change. */
static inline uint32_t carl_slot_curve_key(uint32_t site) { return site | 1; }

/* Whether record `index` is of kind `kind` and its version. */
static inline int carl_has_kind(struct carl_table table, size_t index,
                                int kind) {
  const unsigned char *at = table.records + index * sizeof(struct carl_record);
  return at[offsetof(struct carl_record, version)] ==
             carl_version_of_kind(kind) &&
         (at[offsetof(struct carl_record, kind_and_flags)] & 15) == kind;
}

/* Copies out record `index` if it is of kind `kind`. */
static inline int carl_read_record(struct carl_table table, size_t index,
                                   int kind, struct carl_record *record) {
  const unsigned char *at = table.records + index * sizeof *record;
  if (!carl_has_kind(table, index, kind))
    return 0;
  carl_copy_bytes(record, at, sizeof *record);
  return 1;
}

/* Identical code folding leaves several entries for one address. The one that
   holds has the longest long lease, then the greatest chance of it, then the
   longest short lease. */
static inline int carl_is_longer(const struct carl_lease *a,
                                 const struct carl_lease *b) {
  if (a->long_lease != b->long_lease)
    return a->long_lease > b->long_lease;
  /* A single lease has a chance of 0, which wraps round to the greatest. */
  if (a->long_probability != b->long_probability)
    return a->long_probability - 1 > b->long_probability - 1;
  return a->lease > b->lease;
}

static inline void carl_copy_lease(struct carl_lease *to,
                                   const struct carl_lease *from) {
  carl_copy_bytes(to, (const unsigned char *)from, sizeof *to);
}

/* A link is a signed number: an address less that of the link itself. */
static inline uintptr_t carl_follow(const unsigned char *link, int is_wide) {
  int32_t narrow;
  intptr_t offset;
  carl_copy_bytes(&narrow, link, sizeof narrow);
  offset = narrow;
  if (is_wide)
    carl_copy_bytes(&offset, link, sizeof offset);
  return (uintptr_t)link + (uintptr_t)offset;
}

static inline const unsigned char *carl_record_at(struct carl_table table,
                                                  size_t index) {
  return table.records + index * sizeof(struct carl_record);
}

static inline unsigned carl_record_flags(struct carl_table table,
                                         size_t index) {
  return carl_record_at(table,
                        index)[offsetof(struct carl_record, kind_and_flags)] >>
         4;
}

/* The address in the running program that record `index` names. */
static inline uintptr_t carl_record_address(struct carl_table table,
                                            size_t index) {
  return carl_follow(carl_record_at(table, index),
                     (carl_record_flags(table, index) & CARL_FLAG_WIDE) != 0);
}

#endif /* CARL_LEASE_TYPES_H */
