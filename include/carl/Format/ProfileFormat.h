/*===- ProfileFormat.h - The .carlprof format ---------------------*- C -*-===*\
|*
|* Shared by the runtime, the plugin and the tools. A number is unsigned LEB128
|* unless it has a width, which is little-endian. A string is a length and that
|* many bytes.
|*
|*   file    := magic[8] version:u32 line_size sample_rate flags upper? record*
|*              end
|*   upper   := count (bytes ways policy:string)* write_backs issued_accesses
|*            | 0
|*   record  := CarlRecordCatalog size catalog
|*            | CarlRecordCells site scope binned count cell*
|*   cell    := epoch interval count slack
|*   end     := CarlRecordEnd checksum:u64
|*
|*   catalog := region:string
|*              count file:string*
|*              count (unit:string symbol:string hash)*
|*              count (function ordinal kind form location)*      -- sites
|*              count (function ordinal kind location)*           -- scopes
|*              (count text:string* (tag size section)+)?
|*   location := file line column
|*
|* Version 1 has neither `upper` nor sections. A profile of what got past some
|* caches lists them in `upper`, the nearest to the processor first.
|*
|* Each section is optional, and a reader passes over one whose tag it does not
|* know. Sections name their texts by number, from 1, with 0 for the empty one.
|*
|*   1, fingerprints := access_hash*                     -- for each function
|*                      fingerprint*                     -- each site and scope
|*   2, source       := (expression variable in_function
|*                       count (location in_function)*)* -- for each site
|*   3, loops        := count (function parent location counter)*
|*                      (loop count stride*)*            -- for each site
|*   4, unrecorded   := text    -- an instruction that ran unseen; it may repeat
|*   5, facts        := count (name bytes count field*)* -- layouts
|*                      (address lead lead_depth subscript element_bytes work
|*                       layout count field_index*)*     -- for each site
|*                      (factor carries count loop*
|*                       leaves_early)*                  -- for each loop
|*      field        := name offset bytes alignment
|*   6, calls        := count (function kind callee location in_function
|*                             count (location in_function)*
|*                             loop count varies* lead)*
|*
|* A stride is doubled, and its bits are inverted if it is negative. Sections 5
|* and 6 come after section 3, and Catalog.h tells what their values mean. They
|* serve advice, which needs a trace, so the tools drop them from a profile.
|*
|* The compiler encodes a catalog for each module and the runtime copies it out
|* unread. Within a catalog, `function` and `file` count from 1, with 0 for
|* none; a site with no function has its instruction's address as `ordinal`.
|* The compiler ends the files with an empty name, which any reader can pass
|* over. It says that leases must allow for the accesses that have no site.
|*
|* Sites are numbered from 0 and scopes from 1 through all catalogs before the
|* record that names them. Scope 0 is the run before any scope is entered.
|*
|* Catalogs may repeat a site (an inline function is in many modules) and cells
|* come in any order and may repeat too; a reader adds them up. An interval of
|* 0 means never reused. The checksum covers every byte before it.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_FORMAT_PROFILEFORMAT_H
#define CARL_FORMAT_PROFILEFORMAT_H

#include <stdint.h>

#define CARL_PROFILE_MAGIC "CARLPROF"

enum CarlProfileVersion {
  CarlProfilePlain = 1,
  CarlProfileExtended = 2,
  CarlNewestProfileVersion = CarlProfileExtended
};

enum CarlRecord {
  CarlRecordEnd = 0,
  CarlRecordCatalog = 1,
  CarlRecordCells = 2
};

enum CarlProfileFlag {
  /* The recorder ran out of memory or passed a limit, and stopped early. */
  CarlProfileIncomplete = 1,
  /* Estimated by static analysis. */
  CarlProfileStatic = 2
};

enum {
  /* Every profile places its accesses in this many epochs, by how far through
     its own run each one came, so merging profiles is plain addition. */
  CarlNumEpochs = 128,
  /* A site with more distinct intervals than this is binned. */
  CarlMaxExactIntervals = 4096,
  /* The intervals of a bin agree in this many leading bits. */
  CarlBinBits = 8
};

/* A run of `Accesses` is cut into equal epochs of 2^shift accesses: the
   shortest of which CarlNumEpochs cover it. */
static inline unsigned carlEpochShift(uint64_t Accesses) {
  unsigned Shift = 0;
  while (Accesses && (Accesses - 1) >> Shift >= CarlNumEpochs)
    ++Shift;
  return Shift;
}

/* The epoch of the access at `Time`, from 0, in a run of `Accesses`. The
   run's epochs are spread over the profile's, so some of those stay empty. */
static inline unsigned carlEpochOf(uint64_t Time, uint64_t Accesses,
                                   unsigned Shift) {
  uint64_t RunEpochs = ((Accesses - 1) >> Shift) + 1;
  return (unsigned)((2 * (Time >> Shift) + 1) * CarlNumEpochs /
                    (2 * RunEpochs));
}

/* The smallest interval that shares a bin with `Interval`. */
static inline uint64_t carlBinOf(uint64_t Interval) {
  int Dropped = 64 - __builtin_clzll(Interval | 1) - CarlBinBits;
  return Dropped > 0 ? Interval >> Dropped << Dropped : Interval;
}

/* The checksum is 64-bit FNV-1a. */
#define CARL_CHECKSUM_SEED UINT64_C(0xcbf29ce484222325)

static inline uint64_t carlChecksum(uint64_t Sum, const uint8_t *Bytes,
                                    uint64_t Size) {
  for (uint64_t I = 0; I != Size; ++I)
    Sum = (Sum ^ Bytes[I]) * UINT64_C(0x100000001b3);
  return Sum;
}

#endif /* CARL_FORMAT_PROFILEFORMAT_H */
