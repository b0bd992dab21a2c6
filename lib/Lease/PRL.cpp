//===- PRL.cpp - Phased reference leasing ---------------------------------===//
//
// CARL may overfill the cache in one part of a run and leave it idle in
// another. PRL takes steps in CARL's order but keeps a budget for each phase,
// charged for the accesses made in it (Prechtl et al., "CLAM: Compiler Lease of
// Cache Memory", section 2.4).
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Allocator.h"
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
  BlockTime Total = std::max<uint64_t>(P.accesses(), 1), Before = 0;
  for (auto [Phase, Accesses] : zip_equal(PhaseOf, accessesByEpoch(P))) {
    Phase = std::min<BlockTime>((2 * Before + Accesses) * Phases / (2 * Total),
                                Phases - 1);
    Before += Accesses;
  }
  return PhaseOf;
}

std::vector<Lease> carl::assignPRL(const Profile &P, uint64_t Blocks,
                                   unsigned Phases) {
  std::array<uint32_t, CarlNumEpochs> PhaseOf = phasesOfEpochs(P, Phases);
  std::vector<BlockTime> Budgets(Phases);
  std::vector<Hull> Hulls;
  Hulls.reserve(P.Sites.size());
  // For each site, its histogram in each phase in which it ran.
  std::vector<std::vector<std::pair<uint32_t, Histogram>>> Parts;
  Parts.reserve(P.Sites.size());

  std::vector<std::vector<Cell>> CellsByPhase(Phases);
  for (const SiteProfile &Site : P.Sites) {
    Hulls.push_back(buildHull(Histogram(Site)));
    for (const Cell &C : Site.Cells) {
      CellsByPhase[PhaseOf[C.Epoch]].push_back(C);
      Budgets[PhaseOf[C.Epoch]] += BlockTime(Blocks) * C.Count;
    }
    Parts.emplace_back();
    for (auto [Phase, Cells] : enumerate(CellsByPhase)) {
      if (!Cells.empty())
        Parts.back().emplace_back(Phase, Histogram(Cells));
      Cells.clear();
    }
  }

  return allocateLeases(
      Hulls, std::move(Budgets),
      [&](size_t Site, const LeaseStep &Step, SmallVectorImpl<Charge> &Out) {
        for (const auto &[Phase, H] : Parts[Site])
          Out.push_back({Phase, H.cost(Step.To) - H.cost(Step.From)});
      });
}
