// Solves A x = b: A = L U in place, then L y = b, then U x = y.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int n, Real a[N][N], Real b[N],
                                             Real x[N], Real y[N]) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) {
      Real rest = a[i][j];
      for (int k = 0; k < j; k++)
        rest -= a[i][k] * a[k][j];
      a[i][j] = rest / a[j][j];
    }
    for (int j = i; j < n; j++) {
      Real rest = a[i][j];
      for (int k = 0; k < i; k++)
        rest -= a[i][k] * a[k][j];
      a[i][j] = rest;
    }
  }

  for (int i = 0; i < n; i++) {
    Real rest = b[i];
    for (int j = 0; j < i; j++)
      rest -= a[i][j] * y[j];
    y[i] = rest;
  }

  for (int i = n - 1; i >= 0; i--) {
    Real rest = y[i];
    for (int j = i + 1; j < n; j++)
      rest -= a[i][j] * x[j];
    x[i] = rest / a[i][i];
  }
}

int main(void) {
  Real(*a)[N] = positiveDefinite(N);
  Real *b = randomReals(N);
  Real *x = zeroReals(N);
  Real *y = zeroReals(N);

  kernel(N, a, b, x, y);

  printChecksum(sumReals(x, N));
  free(a);
  free(b);
  free(x);
  free(y);
  return 0;
}
