//===- Hedge.cpp - Allowing for other inputs than the profiled one --------===//
//
// A curve that trusts the profile drops to nothing after the longest interval
// seen. On a larger input the cache then evicts each block just before its
// reuse. So a share of each long interval is spread over shorter and longer
// ones: one of 1,000 becomes any from about 400 to 4,000. Longer intervals span
// more loops, and so change more with the input, and are spread more widely.
//
// That has a price on smaller inputs. A block that the program is done with now
// looks worth keeping for much longer, and crowds out new ones. This does harm
// only where the program abandons blocks while it still has work to do, as
// between the phases of a computation. So those accesses are counted many times
// over, which lowers what that site's old blocks are worth.
//
// Last, the spread makes a site's young and old blocks worth nearly the same.
// If the young ones win, each pushes out an older one before its reuse, as
// under LRU, and none hits. So worths are tilted a little in favour of age.
//
// Behind upper levels, a larger input is like smaller caches in front: reuses
// that they served in the profile now get past them, often from sites that the
// profile lacks. Such a reuse was too short to escape an upper level of U
// lines, so it is taken to lie between U / 2 and 12 U. A site that the profile
// lacks has only those intervals, and every other site a few.
//
// A lower cache also has other constants. Where the data nearly fits it, a
// small error in a worth decides whether a whole array stays. Hardly any of an
// interval is left where it was, since a spike there makes the worth leap, and
// abandoned blocks count far less, since they took their site's live ones
// along.
//
//===----------------------------------------------------------------------===//

#include "AgeHistogram.h"
#include "carl/Format/ProfileFormat.h"
#include <algorithm>
#include <cmath>

using namespace llvm;
using namespace carl;

/// A shorter interval lies within an inner loop's body, whatever the input.
static constexpr uint64_t ShortestHedged = 32;

/// Each set was fitted as one setting for all programs. docs/leases.md says on
/// which.
struct Hedge::Constants {
  /// Under the hedge H, (1 - H) to this power of an interval stays where it is.
  int Thoroughness;
  /// An interval of 2^10 is spread over this many doublings down and up.
  double Down, Up;
  /// Each doubling of the interval, up to 2 to this, widens both.
  double Widest;
  /// The logarithm of the density at the lower end, halfway down, at the
  /// interval itself, halfway up and at the upper end.
  std::array<double, 5> LogDensities;
  /// How many accesses one stands for, if its block is never reused, and if it
  /// is reused only long after most of the site's are.
  double NeverWeight, LateWeight;
  double Tilt;

  /// \p Place is -1 at the lower end of the spread, and 1 at the upper.
  double densityAt(double Place) const {
    if (std::abs(Place) > 1)
      return 0;
    double Position = 2 * (Place + 1);
    size_t Knot = std::min(size_t(Position), LogDensities.size() - 2);
    return std::exp(LogDensities[Knot] +
                    (Position - double(Knot)) *
                        (LogDensities[Knot + 1] - LogDensities[Knot]));
  }
};

static constexpr Hedge::Constants
    FirstLevel = {1, 1.43, 1.95, 14, {-0.6, 0.4, 0, 0, 0.7}, 30, 3.3, 0.17},
    LowerLevel = {2, 2.8, 1.1, 12, {-1.75, -1.5, 0, 2.1, 0}, 2, 0, 0.06};

/// The share by which a doubling of an interval widens its spread.
static constexpr double Widening = 0.14;
/// Programs that share a cache ask for lines in bursts, so the others fill less
/// of an interval than their average would. This much is taken off the
/// logarithm of the clock's scale.
static constexpr double Burstiness = 1.0 / 3;
/// Hidden intervals, and their number at each site, for each line of the last
/// upper level.
static constexpr double ShortestHidden = 0.5, LongestHidden = 12,
                        HiddenPerLine = 0.01;

/// One access, with \p Density at the logarithm of each interval.
static AgeHistogram shapeOf(function_ref<double(double)> Density) {
  AgeHistogram Shape, One;
  for (unsigned Code = 2; Code != CARL_AGE_CODES; ++Code) {
    double Top = std::log2(double(carl_age_of_code(Code)));
    double Bottom = std::log2(double(carl_age_of_code(Code - 1)));
    Shape.Reused[Code] = (Top - Bottom) * Density(Top);
  }
  if (double Sum = Shape.accesses())
    One.add(Shape, 1 / Sum);
  return One;
}

