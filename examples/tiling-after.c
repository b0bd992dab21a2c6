/* tiling-before.c in tiles: each line of both matrices is used up while it is
   cached. */

#include <stdio.h>
#include <stdlib.h>

enum { Side = 2800, Tile = 16 };

static float From[Side][Side], To[Side][Side];

__attribute__((noinline)) void work(void) {
  for (int Top = 0; Top < Side; Top += Tile)
    for (int Left = 0; Left < Side; Left += Tile)
      for (int I = Top; I < Top + Tile; ++I)
        for (int J = Left; J < Left + Tile; ++J)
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
