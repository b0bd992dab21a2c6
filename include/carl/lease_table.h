/*===- lease_table.h - The lease table in a binary ----------------*- C -*-===*\
|*
|* Lets a program or firmware look up its own leases. It needs no library,
|* allocates nothing and compiles as C99 or C++. It includes lease_records.h and
|* lease_types.h, which has the types and the format. These are for callers, and
|* take addresses in the running program:
|*
|*   carl_own_table    the caller's table
|*   carl_lookup, carl_lookup_in_scope
|*                     an instruction's lease
|*   carl_next_entry   each entry in turn
|*   carl_get_cache, carl_get_expired, carl_get_upper
|*                     the caches that the table was made for
|*   carl_lookup_curve, carl_get_curve, carl_age_code, carl_age_of_code
|*                     graded leases
|*   carl_lookup_hint  compact leases; see also carl_hint_slot
|*
|* Most linkers lay out the functions' records in the order of the functions. A
|* lookup then bisects the records, and then the rows of one function. Whether
|* they are in order is checked once, in a survey of the table. If they are not,
|* a lookup tries each record. GNU ld and lld keep the order, and gold and mold
|* may not. A lookup is also slow in a table that is not the caller's own, or
|* that has entries of version 1 or scattered rows.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_LEASE_TABLE_H
#define CARL_LEASE_TABLE_H

#include "lease_records.h"

#ifdef __cplusplus
extern "C" {
#endif
/* The linker defines these if there is a table. Being hidden, they give each
   shared library its own. */
extern const unsigned char __start_carl_leases[]
    __attribute__((weak, visibility("hidden")));
extern const unsigned char __stop_carl_leases[]
    __attribute__((weak, visibility("hidden")));

/* A program with scaled leases may define this. It is called whenever a
   function has worked out new leases, with the table of that function's
   executable or shared library. Lookups give the present leases and curves, and
   a function has its fixed leases until it first runs.

   - The reference is weak, so define it in an object file that is linked
     anyway, not alone in an archive.
   - It runs in the middle of the scaled function. It must return normally and
     preserve errno. It should call no scaled function of another file, since
     that would call it in turn.
   - While one thread works out a function's leases, another thread or a signal
     handler goes on with those that there are. Two different functions may call
     this at the same time.
   - A lease is always read whole. A curve may be partly old if another thread
     is changing it.
   - A scaled curve keeps its key when its worths change, so read it again in
     each call.
   - On a processor with no atomic exchange, such as rv32im, two callers that
     take a function's lock within a few instructions of each other may both
     give up. That function then keeps the leases that it has. */
void carl_leases_changed(const struct carl_table *table);
#ifdef __cplusplus
}
#endif

/* The table of the executable or shared library that makes the call. It has no
   records if that was built without leases. */
static inline struct carl_table carl_own_table(void) {
  struct carl_table table;
  table.records = __start_carl_leases;
  table.count =
      ((uintptr_t)__stop_carl_leases - (uintptr_t)__start_carl_leases) /
      sizeof(struct carl_record);
  return table;
}

/* What a lookup needs to know of the whole table. Each is the index of a
   record, or the table's count if there is none. */
enum carl_landmark {
  /* The function records in this range hold every entry, in ascending order. */
  CARL_ASCENDING_BEGIN,
  CARL_ASCENDING_END,
  /* The record whose default lease holds. */
  CARL_CACHE_RECORD,
  CARL_DEFAULT_CURVE_RECORD,
  CARL_HINTS_RECORD,
  CARL_LANDMARKS
};

/* A default lease that the compiler chose by itself yields to one that was
   asked for, and to a longer one. */
static inline size_t carl_find_cache(struct carl_table table) {
  struct carl_cache cache;
  size_t index, best = table.count;
  uint64_t longest = 0;
  for (index = 0; index != table.count; ++index) {
    if (!carl_read_cache(table, index, &cache))
      continue;
    if (!(carl_record_flags(table, index) & CARL_FLAG_CHOSEN_DEFAULT))
      return index;
    if (best == table.count || cache.default_lease > longest) {
      best = index;
      longest = cache.default_lease;
    }
  }
  return best;
}

