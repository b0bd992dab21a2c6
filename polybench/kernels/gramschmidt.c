// A = Q R by modified Gram-Schmidt. Since N > M, the last N - M columns of Q
// are normalised rounding error, whatever the data.

#include "harness.h"

enum { M = SIZE(20, 60, 200, 1000) };
enum { N = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int m, int n, Real a[M][N],
                                             Real r[N][N], Real q[M][N]) {
  for (int k = 0; k < n; k++) {
    Real squares = 0;
    for (int i = 0; i < m; i++)
      squares += a[i][k] * a[i][k];
    r[k][k] = SQRT(squares);
    for (int i = 0; i < m; i++)
      q[i][k] = a[i][k] / r[k][k];
    for (int j = k + 1; j < n; j++) {
      r[k][j] = 0;
      for (int i = 0; i < m; i++)
        r[k][j] += q[i][k] * a[i][j];
      for (int i = 0; i < m; i++)
        a[i][j] = a[i][j] - q[i][k] * r[k][j];
    }
  }
}

int main(void) {
  Real(*a)[N] = randomReals(M * N);
  Real(*r)[N] = zeroReals(N * N);
  Real(*q)[N] = zeroReals(M * N);

  kernel(M, N, a, r, q);

  printChecksum(sumReals(r, N * N) + sumReals(q, M * N));
  free(a);
  free(r);
  free(q);
  return 0;
}
