/*===- lease_table.h - The lease table in a binary ----------------*- C -*-===*\
|*
|* Defines the table's format, and lets a program or firmware look up its own
|* leases. It needs no library and compiles as C99 or C++.
|*
|* The section "carl_leases" is a sequence of 40-byte records in the target's
|* byte order, with no alignment and in no particular order. Each function
|* brings its own records, so that they come and go with it at link time.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_LEASE_TABLE_H
#define CARL_LEASE_TABLE_H

#include <stddef.h>
#include <stdint.h>

#define CARL_TABLE_SECTION "carl_leases"
#define CARL_TABLE_VERSION 1

enum carl_record_kind {
  /* The cache that the function was compiled for. */
  CARL_RECORD_CACHE = 0,
  /* The lease of the instruction at the record's address. */
  CARL_RECORD_ENTRY = 1,
  /* A further site of an instruction that has an entry, with that lease. */
  CARL_RECORD_SHARED = 2,
  /* A site that got no instruction. The address is in its function. */
  CARL_RECORD_UNPLACED = 3
};

enum carl_record_flag {
  /* All of `offset` is used, as in the medium and large code models. */
  CARL_FLAG_WIDE = 1,
  CARL_FLAG_STORE = 2
};

struct carl_record {
  /* The address less that of this record: a signed 32-bit number followed by
     zeros, or with CARL_FLAG_WIDE a signed number of a pointer's size. */
  uint8_t offset[8];
  uint8_t version;
  /* The kind in the low four bits, the flags in the high four. */
  uint8_t kind_and_flags;
  /* The scope in which the record holds, or 0 for every scope. */
  uint16_t scope;
  union {
    struct {
      /* The chance of long_lease, in units of 2^-32. */
      uint32_t long_probability;
      uint32_t lease[2];      /* Low word first, as are the others. */
      uint32_t long_lease[2];
      uint32_t site[2];       /* A hash of the site's name. */
    } entry;
    struct {
      uint32_t line_size;
      uint32_t blocks;
      uint32_t ways; /* 0 for fully associative. */
      uint32_t default_lease[2];
      uint32_t reserved[2];
    } cache;
  } as;
};

#endif /* CARL_LEASE_TABLE_H */