static inline void carl_survey(struct carl_table table,
                               size_t landmarks[CARL_LANDMARKS]) {
  struct carl_function function;
  size_t index, begin = table.count, end = table.count;
  uintptr_t least = 0; /* Where the next function may start. */
  int ascends = 1;
  landmarks[CARL_DEFAULT_CURVE_RECORD] = table.count;
  landmarks[CARL_HINTS_RECORD] = table.count;
  for (index = 0; index != table.count; ++index) {
    if (carl_has_kind(table, index, CARL_RECORD_HINTS))
      landmarks[CARL_HINTS_RECORD] = index;
    if (carl_has_kind(table, index, CARL_RECORD_CURVE) &&
        carl_record_flags(table, index) & CARL_FLAG_DEFAULT_CURVE)
      landmarks[CARL_DEFAULT_CURVE_RECORD] = index;
    if (carl_has_kind(table, index, CARL_RECORD_ENTRY))
      ascends = 0;
    if (!ascends || !carl_open_function(table, index, &function))
      continue;
    if (begin == table.count)
      begin = end = index;
    ascends = end++ == index && function.start >= least &&
              !(function.flags & CARL_FLAG_SCATTERED);
    least = function.rows.count
                ? carl_row_address(&function, function.rows.count - 1) + 1
                : function.start;
  }
  landmarks[CARL_ASCENDING_BEGIN] = ascends ? begin : table.count;
  landmarks[CARL_ASCENDING_END] = ascends ? end : table.count;
  landmarks[CARL_CACHE_RECORD] = carl_find_cache(table);
}

/* Where atomics would need a library, a volatile word is still read whole. */
#if __GCC_ATOMIC_POINTER_LOCK_FREE == 2
#define CARL_LOAD_WORD(word) __atomic_load_n(&(word), __ATOMIC_RELAXED)
#define CARL_STORE_WORD(word, value)                                           \
  __atomic_store_n(&(word), value, __ATOMIC_RELAXED)
#else
#define CARL_LOAD_WORD(word) (word)
#define CARL_STORE_WORD(word, value) ((word) = (value))
#endif

/* Only the survey of the caller's own table is remembered, since another table
   may be unloaded. Each word is 0 until it is known and every thread stores the
   same, so no lock is needed. */
static inline void carl_get_landmarks(struct carl_table table,
                                      size_t landmarks[CARL_LANDMARKS]) {
  static volatile size_t remembered[CARL_LANDMARKS];
  int is_own = table.records == __start_carl_leases &&
               table.count == carl_own_table().count;
  int is_known = is_own, each;
  for (each = 0; each != CARL_LANDMARKS; ++each) {
    size_t word = CARL_LOAD_WORD(remembered[each]);
    is_known &= word != 0;
    landmarks[each] = word - 1;
  }
  if (is_known)
    return;
  carl_survey(table, landmarks);
  for (each = 0; is_own && each != CARL_LANDMARKS; ++each)
    CARL_STORE_WORD(remembered[each], landmarks[each] + 1);
}

/* A lookup's question, and its best answer so far. */
struct carl_search {
  uintptr_t pc;
  uint16_t scope;
  /* 0 for no entry, 1 for one for every scope, and 2 for one for `scope`. */
  int rank;
  struct carl_lease lease;
  uint32_t scaled_curve, fixed_curve;
};

static inline void carl_offer(struct carl_search *search,
                              const struct carl_entry *entry) {
  int rank = entry->scope ? 2 : 1;
  if (entry->pc != search->pc ||
      (entry->scope && entry->scope != search->scope))
    return;
  if (rank > search->rank ||
      (rank == search->rank && carl_is_longer(&entry->lease, &search->lease))) {
    carl_copy_lease(&search->lease, &entry->lease);
    search->rank = rank;
  }
}

static inline void carl_search_function(struct carl_function *function,
                                        struct carl_search *search) {
  int ascends = !(function->flags & CARL_FLAG_SCATTERED);
  size_t row = 0, end = function->rows.count;
  while (ascends && row != end) {
    size_t middle = row + (end - row) / 2;
    if (carl_row_address(function, middle) < search->pc)
      row = middle + 1;
    else
      end = middle;
  }
  for (; row != function->rows.count; ++row) {
    struct carl_entry entry;
    size_t curve;
    uint32_t key;
    if (carl_row_address(function, row) != search->pc) {
      if (ascends)
        return;
      continue;
    }
    curve = carl_row_cell(function, row, CARL_ROW_CURVE);
    key = curve ? (uint32_t)carl_cell(function, &function->curves, curve - 1,
                                      CARL_CURVE_KEY)
                : 0;
    if (key > search->fixed_curve)
      search->fixed_curve = key;
    if (carl_row_cell(function, row, CARL_ROW_IS_SPARED))
      continue;
    key = carl_read_row(function, row, &entry);
    if (!search->scaled_curve)
      search->scaled_curve = key;
    carl_offer(search, &entry);
  }
}

