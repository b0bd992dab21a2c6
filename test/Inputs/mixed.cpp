// Loops, branches, containers, atomics and an exception: many kinds of site.

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace {
constexpr int Size = 67;
using Matrix = std::vector<std::vector<double>>;

struct Particle {
  float Position[3];
  float Speed[3];
  long Steps;
};

std::atomic<long> Calls;

[[gnu::noinline]] Matrix multiply(const Matrix &A, const Matrix &B) {
  Matrix C(Size, std::vector<double>(Size));
  for (int I = 0; I != Size; ++I)
    for (int K = 0; K != Size; ++K)
      for (int J = 0; J != Size; ++J)
        C[I][J] += A[I][K] * B[K][J];
  Calls.fetch_add(1);
  return C;
}

[[gnu::noinline]] void relax(std::vector<int> &Cells, const int *Order) {
  for (size_t I = 0; I != Cells.size(); ++I)
    if (Order[I] % 3)
      Cells[I] += Order[Order[I]];
  long Seen = Calls.load();
  Calls.compare_exchange_strong(Seen, Seen * 2);
  Calls.store(Calls.exchange(0) + 1);
}

[[gnu::noinline]] void move(std::vector<Particle> &Particles) {
  for (Particle &Each : Particles) {
    for (int Axis = 0; Axis != 3; ++Axis)
      Each.Position[Axis] += Each.Speed[Axis];
    if (++Each.Steps > 3)
      throw std::range_error("far enough");
  }
}
} // namespace

int main() { // NOLINT(bugprone-exception-escape)
  Matrix A(Size, std::vector<double>(Size, 0.5));
  std::vector<int> Order(1001), Cells(1001);
  std::map<int, std::string> Names;
  for (int I = 0; I != 1001; ++I) {
    Order[I] = I * 389 % 1001;
    Names[Order[I] % 97] += "x";
  }
  relax(Cells, Order.data());
  std::sort(Cells.begin(), Cells.end());
  std::vector<Particle> Particles(50, {{1, 2, 3}, {4, 5, 6}, 0});
  try {
    for (;;)
      move(Particles);
  } catch (const std::range_error &Reason) {
    std::puts(Reason.what());
  }
  std::printf("%g %d %zu %g\n", multiply(A, A)[3][4], Cells[700],
              Names[5].size(), Particles[1].Position[2]);
}
