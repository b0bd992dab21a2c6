//===- Combine.cpp - One profile that stands for several inputs -----------===//
//
// Leases from a plain sum of profiles serve the longest run, and may overfill
// the cache on another input as long as the average fits. So each input's
// cells are kept apart, and it pays for every lease from budgets of its own.
// Its counts are also multiplied, until all inputs would miss equally often
// under their own CARL leases. Doubling the misses of any one then costs the
// same. Equal lengths would not do that, since a small input that nearly fits
// the cache misses so seldom that ten times as many would hardly count.
//
// Take a cache of 4 blocks, and a site with the interval 2 in a run of 100
// accesses and the interval 8 in one of 300. The sum's budget of 1600 buys the
// lease 8 for 44% of the accesses and 2 for the rest, which asks for 4.7 blocks
// in the second run. With a budget for each, that share is a third.
//
// This weighting was chosen on the kernels 2mm, atax, gemm, mvt, syrk and trmm.
// Sets have budgets of their own only if every input is a trace.
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Combine.h"
#include "carl/Lease/Policies.h"
#include "carl/Lease/Prediction.h"
#include "carl/Profile/CatalogMerger.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// What each input's counts are multiplied by. Whole weights keep them exact.
static std::vector<uint64_t> chooseWeights(ArrayRef<Profile> Inputs,
                                           uint64_t Blocks) {
  // With the first, rounding changes a weight by 3% at most.
  constexpr double LeastWeight = 16, GreatestWeight = 1 << 24;
  std::vector<double> Misses;
  for (const Profile &P : Inputs) {
    Assignment Own;
    Own.Sites = assignCARL(P, Blocks);
    Misses.push_back(std::max(predict(P, Own).Total.Misses, 1.0));
  }
  double Most = *max_element(Misses);
  std::vector<uint64_t> Weights;
  Weights.reserve(Misses.size());
  for (double Each : Misses)
    Weights.push_back(
        std::llround(std::min(LeastWeight * Most / Each, GreatestWeight)));
  return Weights;
}

uint32_t carl::countInputs(const Profile &P) {
  uint32_t LastSet = 0;
  for (const SiteProfile &Site : P.Sites)
    for (const Cell &C : Site.Cells)
      LastSet = std::max(LastSet, C.Set);
  return LastSet / P.Sets + 1;
}

Expected<Profile> carl::combineInputs(ArrayRef<Profile> Inputs,
                                      const Profile &Sum, uint64_t Blocks) {
  Profile Result = Sum;
  for (SiteProfile &Site : Result.Sites)
    Site = {Site.Binned, {}};
  bool KeepsSets = all_equal(map_range(Inputs, [](auto &P) { return P.Sets; }));
  Result.Sets = KeepsSets ? Inputs.front().Sets : 1;
  Result.HasCrossings = all_of(Inputs, [](auto &P) { return P.HasCrossings; });
  Result.IssuedAccesses = 0;
  std::vector<uint64_t> Weights = chooseWeights(Inputs, Blocks);

  bool Overflows = false;
  auto Times = [&](uint64_t A, uint64_t B) {
    Overflows |= __builtin_mul_overflow(A, B, &A);
    return A;
  };
  CatalogMerger Merger;
  if (CatalogMapping Same; Error E = Merger.add(Sum.Program, Same))
    return E;
  for (auto [Index, P, Weight] : enumerate(Inputs, Weights)) {
    Result.IssuedAccesses =
        SaturatingMultiplyAdd(P.IssuedAccesses, Weight, Result.IssuedAccesses);
    // Epochs differ in length from one input to another, so each is renumbered
    // by how far through its run it is.
    auto EpochOf = phasesOfEpochs(P, CarlNumEpochs);
    uint32_t FirstSet = Index * Result.Sets;
    CatalogMapping Mapping;
    if (Error E = Merger.add(P.Program, Mapping))
      return E;
    for (auto [From, Place] : zip_equal(P.Sites, Mapping.Sites)) {
      SiteProfile &Into = Result.Sites[Place];
      for (Cell C : From.Cells) {
        C.Count = Times(C.Count, Weight);
        C.Slack = Times(C.Slack, Weight);
        C.Scope = Mapping.Scopes[C.Scope];
        C.Epoch = EpochOf[C.Epoch];
        C.Set = FirstSet + (KeepsSets ? C.Set : 0);
        Into.Cells.append(C);
      }
      for (const SetSpread &Spread : From.Spreads)
        if (KeepsSets)
          Into.Spreads.push_back({Mapping.Scopes[Spread.Scope], Spread.Range,
                                  FirstSet, Spread.Shares});
      if (!Result.HasCrossings)
        continue;
      for (Crossing C : From.Crossings) {
        C.Count = Times(C.Count, Weight);
        C.Scope = Mapping.Scopes[C.Scope];
        C.NextScope = Mapping.Scopes[C.NextScope];
        C.Set = FirstSet + (KeepsSets ? C.Set : 0);
        Into.Crossings.push_back(C);
      }
    }
  }
  if (Overflows)
    return createStringError("the weighted counts do not fit in 64 bits; give "
                             "profiles of shorter runs");
  if (Error E = normalize(Result))
    return E;
  return Result;
}
