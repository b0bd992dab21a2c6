// C = alpha A B + beta C, for a symmetric A given by its lower triangle.

#include "harness.h"

enum { M = SIZE(20, 60, 200, 1000) };
enum { N = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int m, int n, Real alpha,
                                             Real beta, Real c[M][N],
                                             Real a[M][M], Real b[M][N]) {
  for (int i = 0; i < m; i++)
    for (int j = 0; j < n; j++) {
      Real dot = 0;
      for (int k = 0; k < i; k++) {
        c[k][j] += alpha * b[i][j] * a[i][k];
        dot += b[k][j] * a[i][k];
      }
      c[i][j] = beta * c[i][j] + alpha * b[i][j] * a[i][i] + alpha * dot;
    }
}

int main(void) {
  Real(*c)[N] = randomReals(M * N);
  Real(*a)[M] = randomReals(M * M);
  Real(*b)[N] = randomReals(M * N);

  kernel(M, N, 1.25, 0.75, c, a, b);

  printChecksum(sumReals(c, M * N));
  free(c);
  free(a);
  free(b);
  return 0;
}
