// Jacobi relaxation on a line: three-point means, from A to B and back.

#include "harness.h"

enum { TSTEPS = SIZE(20, 40, 100, 500) };
enum { N = SIZE(30, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int tsteps, int n, Real a[N],
                                             Real b[N]) {
  const Real third = (Real)1 / 3;
  for (int t = 0; t < tsteps; t++) {
    for (int i = 1; i < n - 1; i++)
      b[i] = third * (a[i - 1] + a[i] + a[i + 1]);
    for (int i = 1; i < n - 1; i++)
      a[i] = third * (b[i - 1] + b[i] + b[i + 1]);
  }
}

int main(void) {
  Real *a = randomReals(N);
  Real *b = randomReals(N);

  kernel(TSTEPS, N, a, b);

  printChecksum(sumReals(a, N));
  free(a);
  free(b);
  return 0;
}
