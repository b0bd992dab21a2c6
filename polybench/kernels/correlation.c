// Pearson's correlation between the M columns of N samples:
// R = Z^T Z, where Z = (X - mean) / (sqrt(N) deviation).

#include "harness.h"

enum { M = SIZE(28, 80, 240, 1200) };
enum { N = SIZE(32, 100, 260, 1400) };

__attribute__((noinline)) static void kernel(int m, int n, Real samples,
                                             Real x[N][M], Real r[M][M],
                                             Real mean[M], Real deviation[M]) {
  for (int j = 0; j < m; j++) {
    mean[j] = 0;
    for (int i = 0; i < n; i++)
      mean[j] += x[i][j];
    mean[j] /= samples;
  }

  for (int j = 0; j < m; j++) {
    deviation[j] = 0;
    for (int i = 0; i < n; i++)
      deviation[j] += (x[i][j] - mean[j]) * (x[i][j] - mean[j]);
    deviation[j] /= samples;
    deviation[j] = SQRT(deviation[j]);
    // A nearly constant column is left unscaled.
    deviation[j] = deviation[j] <= (Real)0.1 ? 1 : deviation[j];
  }

  for (int i = 0; i < n; i++)
    for (int j = 0; j < m; j++) {
      x[i][j] -= mean[j];
      x[i][j] /= SQRT(samples) * deviation[j];
    }

  for (int i = 0; i < m - 1; i++) {
    r[i][i] = 1;
    for (int j = i + 1; j < m; j++) {
      r[i][j] = 0;
      for (int k = 0; k < n; k++)
        r[i][j] += x[k][i] * x[k][j];
      r[j][i] = r[i][j];
    }
  }
  r[m - 1][m - 1] = 1;
}

int main(void) {
  Real(*x)[M] = randomReals(N * M);
  Real(*r)[M] = zeroReals(M * M);
  Real *mean = zeroReals(M);
  Real *deviation = zeroReals(M);

  kernel(M, N, N, x, r, mean, deviation);

  printChecksum(sumReals(r, M * M));
  free(x);
  free(r);
  free(mean);
  free(deviation);
  return 0;
}