static inline void carl_search_table(struct carl_table table,
                                     const size_t landmarks[CARL_LANDMARKS],
                                     uintptr_t pc, uint16_t scope,
                                     struct carl_search *search) {
  size_t begin = landmarks[CARL_ASCENDING_BEGIN];
  size_t end = landmarks[CARL_ASCENDING_END];
  search->pc = pc;
  search->scope = scope;
  search->rank = 0;
  search->scaled_curve = search->fixed_curve = 0;
  if (begin == end)
    begin = 0;
  else
    while (end - begin > 1) {
      size_t middle = begin + (end - begin) / 2;
      if (carl_record_address(table, middle) <= pc)
        begin = middle;
      else
        end = middle;
    }
  for (; begin != end; ++begin) {
    struct carl_function function;
    struct carl_entry entry;
    if (carl_open_function(table, begin, &function))
      carl_search_function(&function, search);
    else if (carl_read_entry(table, begin, &entry))
      carl_offer(search, &entry);
  }
}

/* Gets the cache that the table was made for. Returns 0, and leaves `cache`
   alone, if the table is empty or of another version. */
static inline int carl_get_cache(struct carl_table table,
                                 struct carl_cache *cache) {
  size_t landmarks[CARL_LANDMARKS];
  carl_get_landmarks(table, landmarks);
  return landmarks[CARL_CACHE_RECORD] != table.count &&
         carl_read_cache(table, landmarks[CARL_CACHE_RECORD], cache);
}

/* Opens the stream of any function. Returns 0 if there is none. */
static inline int carl_open_any_function(struct carl_table table,
                                         struct carl_stream *stream) {
  size_t index;
  for (index = 0; index != table.count; ++index)
    if (carl_open_stream(table, index, CARL_RECORD_FUNCTION, stream))
      return 1;
  return 0;
}

/* The enum carl_expired of that cache. */
static inline uint32_t carl_get_expired(struct carl_table table) {
  struct carl_stream stream;
  struct carl_cache cache;
  if (!carl_open_any_function(table, &stream))
    return CARL_EXPIRED_FIRST;
  return carl_take_cache(&stream, &cache);
}

/* Gets a cache in front of that one. Returns 0 if there is no such level. */
static inline int carl_get_upper(struct carl_table table, uint32_t level,
                                 struct carl_upper *upper) {
  struct carl_stream stream;
  struct carl_cache cache;
  struct carl_upper each;
  if (!carl_open_any_function(table, &stream))
    return 0;
  carl_take_cache(&stream, &cache);
  for (each.level = 0; carl_take_upper(&stream, &each); ++each.level) {
    if (each.level == level) {
      carl_copy_bytes(upper, (const unsigned char *)&each, sizeof each);
      return 1;
    }
  }
  return 0;
}

/* Gets the next entry, in no particular order. `*cursor` starts at 0. Returns 0
   after the last. */
static inline int carl_next_entry(struct carl_table table, size_t *cursor,
                                  struct carl_entry *entry) {
  /* The cursor has a record's index in its low bits, and a row above them. */
  unsigned shift = 0;
  size_t index, row;
  while (table.count >> shift)
    ++shift;
  row = *cursor >> shift;
  for (index = *cursor - (row << shift); index < table.count; ++index) {
    struct carl_function function;
    if (carl_read_entry(table, index, entry)) {
      *cursor = index + 1;
      return 1;
    }
    if (!carl_open_function(table, index, &function))
      continue;
    for (; row < function.rows.count; ++row) {
      if (carl_row_cell(&function, row, CARL_ROW_IS_SPARED))
        continue;
      carl_read_row(&function, row, entry);
      *cursor = (row + 1) << shift | index;
      return 1;
    }
    row = 0;
  }
  *cursor = table.count;
  return 0;
}

/* Gets the lease of the instruction at `pc` while the run is in `scope`; an
   entry for that scope overrides one for every scope. Returns 0 if there is no
   entry. The lease is then the default, or 0 if there is no table. */
static inline int carl_lookup_in_scope(struct carl_table table, uintptr_t pc,
                                       uint16_t scope,
                                       struct carl_lease *lease) {
  size_t landmarks[CARL_LANDMARKS];
  struct carl_search search;
  struct carl_cache cache;
  carl_get_landmarks(table, landmarks);
  carl_search_table(table, landmarks, pc, scope, &search);
  if (search.rank) {
    carl_copy_lease(lease, &search.lease);
    return 1;
  }
  cache.default_lease = 0;
  if (landmarks[CARL_CACHE_RECORD] != table.count)
    carl_read_cache(table, landmarks[CARL_CACHE_RECORD], &cache);
  lease->lease = lease->long_lease = cache.default_lease;
  lease->long_probability = 0;
  return 0;
}

