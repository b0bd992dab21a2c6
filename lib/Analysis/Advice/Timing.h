//===- Timing.h - What misses cost in time ----------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_TIMING_H
#define CARL_LIB_ANALYSIS_TIMING_H

#include "CodeMap.h"

namespace carl {

/// Every figure is in cycles.
class Timing {
public:
  /// A line that one core takes from another.
  static constexpr double Transfer = 40;
  static constexpr double MemoryLatency = 300;

  Timing(const Evidence &Seen, const CodeMap &Code);

  /// What \p Lost costs, or would cost if it missed \p Depth levels.
  double stall(const Loss &Lost) const { return stall(Lost, Lost.Depth); }
  double stall(const Loss &Lost, unsigned Depth) const;
  /// The same, if the machine or else the program prefetched all its lines.
  double stallIfHidden(const Loss &Lost) const;
  double stallIfPrefetched(const Loss &Lost) const;
  /// What the instructions of a loop's own sites take.
  double work(uint32_t Loop) const { return Loops[Loop].Work; }

  double allStalls() const { return Stalls; }
  double wholeRun() const { return Stalls + AllWork; }

private:
  struct Price {
    double Latency;
    /// How long a line keeps the way from that level busy.
    double Delivery;

    /// The same, when only so many lines can be asked for at once.
    double overlapped() const;
  };
  struct LoopTime {
    double Work = 0;
    /// How long its misses keep memory busy.
    double Busy = 0;
    /// By depth, its misses that are not foreseen and go at least that far.
    std::array<double, Hierarchy::MaxLevels + 1> Exposed = {};
    /// It has branches that go by its data, and are often mispredicted.
    bool Branches = false;

    /// The share of Busy that its work does not cover.
    double uncovered() const;
  };

  Price priceOf(unsigned Depth) const;
  double stall(const Loss &Lost, unsigned Depth, double Waited) const;
  void findBranches();
  const LoopTime &loopOf(const Loss &Lost) const {
    return Loops[Code.loopOf(Lost.Sink)];
  }

  const Evidence &Seen;
  const CodeMap &Code;
  std::vector<LoopTime> Loops;
  double AllWork = 0;
  double Stalls = 0;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_TIMING_H
