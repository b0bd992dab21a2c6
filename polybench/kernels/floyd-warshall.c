// All shortest paths: for each k, d[i][j] = min(d[i][j], d[i][k] + d[k][j]).

#include "harness.h"

enum { N = SIZE(60, 180, 500, 2800) };

__attribute__((noinline)) static void kernel(int n, int d[N][N]) {
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        d[i][j] = d[i][j] < d[i][k] + d[k][j] ? d[i][j] : d[i][k] + d[k][j];
}

int main(void) {
  int (*d)[N] = allocate(N * N, sizeof(int));
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      d[i][j] = i == j ? 0 : 1 + randomBelow(1000);

  kernel(N, d);

  printChecksum(sumInts(d, N * N));
  free(d);
  return 0;
}
