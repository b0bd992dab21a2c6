//===- Random.h - Seeded random numbers -------------------------*- C++ -*-===//

#ifndef CARL_SUPPORT_RANDOM_H
#define CARL_SUPPORT_RANDOM_H

#include <cstdint>

namespace carl {

/// A linear congruential generator with Knuth's MMIX constants, of which only
/// the high bits are used. Unlike the standard distributions, it gives the same
/// numbers with every C++ library.
class Random {
public:
  explicit Random(uint64_t Seed) : State(Seed * 0x9e3779b97f4a7c15) {}

  uint32_t next() {
    State = State * 6364136223846793005 + 1442695040888963407;
    return State >> 32;
  }
  uint32_t below(uint32_t Bound) { return uint64_t(next()) * Bound >> 32; }
  /// From 0 up to, but not including, 1.
  double fraction() { return next() * 0x1p-32; }

private:
  uint64_t State;
};

} // namespace carl

#endif // CARL_SUPPORT_RANDOM_H
