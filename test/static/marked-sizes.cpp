// An instrumented program reports its sizes, and reads none that it must not.
// The test stands in for the runtime's hook, to print them.

// DEFINE: %{run} = %s %instrument %rt -Wl,--wrap=__carl_mark_sizes -o %t && \
// DEFINE:   env CARL_PROFILE_FILE=%t.prof CARL_TRACE_FILE=%t.trace %t | \
// DEFINE:   FileCheck %s --match-full-lines
// RUN: %clangxx -O1 %{run}
// RUN: %clangxx -O2 -g %{run}

#include <cstdint>
#include <cstdio>
#include <vector>

#define KERNEL __attribute__((noinline))

void printSizes(uint64_t, const int32_t *Sizes,
                uint32_t Count) __asm__("__wrap___carl_mark_sizes");

__attribute__((optnone)) void printSizes(uint64_t, const int32_t *Sizes,
                                         uint32_t Count) {
  for (uint32_t I = 0; I != Count; ++I)
    printf(" %d", Sizes[I]);
}

struct Matrix {
  int *Data;
  int Rows, Columns;
};

KERNEL void fields(Matrix *M) {
  for (int I = 0; I < M->Rows; ++I)
    for (int J = 0; J < M->Columns; ++J)
      M->Data[I * M->Columns + J] += J;
}

KERNEL void both(std::vector<double> &A, std::vector<short> &B) {
  for (double &Element : A)
    Element += 1;
  for (std::size_t I = 0; I < B.size(); ++I)
    B[I] += 1;
}

// Columns may be null if there are no rows.
KERNEL void guarded(volatile int *Data, int Rows, const Matrix *Columns) {
  for (int I = 0; I < 9; ++I)
    for (int J = 0; J < 9; ++J)
      for (int K = 0; K < 9 + Rows; ++K)
        Data[K] = 0;
  for (int I = 0; I < Rows; ++I)
    for (int J = 0; J < Columns->Columns; ++J)
      Data[J] = 0;
}

struct Box {
  int Sides[3];
};
struct Holder {
  Box *Inner;
};
int Height = 3, Width = 4;
double Grid[16];

// Each side is read only if those before it are above 0, and again after each
// store.
KERNEL void deep(int *Data, const Holder *H) {
  for (int I = 0; I < H->Inner->Sides[0]; ++I)
    for (int J = 0; J < H->Inner->Sides[1]; ++J)
      for (int K = 0; K < H->Inner->Sides[2]; ++K)
        Data[K] += J;
}

// The first nest cannot change whether the second runs.
KERNEL void later(int Count) {
  for (int I = 0; I < Count; ++I)
    for (int J = 0; J < Count; ++J)
      Grid[J] += I;
  for (int I = 0; I < Height; ++I)
    for (int J = 0; J < Width; ++J)
      Grid[I] += Grid[J];
}

// The first row has the most columns, so it shows whether any has one.
KERNEL void narrowing(int *Data, int Rows, const Matrix *M) {
  for (int I = 0; I < Rows; ++I)
    for (int J = I + 1; J < Rows; ++J)
      for (int K = 0; K < M->Columns; ++K)
        Data[K] += J;
}

// The first row has none, which does not make the size 0.
KERNEL void widening(int *Data, int Rows, const Matrix *M) {
  for (int I = 0; I < Rows; ++I)
    for (int J = 0; J < I; ++J) {
      Data[J] += I;
      for (int K = 0; K < M->Columns; ++K)
        Data[K] += J;
    }
}

KERNEL void wide(volatile int *Data, long Signed, unsigned long Unsigned) {
  for (long I = 0; I < 900; ++I) {
    if (I < Signed)
      Data[I % 8] = 0;
    if ((unsigned long)I < Unsigned)
      Data[I % 8] = 1;
  }
}

__attribute__((optnone)) int main() {
  int Data[35] = {};
  Matrix M = {Data, 5, 7};
  std::vector<double> A(11);
  std::vector<short> B(13);

  // CHECK: fields 5 7
  printf("fields");
  fields(&M);
  // CHECK: both 11 13
  printf("\nboth");
  both(A, B);
  // CHECK: guarded 0
  printf("\nguarded");
  guarded(Data, 0, nullptr);
  Box Full = {{2, 3, 4}}, Flat = {{2, 0, 4}};
  Holder Boxes[] = {{&Full}, {&Flat}};
  // CHECK: deep 2 3 4 2 0 0
  printf("\ndeep");
  deep(Data, &Boxes[0]);
  deep(Data, &Boxes[1]);
  // CHECK: later 6 3 4
  printf("\nlater");
  later(6);
  // CHECK: narrowing 4 7 1 0
  printf("\nnarrowing");
  narrowing(Data, 4, &M);
  narrowing(Data, 1, nullptr);
  // CHECK: widening 4
  printf("\nwidening");
  widening(Data, 4, &M);
  // CHECK: wide -2147483648 2147483647
  printf("\nwide");
  wide(Data, -(1L << 40), ~0UL);
}
