/* A product of two matrices, whose order is the program's argument. */

#include <stdio.h>
#include <stdlib.h>

enum { MaxOrder = 512 };

static _Alignas(64) float A[MaxOrder * MaxOrder], B[MaxOrder * MaxOrder],
    C[MaxOrder * MaxOrder];

void multiply(long N) {
  for (long I = 0; I < N; ++I)
    for (long K = 0; K < N; ++K)
      for (long J = 0; J < N; ++J)
        C[I * N + J] += A[I * N + K] * B[K * N + J];
}

int main(int Count, char **Words) {
  long N = Count > 1 ? strtol(Words[1], NULL, 10) : 64;
  if (N < 1 || N > MaxOrder)
    return 2;
  for (long I = 0; I < N * N; ++I)
    A[I] = B[I] = (float)(I % 3);
  multiply(N);
  printf("%g\n", C[N * N - 1]);
  return 0;
}
