// RUN: %clang -O1 -g %instrument %s %rt -o %t
// RUN: env CARL_PROFILE_FILE=%t.carlprof %t
// RUN: carl assign --json --uniform-lease=42 %t.carlprof > %t.json
// DEFINE: %{from} = -carl-profile=%t.carlprof -mllvm -carl-uniform-lease=42
// DEFINE: %{lease} = %clang -O1 %lease -mllvm %{from} -Rpass=carl \
// DEFINE:   -fno-caret-diagnostics %s -o %t.leased
// DEFINE: %{check} = FileCheck --implicit-check-not=warning %s
// RUN: %{lease} 2>&1 | %{check} --check-prefix=SAME
// RUN: %{lease} -DMOVED 2>&1 | %{check} --check-prefix=SAME
// RUN: %{lease} -DEDITED 2>&1 | %{check}
// REDEFINE: %{from} = -carl-leases=%t.json
// RUN: %{lease} -DMOVED 2>&1 | %{check} --check-prefix=SAME
// RUN: %{lease} -DEDITED 2>&1 | %{check}

// With no fingerprints, as in files of version 1, lines and columns do.
// RUN: sed -i -E 's/"(fingerprint|access_hashes)"/"unknown"/g' %t.json
// RUN: %{lease} -g -DEDITED 2>&1 | %{check}

// The table fits a trace of the edited source.
// RUN: %clang -O1 -DEDITED %instrument %s %rt -o %t.edited
// RUN: env CARL_PROFILE_FILE=%t.new CARL_TRACE_FILE=%t.carltrace %t.edited
// RUN: carl simulate --json --binary %t.leased %t.carltrace \
// RUN:   | FileCheck --check-prefix=TRACE %s
// TRACE: "unlisted_accesses": 0

// Each round of main touches three lines once, so every reuse interval is 3.
// SAME: store gets lease 3
// A function that did not run is not stale, but nothing is known of it.
// SAME: store gets the uniform lease 42
// SAME: load gets lease 3
// SAME: store gets lease 3

// CHECK: load gets the uniform lease 42
// CHECK: store gets the uniform lease 42
// CHECK: store gets the uniform lease 42
// CHECK: load gets lease 3
// CHECK: store gets lease 3
// CHECK: warning: carl: {{.*}}: 2 of 3 function(s) in {{.*}} changed since profiling {{.*}} 'rewritten'; 2 of their 3 profiled site(s) were matched

#include <assert.h>

_Alignas(64) volatile int A, B, C, D;

#ifdef MOVED
#line 1000
#endif

__attribute__((noinline)) static void grown(int Round) {
  assert(Round < 100);
#ifdef EDITED
  D = 1;
#endif
  B = A;
}

#ifdef EDITED
// It also changes the tag in the name of the static function.
int Exported;
__attribute__((noinline)) void rewritten(void) { (void)D; }
#else
__attribute__((noinline)) void rewritten(void) { C = 0; }
#endif

void unused(void) { A = 3; }

int main(int Count, char **Arguments) {
  for (int I = 0; I != 10 * Count; ++I) {
    grown(I);
    rewritten();
  }
  return 0;
}
