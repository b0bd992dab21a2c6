// The heat equation in three dimensions by explicit seven-point steps, from
// A to B and back.

#include "harness.h"

enum { TSTEPS = SIZE(20, 40, 100, 500) };
enum { N = SIZE(10, 20, 40, 120) };

__attribute__((noinline)) static void kernel(int tsteps, int n, Real a[N][N][N],
                                             Real b[N][N][N]) {
  const Real rate = 0.125;
  for (int t = 1; t <= tsteps; t++) {
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        for (int k = 1; k < n - 1; k++)
          b[i][j][k] =
              rate * (a[i + 1][j][k] - 2 * a[i][j][k] + a[i - 1][j][k]) +
              rate * (a[i][j + 1][k] - 2 * a[i][j][k] + a[i][j - 1][k]) +
              rate * (a[i][j][k + 1] - 2 * a[i][j][k] + a[i][j][k - 1]) +
              a[i][j][k];
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        for (int k = 1; k < n - 1; k++)
          a[i][j][k] =
              rate * (b[i + 1][j][k] - 2 * b[i][j][k] + b[i - 1][j][k]) +
              rate * (b[i][j + 1][k] - 2 * b[i][j][k] + b[i][j - 1][k]) +
              rate * (b[i][j][k + 1] - 2 * b[i][j][k] + b[i][j][k - 1]) +
              b[i][j][k];
  }
}

int main(void) {
  Real(*a)[N][N] = randomReals(N * N * N);
  Real(*b)[N][N] = randomReals(N * N * N);

  kernel(TSTEPS, N, a, b);

  printChecksum(sumReals(a, N * N * N));
  free(a);
  free(b);
  return 0;
}
