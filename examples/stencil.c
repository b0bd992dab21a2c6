// Smooths a grid with a five-point stencil. Three rows of it do not fit in an
// 8K cache, so LRU drops each row just before it is needed again.

#include <stdio.h>

enum { Rows = 64, Columns = 1024, Steps = 4 };

static _Alignas(64) float Grids[2][Rows][Columns];

void smooth(float (*restrict To)[Columns], float (*restrict From)[Columns]) {
  for (int I = 1; I < Rows - 1; ++I)
    for (int J = 1; J < Columns - 1; ++J) {
      float Above = From[I - 1][J];
      float Beside = From[I][J - 1] + From[I][J] + From[I][J + 1];
      float Below = From[I + 1][J];
      To[I][J] = (Above + Beside + Below) / 5;
    }
}

int main(void) {
  Grids[0][Rows / 2][Columns / 2] = 1000;
  for (int Step = 0; Step < Steps; ++Step)
    smooth(Grids[(Step + 1) % 2], Grids[Step % 2]);
  printf("centre: %.3f\n", Grids[Steps % 2][Rows / 2][Columns / 2]);
  return 0;
}
