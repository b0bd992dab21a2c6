// RUN: %clang -O1 %instrument %s %rt -o %t
// RUN: env CARL_PROFILE_FILE=%t.carlprof %t
// DEFINE: %{lease} = %clang -O1 %lease -mllvm -carl-profile=%t.carlprof \
// DEFINE:   -mllvm -carl-uniform-lease=42 -Rpass=carl -fno-caret-diagnostics -c %s -o %t.o
// RUN: %{lease} 2>&1 | FileCheck --check-prefix=SAME --implicit-check-not=warning %s
// RUN: %{lease} -DCHANGED 2>&1 | FileCheck --implicit-check-not=warning %s

// SAME-COUNT-3: store gets lease 1:
// A function that did not run is not stale, but nothing is known of it.
// SAME: store gets the uniform lease 42

// CHECK-COUNT-2: store gets the uniform lease 42
// CHECK: store gets lease 1:
// CHECK: warning: carl: {{.*}}: 2 of 4 function(s) in {{.*}} changed since profiling {{.*}} 'first'

#ifdef CHANGED
enum { Stored = 2 };
#else
enum { Stored = 1 };
#endif

volatile int Value;

__attribute__((noinline)) void first(void) { Value = Stored; }
__attribute__((noinline)) void second(void) { Value = -Stored; }
__attribute__((noinline)) void third(void) { Value = 0; }
void unused(void) { Value = 3; }

int main(void) {
  for (int I = 0; I != 10; ++I) {
    first();
    second();
    third();
  }
  return 0;
}
