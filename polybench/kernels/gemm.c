// General matrix product: C = alpha A B + beta C.

#include "harness.h"

enum { NI = SIZE(20, 60, 200, 1000) };
enum { NJ = SIZE(25, 70, 220, 1100) };
enum { NK = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int ni, int nj, int nk, Real alpha,
                                             Real beta, Real c[NI][NJ],
                                             Real a[NI][NK], Real b[NK][NJ]) {
  for (int i = 0; i < ni; i++) {
    for (int j = 0; j < nj; j++)
      c[i][j] *= beta;
    for (int k = 0; k < nk; k++)
      for (int j = 0; j < nj; j++)
        c[i][j] += alpha * a[i][k] * b[k][j];
  }
}

int main(void) {
  Real(*c)[NJ] = randomReals(NI * NJ);
  Real(*a)[NK] = randomReals(NI * NK);
  Real(*b)[NJ] = randomReals(NK * NJ);

  kernel(NI, NJ, NK, 1.25, 0.75, c, a, b);

  printChecksum(sumReals(c, NI * NJ));
  free(c);
  free(a);
  free(b);
  return 0;
}
