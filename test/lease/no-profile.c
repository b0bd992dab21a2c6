// With no profile every site gets one lease: the number of blocks, or the one
// that was asked for.
// RUN: %clang -O1 %lease %s -o %t -mllvm -carl-report=%t.txt
// RUN: carl table %t --json | FileCheck -DLEASE=128 %s
// RUN: FileCheck --check-prefix=REPORT %s < %t.txt
// RUN: %clang -O1 %lease %s -o %t -mllvm -carl-cache-size=32K
// RUN: carl table %t --json | FileCheck -DLEASE=512 %s
// RUN: %clang -O1 %lease %s -o %t -mllvm -carl-uniform-lease=5000000000 -mcmodel=large -fno-pic -no-pie
// RUN: carl table %t --json | FileCheck -DLEASE=5000000000 %s
// CHECK: "default_lease": [[LEASE]],
// CHECK: "lease":[[LEASE]],
// REPORT: main {{.*}}load {{.*}} 128

volatile int Value;

int main(void) { return Value; }
