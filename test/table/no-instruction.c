// A copy that becomes a call of memcpy has no instruction to carry its leases.
// RUN: %clang -O1 -g %lease -Rpass-missed=carl %s -o %t 2>&1 | FileCheck %s
// RUN: carl table %t | FileCheck --check-prefix=TABLE %s
// TABLE: Unplaced sites: 2

#include <string.h>

char From[4096], To[4096];

int main(int Count, char **Arguments) {
  // CHECK: no-instruction.c:[[#@LINE+2]]:{{.*}} load became no memory instruction
  // CHECK: no-instruction.c:[[#@LINE+1]]:{{.*}} store became no memory instruction
  memcpy(To, From, Count);
  return 0;
}
