//===- Compact.cpp - Compact leases ---------------------------------------===//
//
// A graded lease needs a curve and an age in each line. But most curves have
// one of a few shapes, and a short countdown can pass through grades that
// follow those. A site then needs only a hint: the state in which its blocks
// start.
//
// Space in the cache has a price, which the compiler cannot know. If lines of
// grade J are being evicted, the price is taken from LogPrices[J], and a block
// stays until its grade is first J or less. That is a plain lease, whose profit
// is its hits less its cost at that price. The hint is the state with the most
// profit over all J. So a site whose blocks are never reused gets state 0,
// which costs nothing. One whose blocks come back late gets a state that keeps
// them long, but only while space is cheap.
//
//===----------------------------------------------------------------------===//

#include "AgeHistogram.h"
#include "carl/Lease/Countdown.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;
using namespace carl::countdown;

/// By grade, the base-2 logarithm of the hits that pay for a line during two
/// laps of the sweeper.
static constexpr double LogPrices[MaxGrade] = {-4.8, -4.5, -2.1, -2.1, -1};
/// As in a curve, old blocks are favoured a little.
static constexpr double FullTilt = 0.11;

namespace {

class HintChooser {
public:
  HintChooser(const CacheGeometry &Cache, bool IsFirstLevel);
  uint8_t choose(const AgeHistogram &Site, double Tilt) const;

private:
  /// How long a block stays at one price, at one phase of the sweeper.
  struct Stay {
    unsigned AgeCode;
    double Price;
  };

  /// The requests in two laps.
  double Unit;
  std::array<std::vector<Stay>, CARL_HINTS> Stays;
};

} // namespace

HintChooser::HintChooser(const CacheGeometry &Cache, bool IsFirstLevel)
    : Unit(2 * double(Cache.sets() * sweepPeriod(Cache.ways(), IsFirstLevel))) {
  // These first laps differ in their low bits and in their high ones.
  constexpr unsigned Phases = 8, LapStep = 49;
  for (auto [Hint, Own] : enumerate(Stays))
    for (unsigned Phase = 0; Phase != Phases; ++Phase)
      for (unsigned Grade = 0; Grade < Grades[Hint]; ++Grade) {
        double Stayed = (Phase + 0.5) / Phases - 1;
        unsigned Lap = Phase * LapStep;
        for (uint8_t State = Hint; Grades[State] > Grade; ++Stayed)
          State = afterLap(State, ++Lap);
        Own.push_back({carl_age_code(std::llround(Stayed * Unit / 2), 0),
                       std::exp2(LogPrices[Grade]) / Unit});
      }
}

uint8_t HintChooser::choose(const AgeHistogram &Site, double Tilt) const {
  // By the code of an age, those of a lease that long.
  std::array<double, CARL_AGE_CODES> Hits = {}, Cost = {};
  double Outliving = Site.accesses();
  for (unsigned Code = 1; Code != CARL_AGE_CODES; ++Code) {
    auto Age = double(carl_age_of_code(Code));
    double Width = Age - double(carl_age_of_code(Code - 1));
    Outliving -= Site.Reused[Code];
    Hits[Code] = Hits[Code - 1] + Site.Reused[Code];
    Cost[Code] = Cost[Code - 1] + (Outliving + Site.Reused[Code] / 2) * Width /
                                      std::pow((LongAge + Age) / Unit, Tilt);
  }
  std::array<double, CARL_HINTS> Profits = {};
  for (auto [Profit, Own] : zip_equal(Profits, Stays))
    for (Stay Each : Own)
      Profit += Hits[Each.AgeCode] - Each.Price * Cost[Each.AgeCode];
  return max_element(Profits) - Profits.begin();
}

void carl::assignCompact(const Profile &P, const AssignOptions &Options,
                         Assignment &Result) {
  Hedge Doubt(P, Options);
  HintChooser Chooser(Options.Cache, P.Upper.empty());
  double Tilt = Options.Hedge * FullTilt;
  Result.DefaultHint =
      Doubt.coversUpperLevels()
          ? Chooser.choose(Doubt.unlisted(), Doubt.unlistedTilt())
          : NeutralHint;
  std::vector<size_t> Listed = assignPlainBeside(
      P, Options,
      [](const SiteProfile &Site) { return double(Site.accesses()); }, Result);
  // Addresses are not yet known, so the weight says who is to win a slot.
  for (auto [Site, Hedged] : zip_equal(Listed, Doubt.apply(Listed)))
    Result.Sites[Site].Curve =
        bit_width(P.Sites[Site].accesses() | 1) * CARL_HINTS +
        Chooser.choose(Hedged, Tilt);
}
