// Nussinov's RNA folding: best[i][j] is the largest number of non-crossing
// pairs of complementary bases among bases i to j.

#include "harness.h"

enum { N = SIZE(60, 180, 500, 2500) };

// Macros, so that the kernel makes no calls when inlining is off. Bases are
// numbered 0 to 3, and complementary ones add up to 3.
#define MAX(x, y) ((x) >= (y) ? (x) : (y))
#define PAIRS(x, y) ((x) + (y) == 3 ? 1 : 0)

__attribute__((noinline)) static void kernel(int n, char bases[N],
                                             int best[N][N]) {
  for (int i = n - 1; i >= 0; i--)
    for (int j = i + 1; j < n; j++) {
      if (j - 1 >= 0)
        best[i][j] = MAX(best[i][j], best[i][j - 1]);
      if (i + 1 < n)
        best[i][j] = MAX(best[i][j], best[i + 1][j]);
      if (j - 1 >= 0 && i + 1 < n) {
        // Neighbouring bases cannot pair.
        if (i < j - 1)
          best[i][j] =
              MAX(best[i][j], best[i + 1][j - 1] + PAIRS(bases[i], bases[j]));
        else
          best[i][j] = MAX(best[i][j], best[i + 1][j - 1]);
      }
      for (int k = i + 1; k < j; k++)
        best[i][j] = MAX(best[i][j], best[i][k] + best[k + 1][j]);
    }
}

int main(void) {
  char *bases = allocate(N, sizeof(char));
  int (*best)[N] = allocate(N * N, sizeof(int));
  for (int i = 0; i < N; i++)
    bases[i] = (char)randomBelow(4);

  kernel(N, bases, best);

  printChecksum(sumInts(best, N * N));
  free(bases);
  free(best);
  return 0;
}
