// The lease hardware's own target, with no C library.

// RUN: %clang --target=riscv32-unknown-elf -march=rv32im -O2 -nostdlib %s \
// RUN:   -fuse-ld=lld -Wl,-e,start %lease -mllvm -carl-uniform-lease=77 -o %t
// RUN: carl table --verify %t | FileCheck %s

// CHECK: Default lease: 77
// CHECK: Entries: 2
// CHECK: Verified: 2 of 2

volatile int Data[64];

void start(void) {
  for (unsigned I = 0;; ++I)
    Data[I % 64] = Data[0];
}
