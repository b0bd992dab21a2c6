// A region counts what it calls, ends when an exception leaves it, nests, and
// is matched by its demangled name, at every level of optimization.
// DEFINE: %{level} =
// DEFINE: %{check} = %clangxx %{level} %instrument \
// DEFINE:     -mllvm -carl-region=solver::run %s %rt -o %t && \
// DEFINE:   env CARL_PROFILE_FILE=%t.carlprof %t && \
// DEFINE:   %histograms %t.carlprof | FileCheck %s \
// DEFINE:     --implicit-check-not=outside --implicit-check-not=main
// REDEFINE: %{level} = -O0
// RUN: %{check}
// REDEFINE: %{level} = -O1
// RUN: %{check}
// REDEFINE: %{level} = -O3
// RUN: %{check}
// CHECK: touch() store: {{[0-9]+x[0-9]+( [0-9]+x[0-9]+)*}} never=1{{$}}

// RUN: %clangxx -O1 %instrument -mllvm -carl-region=absent %s %rt -o %t
// RUN: env CARL_PROFILE_FILE=%t.carlprof %t 2>&1 \
// RUN:   | FileCheck --check-prefix=ABSENT %s
// ABSENT: carl: warning: no function matching -carl-region

alignas(64) volatile int Inside[16], Outside[16];

[[gnu::noinline]] void touch() { Inside[0] = 1; }
[[gnu::noinline]] void outside() { Outside[0] = 1; }

namespace solver {
static void run(int Depth) {
  if (Depth) {
    run(Depth - 1);
    touch();
  }
  if (Depth == 2)
    throw Depth;
}
} // namespace solver

int main() { // NOLINT(bugprone-exception-escape)
  outside();
  try {
    solver::run(2);
  } catch (int) {
    outside();
  }
  outside();
}
