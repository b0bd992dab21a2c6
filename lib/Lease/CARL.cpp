//===- CARL.cpp - Compiler assigned reference leasing ---------------------===//
//
// One budget for the whole run, so at most one lease is dual (Prechtl et al.,
// "CLAM: Compiler Lease of Cache Memory", sections 2.2 and 2.3).
//
//===----------------------------------------------------------------------===//

#include "carl/Lease/Allocator.h"
#include "carl/Lease/Policies.h"

using namespace llvm;
using namespace carl;

std::vector<Lease> carl::assignCARL(const Profile &P, uint64_t Blocks) {
  std::vector<Hull> Hulls;
  Hulls.reserve(P.Sites.size());
  for (const SiteProfile &Site : P.Sites)
    Hulls.push_back(buildHull(Histogram(Site)));
  return allocateLeases(
      Hulls, {BlockTime(Blocks) * P.accesses()},
      [](size_t, const LeaseStep &Step, SmallVectorImpl<Charge> &Out) {
        Out.push_back({0, Step.Cost});
      });
}
