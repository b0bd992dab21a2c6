/*===- lease_records.h - Decoding a record of the lease table -----*- C -*-===*\
|*
|* Reads one record's stream, of the kind that lease_types.h shows.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_LEASE_RECORDS_H
#define CARL_LEASE_RECORDS_H

#include "lease_types.h"

struct carl_stream {
  const unsigned char *head;
  const unsigned char *rest;
  size_t position; /* In bits. */
};

/* Returns 0 unless record `index` is of kind `kind`. */
static inline int carl_open_stream(struct carl_table table, size_t index,
                                   int kind, struct carl_stream *stream) {
  const unsigned char *at = carl_record_at(table, index);
  if (!carl_has_kind(table, index, kind))
    return 0;
  stream->head = at + offsetof(struct carl_record, as.stream.head);
  stream->rest = (const unsigned char *)carl_follow(
      at + offsetof(struct carl_record, as.stream.rest), 0);
  stream->position = 0;
  return 1;
}

/* Goes bit by bit, since a variable shift of 64 bits may need a library. */
static inline uint64_t carl_take_bits(struct carl_stream *stream,
                                      unsigned width) {
  uint64_t value = 0;
  for (; width; --width, ++stream->position) {
    size_t at = stream->position >> 3;
    unsigned byte = at < CARL_STREAM_HEAD ? stream->head[at]
                                          : stream->rest[at - CARL_STREAM_HEAD];
    value = value << 1 | (byte >> (~stream->position & 7) & 1);
  }
  return value;
}

/* A number is its width plus 1 in the gamma code (Elias, "Universal Codeword
   Sets and Representations of the Integers", 1975), and then its bits below
   the leading one. So 0 is 1, 1 is 010, and 5 is 00100 01. */
static inline uint64_t carl_take_number(struct carl_stream *stream) {
  unsigned zeros = 0, width;
  uint64_t value = 1;
  while (!carl_take_bits(stream, 1))
    ++zeros;
  width = (1U << zeros) - 1 + (unsigned)carl_take_bits(stream, zeros);
  if (!width)
    return 0;
  while (--width)
    value = value << 1 | carl_take_bits(stream, 1);
  return value;
}

/* Reads the start of a function's stream, up to its upper levels. Returns the
   enum carl_expired. */
static inline uint32_t carl_take_cache(struct carl_stream *stream,
                                       struct carl_cache *cache) {
  cache->line_size = (uint32_t)carl_take_number(stream);
  cache->blocks = (uint32_t)carl_take_number(stream);
  cache->ways = (uint32_t)carl_take_number(stream);
  cache->default_lease = carl_take_number(stream);
  cache->victim = (uint32_t)carl_take_number(stream);
  cache->pool = (uint32_t)carl_take_number(stream);
  return (uint32_t)carl_take_number(stream);
}

/* Reads the next upper level, all but its number. Returns 0 after the last. */
static inline int carl_take_upper(struct carl_stream *stream,
                                  struct carl_upper *upper) {
  if (!carl_take_bits(stream, 1))
    return 0;
  upper->blocks = (uint32_t)carl_take_number(stream);
  upper->ways = (uint32_t)carl_take_number(stream);
  upper->policy = (uint32_t)carl_take_bits(stream, 16);
  upper->write_backs = (uint32_t)carl_take_bits(stream, 1);
  return 1;
}

/* The columns of a function's matrices, which come in this order. */
enum carl_lease_column {
  CARL_LEASE_SHORT,
  CARL_LEASE_EXTRA, /* The long lease less the short one. */
  CARL_LEASE_PROBABILITY,
  CARL_LEASE_MRU, /* 1 for CARL_FLAG_MRU, 2 for CARL_FLAG_MRU_AT_LINE_END. */
  CARL_LEASE_SCOPE,
  CARL_LEASE_COLUMNS
};
enum carl_curve_column { CARL_CURVE_KEY, CARL_CURVE_COLUMNS };
enum carl_slot_column {
  CARL_SLOT_NUMBER,
  CARL_SLOT_CURVE, /* The key of its curve, or 0 if it has none. */
  CARL_SLOT_COLUMNS
};
enum carl_row_column {
  CARL_ROW_LEASE, /* An index into the leases. */
  CARL_ROW_IS_STORE,
  CARL_ROW_IS_SPARED, /* It has the default lease, and is no entry. */
  CARL_ROW_CURVE,     /* 1 more than an index into the curves, or 0. */
  CARL_ROW_SLOTS_END, /* Its slots start where those of the row before end. */
  CARL_ROW_COLUMNS
};
#define CARL_MAX_COLUMNS 5

struct carl_matrix {
  size_t count;
  size_t position;
  /* Where each column starts in a row, and last the width of a row. */
  unsigned starts[CARL_MAX_COLUMNS + 1];
};

