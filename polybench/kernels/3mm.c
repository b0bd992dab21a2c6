// Three matrix products: (A B) (C D).

#include "harness.h"

enum { NI = SIZE(16, 40, 180, 800) };
enum { NJ = SIZE(18, 50, 190, 900) };
enum { NK = SIZE(20, 60, 200, 1000) };
enum { NL = SIZE(22, 70, 210, 1100) };
enum { NM = SIZE(24, 80, 220, 1200) };

__attribute__((noinline)) static void
kernel(int ni, int nj, int nk, int nl, int nm, Real ab[NI][NJ], Real a[NI][NK],
       Real b[NK][NJ], Real cd[NJ][NL], Real c[NJ][NM], Real d[NM][NL],
       Real abcd[NI][NL]) {
  for (int i = 0; i < ni; i++)
    for (int j = 0; j < nj; j++) {
      ab[i][j] = 0;
      for (int k = 0; k < nk; k++)
        ab[i][j] += a[i][k] * b[k][j];
    }
  for (int i = 0; i < nj; i++)
    for (int j = 0; j < nl; j++) {
      cd[i][j] = 0;
      for (int k = 0; k < nm; k++)
        cd[i][j] += c[i][k] * d[k][j];
    }
  for (int i = 0; i < ni; i++)
    for (int j = 0; j < nl; j++) {
      abcd[i][j] = 0;
      for (int k = 0; k < nj; k++)
        abcd[i][j] += ab[i][k] * cd[k][j];
    }
}

int main(void) {
  Real(*ab)[NJ] = zeroReals(NI * NJ);
  Real(*a)[NK] = randomReals(NI * NK);
  Real(*b)[NJ] = randomReals(NK * NJ);
  Real(*cd)[NL] = zeroReals(NJ * NL);
  Real(*c)[NM] = randomReals(NJ * NM);
  Real(*d)[NL] = randomReals(NM * NL);
  Real(*abcd)[NL] = zeroReals(NI * NL);

  kernel(NI, NJ, NK, NL, NM, ab, a, b, cd, c, d, abcd);

  printChecksum(sumReals(abcd, NI * NL));
  free(ab);
  free(a);
  free(b);
  free(cd);
  free(c);
  free(d);
  free(abcd);
  return 0;
}
