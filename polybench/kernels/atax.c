// y = A^T (A x).

#include "harness.h"

enum { M = SIZE(38, 116, 390, 1900) };
enum { N = SIZE(42, 124, 410, 2100) };

__attribute__((noinline)) static void kernel(int m, int n, Real a[M][N],
                                             Real x[N], Real y[N], Real ax[M]) {
  for (int i = 0; i < n; i++)
    y[i] = 0;
  for (int i = 0; i < m; i++) {
    ax[i] = 0;
    for (int j = 0; j < n; j++)
      ax[i] = ax[i] + a[i][j] * x[j];
    for (int j = 0; j < n; j++)
      y[j] = y[j] + a[i][j] * ax[i];
  }
}

int main(void) {
  Real(*a)[N] = randomReals(M * N);
  Real *x = randomReals(N);
  Real *y = zeroReals(N);
  Real *ax = zeroReals(M);

  kernel(M, N, a, x, y, ax);

  printChecksum(sumReals(y, N));
  free(a);
  free(x);
  free(y);
  free(ax);
  return 0;
}
