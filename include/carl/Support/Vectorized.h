//===- Vectorized.h - Code for the processor at hand ------------*- C++ -*-===//

#ifndef CARL_SUPPORT_VECTORIZED_H
#define CARL_SUPPORT_VECTORIZED_H

#include <cstdint>

/// Marks a static function that gains from more than the first x86-64 had, such
/// as counting bits or comparing vectors of 64-bit numbers.
#if defined(__x86_64__) && defined(__GLIBC__)
#define CARL_VECTORIZED __attribute__((target_clones("avx2", "default")))
#else
#define CARL_VECTORIZED
#endif

#endif // CARL_SUPPORT_VECTORIZED_H
