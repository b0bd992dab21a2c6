//===- Timing.cpp - What misses cost in time ------------------------------===//
//
// A processor goes on while it waits for a line, so a miss seldom costs its
// whole latency. Each loop is taken by itself, with the instructions that it
// runs and the misses that it has:
//
//  - A line that is prefetched only has to be delivered. That costs time as far
//    as the loop's instructions do not take as long anyway.
//  - Any other miss shares its latency with those that are in the processor's
//    window of instructions at the same time. A mispredicted branch ends that.
//  - A miss in a pointer chase shares it with none, and nothing waits for a
//  store.
//
// So a loop of 6 instructions that misses memory each time has 12 misses under
// way, and pays 25 cycles for each. In a loop of 200 it has 2, and pays 140.
//
// The constants are round figures for a server or desktop core of the 2020s.
// They are there to rank findings, and predict no run's time.
//
//===----------------------------------------------------------------------===//

#include "Timing.h"

using namespace llvm;
using namespace carl;

static constexpr double InstructionsPerCycle = 4;
static constexpr double WindowInstructions = 400;
/// The instructions from one mispredicted branch to the next, where there are
/// any.
static constexpr double BranchyWindow = 80;
static constexpr double MostUnderWay = 12;
/// So much of a latency is covered by the instructions around the miss.
static constexpr double CoveredLatency = 20;

double Timing::Price::overlapped() const {
  return std::max(Delivery, Latency / MostUnderWay);
}

double Timing::LoopTime::uncovered() const {
  constexpr double Least = 0.1;
  return Busy ? std::max(1 - Work / Busy, Least) : Least;
}

Timing::Price Timing::priceOf(unsigned Depth) const {
  constexpr uint64_t LargestNearCache = 4 << 20;
  if (!Depth)
    return {0, 0};
  if (Depth == Seen.Levels.size())
    return {MemoryLatency, 12};
  return Seen.Levels[Depth].bytes() <= LargestNearCache ? Price{14, 2}
                                                        : Price{50, 5};
}

Timing::Timing(const Evidence &Seen, const CodeMap &Code)
    : Seen(Seen), Code(Code), Loops(Code.numLoops()) {
  constexpr uint32_t UsualWork = 4;
  for (auto [Index, S] : enumerate(Seen.Program.Sites)) {
    // A long copy has an access for each of its lines.
    bool IsCopy = S.Form == SiteForm::Block || S.Form == SiteForm::Call;
    double Work = double(Seen.Sites[Index].Path.Accesses) *
                  (S.Facts.Work && !IsCopy ? S.Facts.Work : UsualWork) /
                  InstructionsPerCycle;
    Loops[Code.loopOf(Index)].Work += Work;
    AllWork += Work;
  }
  for (const Loss &Lost : Seen.Lost) {
    LoopTime &Loop = Loops[Code.loopOf(Lost.Sink)];
    Price Each = priceOf(Lost.Depth);
    auto Exposed = double(Lost.Misses - Lost.Hidden);
    Loop.Busy +=
        double(Lost.Hidden) * Each.Delivery + Exposed * Each.overlapped();
    for (unsigned Depth = 1; Depth <= Lost.Depth; ++Depth)
      Loop.Exposed[Depth] += Exposed;
  }
  findBranches();
  for (const Loss &Lost : Seen.Lost)
    Stalls += stall(Lost);
  for (const Contention &Each : Seen.Shared)
    Stalls += double(Each.Misses) * Transfer;
  for (unsigned Depth = 1; Depth <= Seen.Levels.size(); ++Depth)
    Stalls += double(Seen.Prefetched[Depth]) * priceOf(Depth).Delivery;
}

/// A loop goes by its data if it chases a pointer at times, or if some of its
/// accesses are made in many iterations but far from all.
void Timing::findBranches() {
  std::vector<uint64_t> Iterations(Seen.Program.Loops.size() + 1);
  for (auto [S, Each] : zip_equal(Seen.Program.Sites, Seen.Sites))
    if (S.Form == SiteForm::Plain)
      Iterations[S.Loop] = std::max(Iterations[S.Loop], Each.Path.Accesses);
  for (auto [Index, S] : enumerate(Seen.Program.Sites)) {
    uint64_t Count = Seen.Sites[Index].Path.Accesses;
    if (!S.Loop || !Count)
      continue;
    uint32_t Parent = Seen.Program.Loops[S.Loop - 1].Parent,
             Own = Code.loopOf(Index);
    // An access that spans two lines counts twice.
    Loops[Own].Branches |=
        Count * 10 > Iterations[S.Loop] && Count * 5 < Iterations[S.Loop] * 2;
    if (Parent && S.Facts.Address == AddressKind::Chased &&
        Count * 10 > Iterations[Parent])
      Loops[Code.loop(Own).Parent].Branches = true;
  }
}

/// Each miss that is not foreseen waits for at least \p Waited.
double Timing::stall(const Loss &Lost, unsigned Depth, double Waited) const {
  const LoopTime &Loop = loopOf(Lost);
  Price Each = priceOf(Depth);
  double Exposed =
      std::max(Each.overlapped() * std::max(Loop.uncovered(), 0.5), Waited);
  return double(Lost.Hidden) * Each.Delivery * Loop.uncovered() +
         double(Lost.Misses - Lost.Hidden) * Exposed;
}

double Timing::stall(const Loss &Lost, unsigned Depth) const {
  double Latency = priceOf(Depth).Latency;
  const Site &Sink = Seen.Program.Sites[Lost.Sink];
  if (Sink.Kind == SiteKind::Store && Sink.Form != SiteForm::Atomic)
    return stall(Lost, Depth, 0);
  if (Sink.Facts.Address == AddressKind::Chased)
    return stall(Lost, Depth, Latency);
  const LoopTime &Loop = loopOf(Lost);
  double UnderWay = Loop.Exposed[Depth] *
                    (Loop.Branches ? BranchyWindow : WindowInstructions) /
                    (Loop.Work * InstructionsPerCycle);
  return stall(Lost, Depth,
               (Latency - CoveredLatency) /
                   std::clamp(UnderWay, 1.0, MostUnderWay));
}

double Timing::stallIfHidden(const Loss &Lost) const {
  return double(Lost.Misses) * priceOf(Lost.Depth).Delivery *
         loopOf(Lost).uncovered();
}

double Timing::stallIfPrefetched(const Loss &Lost) const {
  // Prefetches leave the window at once, so more of them wait for memory than
  // loads can.
  constexpr double Waited = 0.6;
  bool Gains = Lost.Depth == Seen.Levels.size() &&
               Seen.Program.Sites[Lost.Sink].Kind == SiteKind::Load;
  return stall(Lost, Lost.Depth, 0) * (Gains ? Waited : 1);
}
