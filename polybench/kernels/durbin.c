// Durbin's recursion for the Yule-Walker equations T y = -r, where T is the
// symmetric Toeplitz matrix whose first row is 1, r[0], ..., r[N - 2].

#include "harness.h"

enum { N = SIZE(40, 120, 400, 2000) };

__attribute__((noinline)) static void kernel(int n, Real r[N], Real y[N]) {
  // Aligned so that the blocks it covers do not depend on the stack's position.
  _Alignas(64) Real next[N];
  y[0] = -r[0];
  Real error = 1;
  Real reflection = -r[0];

  for (int k = 1; k < n; k++) {
    error = (1 - reflection * reflection) * error;
    Real dot = 0;
    for (int i = 0; i < k; i++)
      dot += r[k - i - 1] * y[i];
    reflection = -(r[k] + dot) / error;
    for (int i = 0; i < k; i++)
      next[i] = y[i] + reflection * y[k - i - 1];
    for (int i = 0; i < k; i++)
      y[i] = next[i];
    y[k] = reflection;
  }
}

int main(void) {
  Real *r = zeroReals(N);
  Real *y = zeroReals(N);
  // A convex sequence falling to zero makes T positive definite.
  for (int i = 0; i < N; i++)
    r[i] = 1 / (Real)(i + 2);

  kernel(N, r, y);

  printChecksum(sumReals(y, N));
  free(r);
  free(y);
  return 0;
}
