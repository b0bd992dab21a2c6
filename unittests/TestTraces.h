//===- TestTraces.h - Small traces for tests --------------------*- C++ -*-===//

#ifndef CARL_UNITTESTS_TESTTRACES_H
#define CARL_UNITTESTS_TESTTRACES_H

#include "TestProfiles.h"
#include "carl/Cache/Touches.h"
#include <random>

namespace carl {

constexpr uint32_t NumTestSites = 6;

inline MemoryTrace traceOf(llvm::ArrayRef<Access> Accesses) {
  MemoryTrace Trace;
  BlockNumbering Numbers;
  Numbers.number(Accesses, Trace.Touches);
  Trace.Blocks = Numbers.blocks();
  Trace.Program = numberedSites(NumTestSites);
  return Trace;
}

/// Each site keeps to a range of its own size, so that all kinds of reuse
/// occur.
inline std::vector<Access> randomAccesses(unsigned Seed, uint64_t NumBlocks,
                                          size_t Length) {
  std::mt19937 Dice(Seed);
  std::vector<Access> Accesses;
  while (Accesses.size() != Length) {
    uint32_t Site = Dice() % NumTestSites;
    uint64_t Block = Site == 1 ? Accesses.size() / 8 % NumBlocks
                               : Dice() % ((NumBlocks >> Site) + 1);
    Accesses.push_back({Block, Site, 0, Dice() % 4 == 0});
  }
  return Accesses;
}

} // namespace carl

#endif // CARL_UNITTESTS_TESTTRACES_H
