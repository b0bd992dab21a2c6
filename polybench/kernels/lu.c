// A = L U in place, without pivoting; L's unit diagonal is not stored.

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int n, Real a[N][N]) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++) {
      for (int k = 0; k < j; k++)
        a[i][j] -= a[i][k] * a[k][j];
      a[i][j] /= a[j][j];
    }
    for (int j = i; j < n; j++)
      for (int k = 0; k < i; k++)
        a[i][j] -= a[i][k] * a[k][j];
  }
}

int main(void) {
  Real(*a)[N] = positiveDefinite(N);

  kernel(N, a);

  printChecksum(sumReals(a, N * N));
  free(a);
  return 0;
}
