// A rank-two update and two products: A += u1 v1^T + u2 v2^T,
// then x += beta A^T y + z, then w += alpha A x.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void
kernel(int n, Real alpha, Real beta, Real a[N][N], Real u1[N], Real v1[N],
       Real u2[N], Real v2[N], Real w[N], Real x[N], Real y[N], Real z[N]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      a[i][j] = a[i][j] + u1[i] * v1[j] + u2[i] * v2[j];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      x[i] = x[i] + beta * a[j][i] * y[j];
  for (int i = 0; i < n; i++)
    x[i] = x[i] + z[i];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      w[i] = w[i] + alpha * a[i][j] * x[j];
}

int main(void) {
  Real(*a)[N] = randomReals(N * N);
  Real *u1 = randomReals(N);
  Real *v1 = randomReals(N);
  Real *u2 = randomReals(N);
  Real *v2 = randomReals(N);
  Real *w = zeroReals(N);
  Real *x = zeroReals(N);
  Real *y = randomReals(N);
  Real *z = randomReals(N);

  kernel(N, 1.25, 0.75, a, u1, v1, u2, v2, w, x, y, z);

  printChecksum(sumReals(w, N));
  free(a);
  free(u1);
  free(v1);
  free(u2);
  free(v2);
  free(w);
  free(x);
  free(y);
  free(z);
  return 0;
}
