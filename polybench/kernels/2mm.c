// Two matrix products: D = alpha A B C + beta D.

#include "harness.h"

enum { NI = SIZE(16, 40, 180, 800) };
enum { NJ = SIZE(18, 50, 190, 900) };
enum { NK = SIZE(22, 70, 210, 1100) };
enum { NL = SIZE(24, 80, 220, 1200) };

__attribute__((noinline)) static void
kernel(int ni, int nj, int nk, int nl, Real alpha, Real beta, Real ab[NI][NJ],
       Real a[NI][NK], Real b[NK][NJ], Real c[NJ][NL], Real d[NI][NL]) {
  for (int i = 0; i < ni; i++)
    for (int j = 0; j < nj; j++) {
      ab[i][j] = 0;
      for (int k = 0; k < nk; k++)
        ab[i][j] += alpha * a[i][k] * b[k][j];
    }
  for (int i = 0; i < ni; i++)
    for (int j = 0; j < nl; j++) {
      d[i][j] *= beta;
      for (int k = 0; k < nj; k++)
        d[i][j] += ab[i][k] * c[k][j];
    }
}

int main(void) {
  Real(*ab)[NJ] = zeroReals(NI * NJ);
  Real(*a)[NK] = randomReals(NI * NK);
  Real(*b)[NJ] = randomReals(NK * NJ);
  Real(*c)[NL] = randomReals(NJ * NL);
  Real(*d)[NL] = randomReals(NI * NL);

  kernel(NI, NJ, NK, NL, 1.25, 0.75, ab, a, b, c, d);

  printChecksum(sumReals(d, NI * NL));
  free(ab);
  free(a);
  free(b);
  free(c);
  free(d);
  return 0;
}
