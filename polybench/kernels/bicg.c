// The two products of a biconjugate gradient step: s = A^T r and q = A p.

#include "harness.h"

enum { M = SIZE(38, 116, 390, 1900) };
enum { N = SIZE(42, 124, 410, 2100) };

__attribute__((noinline)) static void
kernel(int m, int n, Real a[N][M], Real s[M], Real q[N], Real p[M], Real r[N]) {
  for (int i = 0; i < m; i++)
    s[i] = 0;
  for (int i = 0; i < n; i++) {
    q[i] = 0;
    for (int j = 0; j < m; j++) {
      s[j] = s[j] + r[i] * a[i][j];
      q[i] = q[i] + a[i][j] * p[j];
    }
  }
}

int main(void) {
  Real(*a)[M] = randomReals(N * M);
  Real *s = zeroReals(M);
  Real *q = zeroReals(N);
  Real *p = randomReals(M);
  Real *r = randomReals(N);

  kernel(M, N, a, s, q, p, r);

  printChecksum(sumReals(s, M) + sumReals(q, N));
  free(a);
  free(s);
  free(q);
  free(p);
  free(r);
  return 0;
}
