//===- Stretches.cpp - Cutting long loop nests into stretches -------------===//
//
// A scope has one table, but a long loop nest may need different leases as it
// goes: in a triangular loop the rows grow, and so do the reuse intervals. A
// stretch is a range of iterations of a nest's outer loop that becomes a scope
// of its own.
//
// One pass over the trace counts each iteration's accesses, and a second
// profiles it with the new scopes. Say a nest is the whole run, and its four
// iterations make 10, 20, 30 and 40 accesses. Cut in two, its stretches are the
// first three iterations and the last: an iteration goes to the half that holds
// its middle.
//
//===----------------------------------------------------------------------===//

#include "Stretches.h"
#include <cmath>
#include <numeric>

using namespace llvm;
using namespace carl;

namespace {

/// The accesses of a nest by iteration, coarser as the loop grows longer.
class IterationWeights {
public:
  void add(uint64_t Iteration, uint64_t Accesses) {
    constexpr size_t MaxBuckets = 4096;
    for (; Iteration >> Shift >= MaxBuckets; ++Shift)
      for (size_t I = 1; I < Weights.size(); ++I)
        Weights[I / 2] += std::exchange(Weights[I], 0);
    Weights.resize(std::max<size_t>(Weights.size(), (Iteration >> Shift) + 1));
    Weights[Iteration >> Shift] += Accesses;
  }

  /// The iterations above 0 that start parts of about \p Length accesses.
  std::vector<uint64_t> cut(double Length) const {
    double Total = std::accumulate(Weights.begin(), Weights.end(), 0.0);
    double Parts = std::round(Total / Length), Before = 0, Part = 0;
    std::vector<uint64_t> Starts;
    for (auto [Index, Weight] : enumerate(Weights)) {
      double Own = std::floor((Before + double(Weight) / 2) * Parts / Total);
      if (Weight && std::exchange(Part, Own) != Own && Before)
        Starts.push_back(uint64_t(Index) << Shift);
      Before += double(Weight);
    }
    return Starts;
  }

private:
  std::vector<uint64_t> Weights;
  unsigned Shift = 0;
};

} // namespace

Expected<StretchStarts> carl::cutStretches(Study &Trace, unsigned Stretches) {
  std::map<uint32_t, IterationWeights> Nests;
  ScopeEvent Last = {};
  if (Error E = Trace.read([&](const Batch &Part) {
        Last.Position = 0;
        auto Weigh = [&](size_t Until) {
          if (Last.Scope && Until != Last.Position)
            Nests[Last.Scope].add(Last.Iteration, Until - Last.Position);
        };
        for (const ScopeEvent &Event : Part.Events) {
          Weigh(Event.Position);
          Last = Event;
        }
        Weigh(Part.Touches.size());
        return Error::success();
      }))
    return E;

  StretchStarts Starts = {{}, Trace.result().Program};
  std::vector<Scope> &Scopes = Starts.Program.Scopes;
  for (const auto &[Nest, Weights] : Nests) {
    for (uint64_t Iteration :
         Weights.cut(double(Trace.result().Ticks) / Stretches)) {
      Scopes.emplace_back(Scope(Scopes[Nest - 1])).FirstIteration = Iteration;
      Starts.Numbers[{Nest, Iteration}] = Scopes.size();
    }
  }
  return Starts;
}
