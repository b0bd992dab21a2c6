//===- Graded.cpp - Graded leases -----------------------------------------===//
//
// A plain lease is a cliff: a block is fully protected, and then not at all.
// That is right for one cache size and one input. But CARL computes more than
// it keeps: for each step of a lease, the hits per unit of cache time. A graded
// lease keeps that number for each age of a block, as its worth, and the cache
// evicts the block that is worth least.
//
// The worth at age A is the greatest ratio, over all longer ages, of the hits
// to the cache time from A until then, among the site's accesses that were not
// reused by A. Say half of a site's accesses are reused after 10, and the rest
// never. At age 0, keeping two blocks until 10 costs 20 and gains one hit, so
// the worth is 1/20. At age 9 it is 1/2, and from age 10 it is 0.
//
// No budget is needed, and no curve depends on the cache. Caches that learn
// such a ranking as they run are EVA (Beckmann and Sanchez, HPCA 2017) and LHD
// (Beckmann, Chen and Cidon, NSDI 2018).
//
//===----------------------------------------------------------------------===//

#include "AgeHistogram.h"
#include "carl/Lease/Policies.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// Its worth falls as a block ages, so blocks that have it go in LRU's order.
static AgeHistogram unknownSite() {
  // The share of blocks that outlive an age falls with its square root.
  auto Outliving = [](unsigned Code) {
    return 1 / std::sqrt(double(carl_age_of_code(Code) + 1));
  };
  AgeHistogram Unknown;
  for (unsigned Code = 1; Code != CARL_AGE_CODES; ++Code)
    Unknown.Reused[Code] = Outliving(Code - 1) - Outliving(Code);
  Unknown.NeverReused = Outliving(CARL_AGE_CODES - 1);
  return Unknown;
}

std::shared_ptr<const CurveSet> carl::unprofiledCurves() {
  auto Curves = std::make_shared<CurveSet>();
  Curves->DefaultKey = Curves->add(unknownSite().curve());
  return Curves;
}

/// The sites that can have a curve. Those that \p Default serves worst come
/// first.
static std::vector<size_t> sitesByNeed(const Profile &P,
                                       const WorthCurve &Default) {
  std::vector<std::pair<float, size_t>> ByHarm;
  for (auto [Site, Recorded] : enumerate(P.Sites))
    if (Site >= P.Program.Sites.size() ||
        P.Program.Sites[Site].Form != SiteForm::Call)
      ByHarm.emplace_back(-harmOf(Default, AgeHistogram(Recorded)), Site);
  sort(ByHarm);
  auto Sites = make_second_range(ByHarm);
  return {Sites.begin(), Sites.end()};
}

void carl::assignGraded(const Profile &P, const AssignOptions &Options,
                        Assignment &Result) {
  // The plain leases serve hardware that has no curves.
  AssignOptions Plain = Options;
  Plain.Limits.Rows.reset();
  assignPRL(P, Plain, Result);
  Result.AdjustsToClock &= !Options.Limits.Rows;

  auto Curves = std::make_shared<CurveSet>(*unprofiledCurves());
  const WorthCurve Default = Curves->ByKey.at(Curves->DefaultKey);
  std::vector<size_t> Listed = sitesByNeed(P, Default);
  while (Listed.size() > Options.Limits.Rows.value_or(Listed.size())) {
    Result.Sites[Listed.back()] = Lease::single(Result.DefaultLease);
    Listed.pop_back();
  }

  Hedge Doubt(Options.Hedge, P.accesses());
  std::vector<AgeHistogram> Sites;
  AgeHistogram Program;
  for (size_t Site : Listed)
    Program.add(Sites.emplace_back(Doubt.apply(P.Sites[Site])));
  // A site that seldom ran tells little, so each gets one more access that is
  // spread like the whole program's.
  if (double Accesses = Program.accesses())
    for (AgeHistogram &Site : Sites)
      Site.add(Program, 1 / Accesses);

  std::vector<unsigned> Groups =
      groupSites(Sites, Default, CurveSet::MaxAssigned);
  std::vector<AgeHistogram> Shared(CurveSet::MaxAssigned);
  for (auto [Site, Group] : zip_equal(Sites, Groups))
    Shared[Group].add(Site);
  std::vector<uint32_t> Keys(Shared.size());
  for (size_t Group = 1; Group != Shared.size(); ++Group)
    if (Shared[Group].accesses() > 0)
      Keys[Group] = Curves->add(Shared[Group].curve(Doubt.tilt()));
  for (auto [Site, Group] : zip_equal(Listed, Groups))
    Result.Sites[Site].Curve = Keys[Group];
  Result.Curves = std::move(Curves);
}
