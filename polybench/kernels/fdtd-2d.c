// Maxwell's equations in two dimensions (transverse electric mode) by finite
// differences in the time domain, driven by a source along the first row.

#include "harness.h"

enum { TMAX = SIZE(20, 40, 100, 500) };
enum { NX = SIZE(20, 60, 200, 1000) };
enum { NY = SIZE(30, 80, 240, 1200) };

__attribute__((noinline)) static void kernel(int tmax, int nx, int ny,
                                             Real ex[NX][NY], Real ey[NX][NY],
                                             Real hz[NX][NY],
                                             Real source[TMAX]) {
  const Real electric = 0.5;
  const Real magnetic = 0.625;
  for (int t = 0; t < tmax; t++) {
    for (int j = 0; j < ny; j++)
      ey[0][j] = source[t];
    for (int i = 1; i < nx; i++)
      for (int j = 0; j < ny; j++)
        ey[i][j] = ey[i][j] - electric * (hz[i][j] - hz[i - 1][j]);
    for (int i = 0; i < nx; i++)
      for (int j = 1; j < ny; j++)
        ex[i][j] = ex[i][j] - electric * (hz[i][j] - hz[i][j - 1]);
    for (int i = 0; i < nx - 1; i++)
      for (int j = 0; j < ny - 1; j++)
        hz[i][j] = hz[i][j] - magnetic * (ex[i][j + 1] - ex[i][j] +
                                          ey[i + 1][j] - ey[i][j]);
  }
}

int main(void) {
  Real(*ex)[NY] = randomReals(NX * NY);
  Real(*ey)[NY] = randomReals(NX * NY);
  Real(*hz)[NY] = randomReals(NX * NY);
  Real *source = randomReals(TMAX);

  kernel(TMAX, NX, NY, ex, ey, hz, source);

  printChecksum(sumReals(ex, NX * NY) + sumReals(ey, NX * NY) +
                sumReals(hz, NX * NY));
  free(ex);
  free(ey);
  free(hz);
  free(source);
  return 0;
}
