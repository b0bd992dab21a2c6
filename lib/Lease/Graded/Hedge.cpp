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
// The constants were fitted, as one setting for all programs, to the kernels
// and the real programs; docs/graded.md has the figures.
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
/// An interval of 2^10 is spread over this many doublings down and up.
static constexpr double Down = 1.43, Up = 1.95;
/// Each doubling of the interval, up to 2^14, adds this share to both.
static constexpr double Widening = 0.14;
/// The logarithm of the density at the lower end, halfway down, at the interval
/// itself, halfway up and at the upper end.
static constexpr double LogDensities[] = {-0.6, 0.4, 0, 0, 0.7};
/// How many accesses one stands for, if its block is never reused, and if it is
/// reused only long after most of the site's are.
static constexpr double NeverWeight = 30, LateWeight = 3.3;

static constexpr double FullTilt = 0.17;

/// \p Place is -1 at the lower end of the spread, and 1 at the upper.
static double densityAt(double Place) {
  if (std::abs(Place) > 1)
    return 0;
  double Position = 2 * (Place + 1);
  size_t Knot = std::min(size_t(Position), std::size(LogDensities) - 2);
  return std::exp(LogDensities[Knot] +
                  (Position - double(Knot)) *
                      (LogDensities[Knot + 1] - LogDensities[Knot]));
}

static AgeHistogram spreadOf(unsigned Own, double Share) {
  AgeHistogram Spread;
  if (carl_age_of_code(Own) >= ShortestHedged) {
    double Middle = std::log2(double(carl_age_of_code(Own)));
    double Width = 1 + Widening * (std::min(Middle, 14.0) - 10);
    AgeHistogram Shape;
    for (unsigned Code = 2; Code != CARL_AGE_CODES; ++Code) {
      double Top = std::log2(double(carl_age_of_code(Code)));
      double Bottom = std::log2(double(carl_age_of_code(Code - 1)));
      double Offset = (Top - Middle) / Width;
      Shape.Reused[Code] =
          (Top - Bottom) * densityAt(Offset / (Offset < 0 ? Down : Up));
    }
    Spread.add(Shape, Share / Shape.accesses());
  }
  Spread.Reused[Own] += 1 - Spread.accesses();
  return Spread;
}

Hedge::Hedge(double Share, uint64_t RunLength)
    : Share(Share), RunLength(RunLength) {
  for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
    Spreads.push_back(spreadOf(Code, Share));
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
      Added += NeverWeight * double(C.Count);
    else if (C.Interval == NeverReused)
      AtEnd += double(C.Count);
    else if (double(C.Interval) > 8 * Typical)
      Added += LateWeight * double(C.Count);
  }
  // The run may have ended before a block's turn came, which tells nothing.
  return Share * (std::min(Added, 4 * Long) - AtEnd);
}

AgeHistogram Hedge::apply(const SiteProfile &Site) const {
  AgeHistogram Recorded(Site), Hedged;
  for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
    if (Recorded.Reused[Code] > 0)
      Hedged.add(Spreads[Code], Recorded.Reused[Code]);
  Hedged.NeverReused = Recorded.NeverReused + abandoned(Site);
  return Hedged;
}

double Hedge::tilt() const { return Share * FullTilt; }
