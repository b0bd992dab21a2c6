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
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

AgeHistogram carl::unknownSite() {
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

std::vector<size_t>
carl::assignPlainBeside(const Profile &P, const AssignOptions &Options,
                        function_ref<double(const SiteProfile &)> Need,
                        Assignment &Result) {
  AssignOptions Plain = Options;
  Plain.Limits.Rows.reset();
  assignPRL(P, Plain, Result);
  Result.AdjustsToClock &= !Options.Limits.Rows;

  std::vector<std::pair<double, size_t>> ByNeed;
  for (auto [Site, Recorded] : enumerate(P.Sites))
    if (Site >= P.Program.Sites.size() ||
        P.Program.Sites[Site].Form != SiteForm::Call)
      ByNeed.emplace_back(-Need(Recorded), Site);
  sort(ByNeed);
  std::vector<size_t> Listed;
  for (size_t Site : make_second_range(ByNeed))
    if (Listed.size() < Options.Limits.Rows.value_or(SIZE_MAX))
      Listed.push_back(Site);
    else
      Result.Sites[Site] = Lease::single(Result.DefaultLease);
  return Listed;
}

void carl::assignGraded(const Profile &P, const AssignOptions &Options,
                        Assignment &Result) {
  Hedge Doubt(P, Options);
  const WorthCurve Default = Doubt.unlisted().curve(Doubt.unlistedTilt());
  auto Curves = std::make_shared<CurveSet>();
  Curves->DefaultKey = Curves->add(Default);
  Curves->Duels = Doubt.coversUpperLevels();

  std::vector<size_t> Listed = assignPlainBeside(
      P, Options,
      [&](const SiteProfile &Site) {
        return harmOf(Default, AgeHistogram(Site, Options.ClockScale));
      },
      Result);
  std::vector<AgeHistogram> Sites = Doubt.apply(Listed);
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
