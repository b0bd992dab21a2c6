// Table 1 of the CLAM paper, with its two misprints corrected: a block for each
// element, and the reads in the order written.
// RUN: %clang -O1 %instrument -mllvm -carl-line-size=4 %s %rt -o %t
// RUN: env CARL_PROFILE_FILE=%t.carlprof %t
// RUN: %histograms %t.carlprof | FileCheck --match-full-lines %s

// CHECK:      6266904 accesses
// CHECK-NEXT: main load: 7x1043462 6135x1021 never=1
// CHECK-NEXT: main load: 6128x1042441 never=2043
// CHECK-NEXT: main load: 4x1043462 never=1022
// CHECK-NEXT: main load: never=1044484
// CHECK-NEXT: main load: 6124x1042441 6128x1021 never=1022
// CHECK-NEXT: main store: never=1044484

volatile float A[1024][1024], B[1024][1024];

int main(void) {
  for (int I = 1; I < 1023; ++I)
    for (int J = 1; J < 1023; ++J)
      B[I][J] = A[I][J] + A[I][J - 1] + A[I][J + 1] + A[I - 1][J] + A[I + 1][J];
  return 0;
}
