//===- Harness.h - The Verilated cache, with a memory behind it -*- C++ -*-===//
//
// The bench stores random bytes, and keeps its own copy of what memory should
// hold. So every run, whatever its trace, also checks the value of every load.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_HARDWARE_BENCH_HARNESS_H
#define CARL_HARDWARE_BENCH_HARNESS_H

#include "Vcarl_cache.h"
#include "carl/Format/HardwareFormat.h"
#include "carl/Support/Random.h"
#include <deque>
#include <fstream>
#include <functional>
#include <optional>
#include <unordered_map>

namespace carl::hardware {

/// The hardware did wrong, or its input did.
using Failure = std::runtime_error;

struct HarnessOptions {
  /// The cycles from a read of memory to its data.
  uint64_t Latency = 1;
  /// The percentage of cycles in which each port is held up.
  uint64_t Stalls = 0;
  uint64_t Seed = 1;
  /// The cache draws from its LFSRs, and not the simulator's numbers.
  bool UsesLFSR = false;
  /// Where the samples go, if anywhere.
  std::ostream *Samples = nullptr;
};

class Harness {
public:
  Harness(Vcarl_cache &Cache, const HarnessOptions &Options)
      : Cache(Cache), Options(Options), Dice(Options.Seed + 1) {}

  /// Whatever was dirty is lost, and so are the requests under way.
  void reset();
  /// Returns once the cache has accepted it. If \p Misses is set, the cache
  /// must agree.
  void request(const BenchStep &Asked, std::optional<bool> Misses);
  void awaitResponses();
  void write(uint64_t Address, uint64_t Value) { access(Address, true, Value); }
  uint32_t read(uint64_t Address) { return access(Address, false, 0); }
  /// Also checks that memory then has every value that was stored.
  void flush();

  uint64_t cycle() const { return Cycle; }
  /// The requests other than write-backs that have missed.
  uint64_t fetches() const { return Fetches; }
  /// Called after each edge of the clock.
  std::function<void()> OnEdge;

private:
  using Word = std::array<uint8_t, CARL_DATA_BITS / 8>;
  using Strobe = std::array<uint8_t, (sizeof(Word) + 7) / 8>;

  /// Holds a value of its own at each address until that is written.
  struct Memory {
    Word load(uint64_t Address) const;
    void store(uint64_t Address, const Word &Data, const Strobe &Bytes);

    std::unordered_map<uint64_t, Word> Written;
  };

  struct Awaited {
    BenchStep Asked;
    std::optional<bool> Misses;
    Word Value;
  };

  bool stalls() { return Options.Stalls && Dice.below(100) < Options.Stalls; }
  uint32_t access(uint64_t Address, bool IsWrite, uint32_t Value);
  /// Runs one cycle, and tells whether the cache took what was offered at the
  /// request or the register port.
  bool tick();
  void takeResponse();

  Vcarl_cache &Cache;
  HarnessOptions Options;
  Random Dice;
  Random LeaseDice{0}, VictimDice{0};
  Memory Actual, Expected;
  std::deque<Awaited> Responses;
  /// The words that memory has read, each with the cycle in which it is due.
  std::deque<std::pair<uint64_t, Word>> Reads;
  uint32_t RegisterValue = 0;
  uint64_t Cycle = 0, LastProgress = 0, Answered = 0, Fetches = 0;
};

} // namespace carl::hardware

#endif // CARL_HARDWARE_BENCH_HARNESS_H
