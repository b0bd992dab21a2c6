// The heat equation u_t = 2 u_xx + u_yy by alternating direction implicit
// steps: each half step solves one tridiagonal system per grid line.

#include "harness.h"

enum { TSTEPS = SIZE(20, 40, 100, 500) };
enum { N = SIZE(20, 60, 200, 1000) };

__attribute__((noinline)) static void kernel(int tsteps, int n, Real u[N][N],
                                             Real half[N][N], Real slope[N][N],
                                             Real offset[N][N]) {
  Real spacing = 1 / (Real)n;
  Real dt = 1 / (Real)tsteps;
  Real ry = dt / (2 * spacing * spacing);
  Real rx = 2 * ry;
  Real sideX = -rx;
  Real diagX = 1 + 2 * rx;
  Real sideY = -ry;
  Real diagY = 1 + 2 * ry;

  for (int t = 1; t <= tsteps; t++) {
    // Implicit along the columns, explicit along the rows.
    for (int i = 1; i < n - 1; i++) {
      half[0][i] = 1;
      slope[i][0] = 0;
      offset[i][0] = half[0][i];
      for (int j = 1; j < n - 1; j++) {
        slope[i][j] = -sideX / (sideX * slope[i][j - 1] + diagX);
        offset[i][j] = (ry * u[j][i - 1] + (1 - 2 * ry) * u[j][i] +
                        ry * u[j][i + 1] - sideX * offset[i][j - 1]) /
                       (sideX * slope[i][j - 1] + diagX);
      }
      half[n - 1][i] = 1;
      for (int j = n - 2; j >= 1; j--)
        half[j][i] = slope[i][j] * half[j + 1][i] + offset[i][j];
    }
    // Implicit along the rows, explicit along the columns.
    for (int i = 1; i < n - 1; i++) {
      u[i][0] = 1;
      slope[i][0] = 0;
      offset[i][0] = u[i][0];
      for (int j = 1; j < n - 1; j++) {
        slope[i][j] = -sideY / (sideY * slope[i][j - 1] + diagY);
        offset[i][j] = (rx * half[i - 1][j] + (1 - 2 * rx) * half[i][j] +
                        rx * half[i + 1][j] - sideY * offset[i][j - 1]) /
                       (sideY * slope[i][j - 1] + diagY);
      }
      u[i][n - 1] = 1;
      for (int j = n - 2; j >= 1; j--)
        u[i][j] = slope[i][j] * u[i][j + 1] + offset[i][j];
    }
  }
}

int main(void) {
  Real(*u)[N] = randomReals(N * N);
  Real(*half)[N] = zeroReals(N * N);
  Real(*slope)[N] = zeroReals(N * N);
  Real(*offset)[N] = zeroReals(N * N);
  // The boundary is held at 1.
  for (int i = 0; i < N; i++) {
    u[0][i] = u[N - 1][i] = u[i][0] = u[i][N - 1] = 1;
    half[0][i] = half[N - 1][i] = 1;
  }

  kernel(TSTEPS, N, u, half, slope, offset);

  printChecksum(sumReals(u, N * N));
  free(u);
  free(half);
  free(slope);
  free(offset);
  return 0;
}
