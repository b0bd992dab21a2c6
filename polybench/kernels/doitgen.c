// A tensor times a matrix, in place: A[r][q][p] = sum_s A[r][q][s] C[s][p].

#include "harness.h"

enum { NQ = SIZE(8, 20, 40, 140) };
enum { NR = SIZE(10, 25, 50, 150) };
enum { NP = SIZE(12, 30, 60, 160) };

__attribute__((noinline)) static void kernel(int nq, int nr, int np,
                                             Real a[NR][NQ][NP], Real c[NP][NP],
                                             Real row[NP]) {
  for (int r = 0; r < nr; r++)
    for (int q = 0; q < nq; q++) {
      for (int p = 0; p < np; p++) {
        row[p] = 0;
        for (int s = 0; s < np; s++)
          row[p] += a[r][q][s] * c[s][p];
      }
      for (int p = 0; p < np; p++)
        a[r][q][p] = row[p];
    }
}

int main(void) {
  Real(*a)[NQ][NP] = randomReals(NR * NQ * NP);
  Real(*c)[NP] = randomReals(NP * NP);
  Real *row = zeroReals(NP);

  kernel(NQ, NR, NP, a, c, row);

  printChecksum(sumReals(a, NR * NQ * NP));
  free(a);
  free(c);
  free(row);
  return 0;
}
