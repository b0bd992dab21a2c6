// Products with a matrix and its transpose: u += A p and v += A^T q.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void
kernel(int n, Real u[N], Real v[N], Real p[N], Real q[N], Real a[N][N]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      u[i] = u[i] + a[i][j] * p[j];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      v[i] = v[i] + a[j][i] * q[j];
}

int main(void) {
  Real *u = randomReals(N);
  Real *v = randomReals(N);
  Real *p = randomReals(N);
  Real *q = randomReals(N);
  Real(*a)[N] = randomReals(N * N);

  kernel(N, u, v, p, q, a);

  printChecksum(sumReals(u, N) + sumReals(v, N));
  free(u);
  free(v);
  free(p);
  free(q);
  free(a);
  return 0;
}