static inline void carl_take_matrix(struct carl_stream *stream,
                                    unsigned columns,
                                    struct carl_matrix *matrix) {
  unsigned column, width = 0;
  matrix->count = (size_t)carl_take_number(stream);
  for (column = 0; column <= CARL_MAX_COLUMNS; ++column) {
    matrix->starts[column] = width;
    if (matrix->count && column < columns)
      width += (unsigned)carl_take_number(stream);
  }
  matrix->position = stream->position;
  stream->position += matrix->count * width;
}

/* A function's record, ready for its rows to be read. It has a row for each
   instruction and scope, in the order of their addresses. */
struct carl_function {
  struct carl_stream stream;
  unsigned flags;
  uintptr_t start;
  const unsigned char *offsets;
  unsigned offset_size;
  /* The rest of a scaled function's: for carl_lengthen, and the addresses of
     its first slot and that slot's curve. */
  uint32_t added, limit;
  uintptr_t first_slot, first_curve;
  struct carl_matrix leases, curves, slots, rows;
};

static inline unsigned carl_link_size(unsigned flags) {
  return flags & CARL_FLAG_WIDE ? 8 : 4;
}

static inline unsigned carl_offset_size(unsigned flags) {
  if (flags & CARL_FLAG_SCATTERED)
    return carl_link_size(flags);
  return flags & CARL_FLAG_LONG_OFFSETS ? 4 : 2;
}

/* Returns 0 unless record `index` is a function's. */
static inline int carl_open_function(struct carl_table table, size_t index,
                                     struct carl_function *function) {
  struct carl_stream *stream = &function->stream;
  struct carl_cache cache;
  struct carl_upper upper;
  int is_scaled;
  if (!carl_open_stream(table, index, CARL_RECORD_FUNCTION, stream))
    return 0;
  function->flags = carl_record_flags(table, index);
  function->start = carl_record_address(table, index);
  carl_take_cache(stream, &cache);
  while (carl_take_upper(stream, &upper))
    continue;
  is_scaled = (int)carl_take_bits(stream, 1);
  function->added = is_scaled ? (uint32_t)carl_take_number(stream) : 0;
  function->limit = is_scaled ? (uint32_t)carl_take_number(stream) : 0;
  function->first_slot = is_scaled ? (uintptr_t)carl_take_number(stream) : 0;
  function->first_curve = is_scaled ? (uintptr_t)carl_take_number(stream) : 0;
  carl_take_matrix(stream, CARL_LEASE_COLUMNS, &function->leases);
  carl_take_matrix(stream, CARL_CURVE_COLUMNS, &function->curves);
  carl_take_matrix(stream, CARL_SLOT_COLUMNS, &function->slots);
  carl_take_matrix(stream, CARL_ROW_COLUMNS, &function->rows);
  function->offset_size = carl_offset_size(function->flags);
  function->offsets =
      stream->rest - function->rows.count * function->offset_size;
  if (is_scaled) {
    uintptr_t state =
        carl_follow(function->offsets - carl_link_size(function->flags),
                    (function->flags & CARL_FLAG_WIDE) != 0);
    function->first_slot += state;
    function->first_curve += state;
  }
  return 1;
}

static inline uint64_t carl_cell(struct carl_function *function,
                                 const struct carl_matrix *matrix, size_t row,
                                 unsigned column) {
  function->stream.position = matrix->position +
                              row * matrix->starts[CARL_MAX_COLUMNS] +
                              matrix->starts[column];
  return carl_take_bits(&function->stream,
                        matrix->starts[column + 1] - matrix->starts[column]);
}

static inline size_t carl_row_cell(struct carl_function *function, size_t row,
                                   unsigned column) {
  return (size_t)carl_cell(function, &function->rows, row, column);
}

static inline uintptr_t carl_row_address(const struct carl_function *function,
                                         size_t row) {
  const unsigned char *at = function->offsets + row * function->offset_size;
  uint16_t narrow;
  uint32_t offset;
  if (function->flags & CARL_FLAG_SCATTERED)
    return carl_follow(at, (function->flags & CARL_FLAG_WIDE) != 0);
  carl_copy_bytes(&narrow, at, sizeof narrow);
  offset = narrow;
  if (function->flags & CARL_FLAG_LONG_OFFSETS)
    carl_copy_bytes(&offset, at, sizeof offset);
  return function->start + offset;
}

/* The word in the slot that is row `slot` of the function's slots. */
static inline uint32_t carl_load_slot(struct carl_function *function,
                                      size_t slot) {
  return ((const volatile uint32_t *)function->first_slot)[(size_t)carl_cell(
      function, &function->slots, slot, CARL_SLOT_NUMBER)];
}