AgeHistogram Hedge::spreadOf(unsigned Code) const {
  AgeHistogram Spread;
  if (carl_age_of_code(Code) >= ShortestHedged) {
    double Middle = std::log2(double(carl_age_of_code(Code)));
    double Width = 1 + Widening * (std::min(Middle, Fit.Widest) - 10);
    Spread.add(shapeOf([&](double Log) {
                 double Offset = (Log - Middle) / Width;
                 return Fit.densityAt(Offset /
                                      (Offset < 0 ? Fit.Down : Fit.Up));
               }),
               1 - std::pow(1 - Share, Fit.Thoroughness));
  }
  Spread.Reused[Code] += 1 - Spread.accesses();
  return Spread;
}

Hedge::Hedge(const Profile &P, const AssignOptions &Options)
    : P(P), Fit(P.Upper.empty() ? FirstLevel : LowerLevel),
      Share(Options.Hedge),
      ClockScale(std::pow(Options.ClockScale, 1 - Share * Burstiness)),
      RunLength(P.accesses()) {
  for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
    Spreads.push_back(spreadOf(Code));
  if (P.Upper.empty())
    return;
  double Lines = double(P.Upper.Levels.back().Bytes) / P.LineSize;
  NumHidden = Share * HiddenPerLine * Lines;
  Hidden = shapeOf([&](double Log) {
    double PerLine = std::exp2(Log) / ClockScale / Lines;
    return PerLine >= ShortestHidden && PerLine <= LongestHidden;
  });
}

/// How much to add to the accesses of \p Site that are never reused.
double Hedge::abandoned(const SiteProfile &Site) const {
  double Long = 0, SumOfLogs = 0;
  for (const Cell &C : Site.Cells) {
    if (C.Interval >= ShortestHedged) {
      Long += double(C.Count);
      SumOfLogs += double(C.Count) * std::log2(double(C.Interval));
    }
  }
  if (Long == 0)
    return 0;
  double Typical = std::exp2(SumOfLogs / Long), Added = 0, AtEnd = 0;
  for (const Cell &C : Site.Cells) {
    double TimeLeft =
        double(RunLength) * (CarlNumEpochs - 1 - C.Epoch) / CarlNumEpochs;
    if (C.Interval == NeverReused && TimeLeft > 2 * Typical)
      Added += Fit.NeverWeight * double(C.Count);
    else if (C.Interval == NeverReused)
      AtEnd += double(C.Count);
    else if (double(C.Interval) > 8 * Typical)
      Added += Fit.LateWeight * double(C.Count);
  }
  // The run may have ended before a block's turn came, which tells nothing.
  return Share * (std::min(Added, 4 * Long) - AtEnd);
}

std::vector<AgeHistogram> Hedge::apply(ArrayRef<size_t> Sites) const {
  std::vector<AgeHistogram> All(Sites.size());
  AgeHistogram Program;
  for (auto [Site, Hedged] : zip_equal(Sites, All)) {
    AgeHistogram Recorded(P.Sites[Site], ClockScale);
    for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
      if (Recorded.Reused[Code] > 0)
        Hedged.add(Spreads[Code], Recorded.Reused[Code]);
    Hedged.NeverReused = Recorded.NeverReused + abandoned(P.Sites[Site]);
    Program.add(Hedged);
  }
  // A site that seldom ran tells little, so each gets one more access that is
  // spread like the whole program's.
  double Accesses = Program.accesses();
  for (AgeHistogram &Site : All) {
    Site.add(Program, Accesses > 0 ? 1 / Accesses : 0);
    Site.add(Hidden, NumHidden);
  }
  return All;
}

double Hedge::tilt() const { return Share * Fit.Tilt; }

AgeHistogram Hedge::unlisted() const {
  // This keeps some worth in a block that is older than any hidden interval.
  constexpr double UnknownShare = 0.01;
  if (!coversUpperLevels())
    return unknownSite();
  AgeHistogram Site = Hidden;
  Site.add(unknownSite(), UnknownShare);
  // The C library's copies have no entries either. They weigh as much as the
  // hidden sites if they are this share of the run.
  constexpr double HiddenShare = 0.1;
  std::vector<size_t> Copies;
  for (auto [Index, S] : enumerate(P.Program.Sites))
    if (S.Form == SiteForm::Call)
      Copies.push_back(Index);
  for (const AgeHistogram &Copy : apply(Copies))
    Site.add(Copy, 1 / (HiddenShare * double(RunLength)));
  return Site;
}

double Hedge::unlistedTilt() const {
  return coversUpperLevels() ? FirstLevel.Tilt : 0;
}
