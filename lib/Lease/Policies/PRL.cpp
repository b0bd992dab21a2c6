//===- PRL.cpp - Phased reference leasing ---------------------------------===//
//
// CARL bounds only the average over the whole run, so it may overfill the cache
// in one part of the run and leave it idle in another. PRL cuts the run into
// phases of about equal length. It takes steps in CARL's order but keeps a
// budget for each phase, charged for the accesses made in it (Prechtl et al.,
// "CLAM: Compiler Lease of Cache Memory", section 2.4).
//
// Take a cache of 4 blocks. Site A makes the first 100 accesses, with the
// interval 8, and site B the next 100, with the interval 10.
//
//   CARL has one budget of 800. A's lease of 8 takes it all, and so asks for
//        8 blocks in the first half of the run and for none in the second.
//   PRL  has 400 for each half. A gets 8 for 50% of its accesses and B gets 10
//        for 40%, so that each half asks for the 4 blocks that there are.
//
// A profile tells only the epoch of an access, so an epoch goes whole to the
// phase that holds its middle access. A run may fill as few as 65 epochs, so
// more phases than that may leave some empty.
//
//===----------------------------------------------------------------------===//

#include "Budgets.h"
#include "carl/Lease/Policies.h"

using namespace llvm;
using namespace carl;

static std::array<uint64_t, CarlNumEpochs> accessesByEpoch(const Profile &P) {
  std::array<uint64_t, CarlNumEpochs> Accesses = {};
  for (const SiteProfile &Site : P.Sites)
    for (const Cell &C : Site.Cells)
      Accesses[C.Epoch] += C.Count;
  return Accesses;
}

std::array<uint32_t, CarlNumEpochs> carl::phasesOfEpochs(const Profile &P,
                                                         unsigned Phases) {
  std::array<uint32_t, CarlNumEpochs> PhaseOf = {};
  auto ByEpoch = accessesByEpoch(P);
  BlockTime Total = std::max<uint64_t>(sum_of(ByEpoch), 1), Before = 0;
  for (auto [Phase, Accesses] : zip_equal(PhaseOf, ByEpoch)) {
    Phase = std::min<BlockTime>((2 * Before + Accesses) * Phases / (2 * Total),
                                Phases - 1);
    Before += Accesses;
  }
  return PhaseOf;
}

void carl::assignPRL(const Profile &P, const AssignOptions &Options,
                     Assignment &Result) {
  auto PhaseOf = phasesOfEpochs(P, Options.Phases);
  spendBudgets(P, Options,
               {uint32_t(Options.Phases),
                [&](const Cell &C) { return PhaseOf[C.Epoch]; }},
               Result);
}
