// REQUIRES: x86_64, avx2
// RUN: %clang -O1 -mavx2 %instrument -mllvm -carl-region=kernel %s %rt -o %t
// RUN: env CARL_PROFILE_FILE=%t.carlprof %t
// RUN: %histograms %t.carlprof | FileCheck --match-full-lines %s

// The gather touches lines 0, 1 and 3; the store's one lane is in line 1.
// CHECK:      4 accesses
// CHECK-NEXT: kernel load: 2x1 never=2
// CHECK-NEXT: kernel store: never=1

#ifdef __x86_64__
#include <immintrin.h>

_Alignas(64) int Data[64];

__attribute__((target("avx2"))) void kernel(__m256i Indices, __m256i Mask) {
  __m256i Values = _mm256_i32gather_epi32(Data, Indices, sizeof(int));
  _mm256_maskstore_epi32(Data + 12, Mask, Values);
}

__attribute__((target("avx2"))) int main(void) {
  kernel(_mm256_setr_epi32(0, 1, 16, 2, 48, 49, 17, 3),
         _mm256_setr_epi32(1, 0, 0, 0, 0, -1, 0, 0));
  return 0;
}
#endif
