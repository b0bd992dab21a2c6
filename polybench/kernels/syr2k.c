// Symmetric rank-2k update of the lower triangle of C:
// C = alpha (A B^T + B A^T) + beta C.

#include "harness.h"

enum { M = SIZE(20, 60, 200, 1000) };
enum { N = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int m, int n, Real alpha,
                                             Real beta, Real c[N][N],
                                             Real a[N][M], Real b[N][M]) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j++)
      c[i][j] *= beta;
    for (int k = 0; k < m; k++)
      for (int j = 0; j <= i; j++)
        c[i][j] += a[j][k] * alpha * b[i][k] + b[j][k] * alpha * a[i][k];
  }
}

int main(void) {
  Real(*c)[N] = randomReals(N * N);
  Real(*a)[M] = randomReals(N * M);
  Real(*b)[M] = randomReals(N * M);

  kernel(M, N, 1.25, 0.75, c, a, b);

  printChecksum(sumReals(c, N * N));
  free(c);
  free(a);
  free(b);
  return 0;
}
