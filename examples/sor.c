/* Successive over-relaxation on a grid of 512 rows of 512 doubles, for ten
   steps. The rows are reached through pointers, so a step touches a little more
   than 2 MB. */

#include <stdio.h>

enum { Size = 512, Steps = 10 };

static _Alignas(64) double Cells[Size][Size];
static _Alignas(64) double *Rows[Size];

void relax(double **G) {
  for (int Step = 0; Step != Steps; ++Step)
    for (int I = 1; I != Size - 1; ++I)
      for (int J = 1; J != Size - 1; ++J)
        G[I][J] =
            0.3125 * (G[I - 1][J] + G[I + 1][J] + G[I][J - 1] + G[I][J + 1]) -
            0.25 * G[I][J];
}

int main(void) {
  for (int I = 0; I != Size; ++I) {
    Rows[I] = Cells[I];
    for (int J = 0; J != Size; ++J)
      Cells[I][J] = (I * J) % 7;
  }
  relax(Rows);
  printf("%g\n", Cells[Size / 2][Size / 2]);
  return 0;
}