/* As carl_lookup_in_scope, for a table that does not use scopes. */
static inline int carl_lookup(struct carl_table table, uintptr_t pc,
                              struct carl_lease *lease) {
  return carl_lookup_in_scope(table, pc, 0, lease);
}

/* The code of the age of a line that was last touched at time `touched`.
   Hardware needs no times: it zeroes a counter on each touch, and adds 1 to it
   whenever the clock is a multiple of the width of that counter's step. */
static inline unsigned carl_age_code(uint64_t now, uint64_t touched) {
  uint64_t age = now - touched;
  unsigned shift, code;
  if (age >> 32)
    return CARL_AGE_CODES - 1;
  shift = 31 - (unsigned)__builtin_clz((uint32_t)age >> CARL_AGE_STEP_BITS | 1);
  code = (shift << CARL_AGE_STEP_BITS) +
         (unsigned)((now >> shift) - (touched >> shift));
  return code < CARL_AGE_CODES ? code : CARL_AGE_CODES - 1;
}

/* The age, in accesses, in the middle of those that have `code`. */
static inline uint64_t carl_age_of_code(unsigned code) {
  unsigned shift = code >> CARL_AGE_STEP_BITS;
  shift -= shift != 0;
  return (uint64_t)(code - (shift << CARL_AGE_STEP_BITS)) << shift;
}

/* The key of the curve of the instruction at `pc`, or else of the default
   curve. Returns 0 if the table is not graded. Of several curves for one
   address, the one with the greatest key holds. */
static inline uint32_t carl_lookup_curve(struct carl_table table,
                                         uintptr_t pc) {
  size_t landmarks[CARL_LANDMARKS];
  struct carl_search search;
  struct carl_stream stream;
  carl_get_landmarks(table, landmarks);
  if (landmarks[CARL_HINTS_RECORD] != table.count)
    return 0;
  carl_search_table(table, landmarks, pc, 0, &search);
  if (search.scaled_curve)
    return search.scaled_curve;
  if (search.fixed_curve)
    return search.fixed_curve;
  if (landmarks[CARL_DEFAULT_CURVE_RECORD] != table.count &&
      carl_open_stream(table, landmarks[CARL_DEFAULT_CURVE_RECORD],
                       CARL_RECORD_CURVE, &stream))
    return (uint32_t)carl_take_bits(&stream, 32);
  return 0;
}

/* The key of the hint of the instruction at `pc`, whose remainder by CARL_HINTS
   is the hint. One with no entry has the default hint, with a weight of 0.
   Returns -1 if the table is not compact. */
static inline int carl_lookup_hint(struct carl_table table, uintptr_t pc) {
  size_t landmarks[CARL_LANDMARKS];
  struct carl_search search;
  struct carl_record record;
  carl_get_landmarks(table, landmarks);
  if (landmarks[CARL_HINTS_RECORD] == table.count ||
      !carl_read_record(table, landmarks[CARL_HINTS_RECORD], CARL_RECORD_HINTS,
                        &record))
    return -1;
  carl_search_table(table, landmarks, pc, 0, &search);
  return search.fixed_curve ? (int)search.fixed_curve : record.scope;
}

/* Returns 0 unless a slot of the function that is not empty has that curve. */
static inline int carl_get_slot_curve(struct carl_function *function,
                                      uint32_t key,
                                      uint16_t worths[CARL_AGE_CODES]) {
  const struct carl_matrix *slots = &function->slots;
  size_t slot, first, code;
  for (slot = 0; key && slot != slots->count; ++slot) {
    if (carl_cell(function, slots, slot, CARL_SLOT_CURVE) != key ||
        !carl_load_slot(function, slot))
      continue;
    first = (size_t)carl_cell(function, slots, slot, CARL_SLOT_NUMBER) *
            CARL_AGE_CODES;
    for (code = 0; code != CARL_AGE_CODES; ++code)
      worths[code] =
          ((const volatile uint16_t *)function->first_curve)[first + code];
    return 1;
  }
  return 0;
}

/* Gets a curve's worth at each code of an age. Returns 0 if no curve has `key`.
 */
static inline int carl_get_curve(struct carl_table table, uint32_t key,
                                 uint16_t worths[CARL_AGE_CODES]) {
  struct carl_function function;
  struct carl_stream stream;
  size_t index;
  int found = 0;
  for (index = 0; index != table.count; ++index) {
    if (carl_open_function(table, index, &function) &&
        carl_get_slot_curve(&function, key, worths))
      return 1;
    if (carl_open_stream(table, index, CARL_RECORD_CURVE, &stream) &&
        carl_take_bits(&stream, 32) == key) {
      carl_take_worths(&stream, worths);
      found = 1;
    }
  }
  return found;
}

#endif /* CARL_LEASE_TABLE_H */
