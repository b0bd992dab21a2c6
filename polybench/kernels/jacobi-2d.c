// Jacobi relaxation on a grid: five-point means, from A to B and back.

#include "harness.h"

enum { TSTEPS = SIZE(20, 40, 100, 500) };
enum { N = SIZE(30, 90, 250, 1300) };

__attribute__((noinline)) static void kernel(int tsteps, int n, Real a[N][N],
                                             Real b[N][N]) {
  const Real fifth = (Real)1 / 5;
  for (int t = 0; t < tsteps; t++) {
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        b[i][j] = fifth * (a[i][j] + a[i][j - 1] + a[i][j + 1] + a[i + 1][j] +
                           a[i - 1][j]);
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j < n - 1; j++)
        a[i][j] = fifth * (b[i][j] + b[i][j - 1] + b[i][j + 1] + b[i + 1][j] +
                           b[i - 1][j]);
  }
}

int main(void) {
  Real(*a)[N] = randomReals(N * N);
  Real(*b)[N] = randomReals(N * N);

  kernel(TSTEPS, N, a, b);

  printChecksum(sumReals(a, N * N));
  free(a);
  free(b);
  return 0;
}
