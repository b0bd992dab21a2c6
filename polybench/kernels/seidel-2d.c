// Gauss-Seidel relaxation on a grid: nine-point means, in place.

#include "harness.h"

enum { TSTEPS = SIZE(20, 40, 100, 500) };
enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int tsteps, int n, Real a[N][N]) {
  for (int t = 0; t < tsteps; t++)
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        a[i][j] = (a[i - 1][j - 1] + a[i - 1][j] + a[i - 1][j + 1] +
                   a[i][j - 1] + a[i][j] + a[i][j + 1] + a[i + 1][j - 1] +
                   a[i + 1][j] + a[i + 1][j + 1]) /
                  9;
}

int main(void) {
  Real(*a)[N] = randomReals(N * N);

  kernel(TSTEPS, N, a);

  printChecksum(sumReals(a, N * N));
  free(a);
  return 0;
}
