// B = alpha A^T B, for a lower triangular A with a unit diagonal.

#include "harness.h"

enum { M = SIZE(20, 60, 200, 1000) };
enum { N = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int m, int n, Real alpha,
                                             Real a[M][M], Real b[M][N]) {
  for (int i = 0; i < m; i++)
    for (int j = 0; j < n; j++) {
      for (int k = i + 1; k < m; k++)
        b[i][j] += a[k][i] * b[k][j];
      b[i][j] = alpha * b[i][j];
    }
}

int main(void) {
  Real(*a)[M] = randomReals(M * M);
  Real(*b)[N] = randomReals(M * N);

  kernel(M, N, 1.25, a, b);

  printChecksum(sumReals(b, M * N));
  free(a);
  free(b);
  return 0;
}
