// Sampled intervals are exact, and their counts close. Each pass makes 3 x 4096
// accesses: Hot comes back after 3, and a line of Wide after 1 and then 12,287.

// RUN: rm -rf %t && mkdir %t && cd %t
// RUN: %clang -O1 -g %instrument %s %rt -o a
// RUN: env CARL_SAMPLE_RATE=64 ./a && carl show default.carlprof | FileCheck %s
// RUN: mv default.carlprof first && env CARL_SAMPLE_RATE=64 ./a
// RUN: cmp first default.carlprof
// RUN: %clang -O0 -g %instrument %s %rt -o a
// RUN: env CARL_SAMPLE_RATE=x ./a 2>&1 | FileCheck %s --check-prefix=BAD

// CHECK: Profile: 12,288,000 accesses at 3 sites
// CHECK-DAG: load 4,{{09|10}}{{[0-9],[0-9]+}} 0 3 (100.0%)
// CHECK-DAG: load 4,{{09|10}}{{[0-9],[0-9]+}} 0 1 (100.0%)
// CHECK-DAG: store 4,{{09|10}}{{[0-9],[0-9]+}} {{[0-9,]+}} 12287 (99.9%), never
// CHECK: the profile is sampled, 1 access in 64
// BAD: CARL_SAMPLE_RATE is not a number

static _Alignas(64) volatile char Hot, Wide[4096][64];

int main(void) {
  for (int Pass = 0; Pass != 1000; ++Pass)
    for (int I = 0; I != 4096; ++I) {
      char Value = Hot;
      Wide[I][1] = (char)(Wide[I][0] + Value);
    }
}
