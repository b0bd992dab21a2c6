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
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <map>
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

/// Reads a trace as its scope events and the accesses between them.
static Expected<Catalog>
forEachPart(TraceFile &File, function_ref<void(const ScopeEvent &)> OnEvent,
            function_ref<void(ArrayRef<Access>)> OnAccesses) {
  return File.forEachBatch("Profiling", [&](const AccessBatch &Batch) {
    size_t Done = 0;
    for (const ScopeEvent &M : Batch.Events) {
      OnAccesses(Batch.Accesses.slice(Done, M.Position - Done));
      Done = M.Position;
      OnEvent(M);
    }
    OnAccesses(Batch.Accesses.drop_front(Done));
    return Error::success();
  });
}

Expected<Profile> carl::profileStretches(TraceFile &File, unsigned Stretches,
                                         ProfileDetail Detail) {
  std::map<uint32_t, IterationWeights> Nests;
  uint64_t Accesses = 0;
  ScopeEvent Last = {};
  Expected<Catalog> Program = forEachPart(
      File, [&](const ScopeEvent &M) { Last = M; },
      [&](ArrayRef<Access> Part) {
        Accesses += Part.size();
        if (Last.Scope && !Part.empty())
          Nests[Last.Scope].add(Last.Iteration, Part.size());
      });
  if (!Program)
    return Program.takeError();

  std::map<std::pair<uint32_t, uint64_t>, uint32_t> Starts;
  for (const auto &[Nest, Weights] : Nests) {
    for (uint64_t Iteration : Weights.cut(double(Accesses) / Stretches)) {
      Scope Stretch = Program->Scopes[Nest - 1];
      Stretch.FirstIteration = Iteration;
      Program->Scopes.push_back(std::move(Stretch));
      Starts[{Nest, Iteration}] = Program->Scopes.size();
    }
  }

  ProfileBuilder Builder(Detail);
  uint32_t Current = 0;
  auto Follow = [&](const ScopeEvent &M) {
    if (!M.Iteration)
      Current = M.Scope;
    else if (auto It = Starts.find({M.Scope, M.Iteration}); It != Starts.end())
      Current = It->second;
  };
  auto Record = [&](ArrayRef<Access> Part) {
    for (const Access &A : Part)
      Builder.access(A.Block, A.Site, Current);
  };
  return File.sumProfiles([&]() -> Expected<Profile> {
    Current = 0;
    if (Error E = forEachPart(File, Follow, Record).takeError())
      return E;
    return Builder.finish(*Program, File.lineSize());
  });
}
