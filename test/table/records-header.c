// A program that includes only carl/lease_records.h has the types and the
// decoder, in C and in C++.

// RUN: %clang -std=c99 -pedantic -Wall -Wextra -Werror %s -o %t && %t
// RUN: %clangxx -xc++ -std=c++11 -Wall -Wextra -Werror %s -o %t && %t

#include <carl/lease_records.h>

int main(void) {
  // The numbers 64, 5, 0 and 1 are 0001000 000000, 00100 01, 1 and 010. Three
  // more of 0 complete the cache.
  static const unsigned char Bits[] = {0x10, 0x01, 0x1a, 0xe0};
  static struct carl_record Record;
  struct carl_table Table = {(const unsigned char *)&Record, 1};
  struct carl_cache Cache;

  Record.version = 2;
  Record.kind_and_flags = CARL_RECORD_FUNCTION;
  carl_copy_bytes(Record.as.stream.head, Bits, sizeof Bits);
  return !(carl_read_cache(Table, 0, &Cache) && Cache.line_size == 64 &&
           Cache.blocks == 5 && Cache.ways == 0 && Cache.default_lease == 1 &&
           Cache.victim == CARL_VICTIM_RANDOM && Cache.pool == 0);
}
