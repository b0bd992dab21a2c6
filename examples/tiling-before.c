/* Adds the transpose of one matrix to another, so that one of them goes down a
   column whichever loop is inside. The argument is how often. */

#include <stdio.h>
#include <stdlib.h>

enum { Side = 2800 };

static float From[Side][Side], To[Side][Side];

__attribute__((noinline)) void work(void) {
  for (int I = 0; I < Side; ++I)
    for (int J = 0; J < Side; ++J)
      To[J][I] += From[I][J];
}

int main(int Count, char **Words) {
  long Rounds = Count > 1 ? strtol(Words[1], NULL, 10) : 2;
  for (int I = 0; I < Side; ++I)
    for (int J = 0; J < Side; ++J)
      From[I][J] = (float)(I - J);
  for (long Round = 0; Round < Rounds; ++Round)
    work();
  printf("%.0f\n", To[Side / 2][Side - 1]);
  return 0;
}
