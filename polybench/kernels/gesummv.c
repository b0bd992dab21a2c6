// The sum of two matrix-vector products: y = alpha A x + beta B x.

#include "harness.h"

enum { N = SIZE(30, 90, 250, 1300) };

__attribute__((noinline)) static void kernel(int n, Real alpha, Real beta,
                                             Real a[N][N], Real b[N][N],
                                             Real ax[N], Real x[N], Real y[N]) {
  for (int i = 0; i < n; i++) {
    ax[i] = 0;
    y[i] = 0;
    for (int j = 0; j < n; j++) {
      ax[i] = a[i][j] * x[j] + ax[i];
      y[i] = b[i][j] * x[j] + y[i];
    }
    y[i] = alpha * ax[i] + beta * y[i];
  }
}

int main(void) {
  Real(*a)[N] = randomReals(N * N);
  Real(*b)[N] = randomReals(N * N);
  Real *ax = zeroReals(N);
  Real *x = randomReals(N);
  Real *y = zeroReals(N);

  kernel(N, 1.25, 0.75, a, b, ax, x, y);

  printChecksum(sumReals(y, N));
  free(a);
  free(b);
  free(ax);
  free(x);
  free(y);
  return 0;
}
