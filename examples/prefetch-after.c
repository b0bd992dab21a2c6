/* prefetch-before.c with each entry asked for some iterations before it is
   needed. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { Entries = 1 << 23, Queries = 1 << 21, Steps = 24, Ahead = 16 };

static uint64_t Table[Entries];
static uint32_t Keys[Queries];

__attribute__((noinline)) uint64_t work(void) {
  uint64_t Sum = 0;
  for (int I = 0; I < Queries; ++I) {
    if (I + Ahead < Queries)
      __builtin_prefetch(&Table[Keys[I + Ahead]]);
    uint64_t Value = Table[Keys[I]];
    for (int Step = 0; Step < Steps; ++Step)
      Value = (Value ^ Value >> 29) * 0x9e3779b97f4a7c15;
    Sum += Value;
  }
  return Sum;
}

int main(int Count, char **Words) {
  long Rounds = Count > 1 ? strtol(Words[1], NULL, 10) : 3;
  for (int I = 0; I < Entries; ++I)
    Table[I] = I;
  uint64_t State = 1, Sum = 0;
  for (int I = 0; I < Queries; ++I) {
    State = State * 6364136223846793005 + 1;
    Keys[I] = (State >> 32) % Entries;
  }
  for (long Round = 0; Round < Rounds; ++Round) {
    Table[Keys[0]] = Sum;
    Sum += work();
  }
  printf("%llu\n", (unsigned long long)Sum);
  return 0;
}
