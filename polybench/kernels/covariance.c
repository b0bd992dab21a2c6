// Covariance between the M columns of N samples:
// C = (X - mean)^T (X - mean) / (N - 1).

#include "harness.h"

enum { M = SIZE(28, 80, 240, 1200) };
enum { N = SIZE(32, 100, 260, 1400) };

__attribute__((noinline)) static void
kernel(int m, int n, Real samples, Real x[N][M], Real c[M][M], Real mean[M]) {
  for (int j = 0; j < m; j++) {
    mean[j] = 0;
    for (int i = 0; i < n; i++)
      mean[j] += x[i][j];
    mean[j] /= samples;
  }

  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++)
      x[i][j] -= mean[j];

  for (int i = 0; i < m; i++)
    for (int j = i; j < m; j++) {
      c[i][j] = 0;
      for (int k = 0; k < n; k++)
        c[i][j] += x[k][i] * x[k][j];
      c[i][j] /= samples - 1;
      c[j][i] = c[i][j];
    }
}

int main(void) {
  Real(*x)[M] = randomReals(N * M);
  Real(*c)[M] = zeroReals(M * M);
  Real *mean = zeroReals(M);

  kernel(M, N, N, x, c, mean);

  printChecksum(sumReals(c, M * M));
  free(x);
  free(c);
  free(mean);
  return 0;
}