/* Gets a row's entry with its present lease. If it has slots, that is the
   longest of theirs, and an empty slot has the row's own. Returns the key of
   the curve in the slot that holds, or 0 if there is none. */
static inline uint32_t carl_read_row(struct carl_function *function, size_t row,
                                     struct carl_entry *entry) {
  const struct carl_matrix *leases = &function->leases;
  size_t index = carl_row_cell(function, row, CARL_ROW_LEASE);
  size_t first = row ? carl_row_cell(function, row - 1, CARL_ROW_SLOTS_END) : 0;
  size_t end = carl_row_cell(function, row, CARL_ROW_SLOTS_END), slot;
  struct carl_lease own, offered;
  uint32_t curve = 0;
  entry->pc = carl_row_address(function, row);
  entry->scope = (uint16_t)carl_cell(function, leases, index, CARL_LEASE_SCOPE);
  entry->is_store = (int)carl_row_cell(function, row, CARL_ROW_IS_STORE);
  entry->mru = (unsigned)carl_cell(function, leases, index, CARL_LEASE_MRU) *
               CARL_FLAG_MRU;
  own.lease = carl_cell(function, leases, index, CARL_LEASE_SHORT);
  own.long_lease =
      own.lease + carl_cell(function, leases, index, CARL_LEASE_EXTRA);
  own.long_probability =
      (uint32_t)carl_cell(function, leases, index, CARL_LEASE_PROBABILITY);
  carl_copy_lease(&entry->lease, &own);
  for (slot = first; slot < end; ++slot) {
    uint32_t key = 0, added = function->added, limit = function->limit;
    if (carl_decode_slot(carl_load_slot(function, slot), &offered)) {
      offered.lease = carl_lengthen(offered.lease, added, limit);
      offered.long_lease = carl_lengthen(offered.long_lease, added, limit);
      key = (uint32_t)carl_cell(function, &function->slots, slot,
                                CARL_SLOT_CURVE);
    } else {
      carl_copy_lease(&offered, &own);
    }
    if (slot == first || carl_is_longer(&offered, &entry->lease)) {
      carl_copy_lease(&entry->lease, &offered);
      curve = key;
    }
  }
  return curve;
}

/* Returns 0 unless record `index` is an entry of version 1. */
static inline int carl_read_entry(struct carl_table table, size_t index,
                                  struct carl_entry *entry) {
  struct carl_record record;
  if (!carl_read_record(table, index, CARL_RECORD_ENTRY, &record))
    return 0;
  entry->pc = carl_record_address(table, index);
  entry->scope = record.scope;
  entry->is_store = (record.kind_and_flags >> 4 & CARL_FLAG_STORE) != 0;
  entry->mru =
      record.kind_and_flags >> 4 & (CARL_FLAG_MRU | CARL_FLAG_MRU_AT_LINE_END);
  entry->lease.lease = carl_join_words(record.as.entry.lease);
  entry->lease.long_lease = carl_join_words(record.as.entry.long_lease);
  entry->lease.long_probability = record.as.entry.long_probability;
  return 1;
}

/* Returns 0, and leaves `cache` alone, unless record `index` names a cache. */
static inline int carl_read_cache(struct carl_table table, size_t index,
                                  struct carl_cache *cache) {
  struct carl_stream stream;
  struct carl_record record;
  if (carl_open_stream(table, index, CARL_RECORD_FUNCTION, &stream)) {
    carl_take_cache(&stream, cache);
    return 1;
  }
  if (!carl_read_record(table, index, CARL_RECORD_CACHE, &record))
    return 0;
  cache->line_size = record.as.cache.line_size;
  cache->blocks = record.as.cache.blocks;
  cache->ways = record.as.cache.ways;
  cache->default_lease = carl_join_words(record.as.cache.default_lease);
  cache->victim = record.as.cache.victim;
  cache->pool = record.as.cache.pool;
  return 1;
}

/* Reads a curve's stream after its key. Each worth is a step from the one
   before: 0, -1, 1, -2, ... are the numbers 0, 1, 2, 3, .... A step of 0 is
   followed by the number of times that it repeats. */
static inline void carl_take_worths(struct carl_stream *stream,
                                    uint16_t worths[CARL_AGE_CODES]) {
  unsigned code, worth = 0, repeats = 0;
  for (code = 0; code != CARL_AGE_CODES; ++code) {
    if (repeats) {
      --repeats;
    } else {
      unsigned step = (unsigned)carl_take_number(stream);
      worth += step & 1 ? ~(step >> 1) : step >> 1;
      repeats = step ? 0 : (unsigned)carl_take_number(stream);
    }
    worths[code] = (uint16_t)worth;
  }
}

#endif /* CARL_LEASE_RECORDS_H */
