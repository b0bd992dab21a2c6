// Cholesky factorisation A = L L^T; L replaces the lower triangle of A.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int n, Real a[N][N]) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) {
      for (int k = 0; k < j; k++)
        a[i][j] -= a[i][k] * a[j][k];
      a[i][j] /= a[j][j];
    }
    for (int k = 0; k < i; k++)
      a[i][i] -= a[i][k] * a[i][k];
    a[i][i] = SQRT(a[i][i]);
  }
}

int main(void) {
  Real(*a)[N] = positiveDefinite(N);

  kernel(N, a);

  printChecksum(sumReals(a, N * N));
  free(a);
  return 0;
}
