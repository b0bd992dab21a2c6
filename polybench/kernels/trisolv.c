// Solves L x = b for a lower triangular L by forward substitution.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int n, Real l[N][N], Real x[N],
                                             Real b[N]) {
  for (int i = 0; i < n; i++) {
    x[i] = b[i];
    for (int j = 0; j < i; j++)
      x[i] -= l[i][j] * x[j];
    x[i] = x[i] / l[i][i];
  }
}

int main(void) {
  Real(*l)[N] = positiveDefinite(N);
  Real *x = zeroReals(N);
  Real *b = randomReals(N);

  kernel(N, l, x, b);

  printChecksum(sumReals(x, N));
  free(l);
  free(x);
  free(b);
  return 0;
}
