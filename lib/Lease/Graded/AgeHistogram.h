//===- AgeHistogram.h - Reuse intervals by the code of an age ---*- C++ -*-===//

#ifndef CARL_LIB_LEASE_GRADED_AGEHISTOGRAM_H
#define CARL_LIB_LEASE_GRADED_AGEHISTOGRAM_H

#include "carl/Lease/Policies.h"
#include "carl/Lease/WorthCurve.h"
#include "llvm/ADT/ArrayRef.h"

namespace carl {

/// A tilt tells ages apart from about this one on.
constexpr double LongAge = 64;

struct AgeHistogram {
  /// Element C counts the intervals above the age of code C - 1, up to that of
  /// C. Counts need not be whole.
  std::array<double, CARL_AGE_CODES> Reused = {};
  double NeverReused = 0;

  AgeHistogram() = default;
  /// Each interval is multiplied by \p Scale.
  explicit AgeHistogram(const SiteProfile &Site, double Scale = 1);

  double accesses() const;
  void add(const AgeHistogram &Other, double Weight = 1);
  /// Each doubling of a long age multiplies the worth by 2 to the \p Tilt.
  WorthCurve curve(double Tilt = 0) const;
};

/// Of a site about which nothing is known. Its worth falls as a block ages, so
/// blocks that have it go in LRU's order.
AgeHistogram unknownSite();

/// Makes histograms fit other inputs than the one that they were recorded on.
class Hedge {
public:
  Hedge(const Profile &P, const AssignOptions &Options);
  /// Gives one for each of the profile's \p Sites.
  std::vector<AgeHistogram> apply(llvm::ArrayRef<size_t> Sites) const;
  /// For the curve of a hedged histogram.
  double tilt() const;

  /// Whether it allows for sites that the upper levels hid.
  bool coversUpperLevels() const { return NumHidden > 0; }
  /// Of a site that the profile lacks, and the tilt for that.
  AgeHistogram unlisted() const;
  double unlistedTilt() const;

  struct Constants;

private:
  AgeHistogram spreadOf(unsigned Code) const;
  double abandoned(const SiteProfile &Site) const;

  const Profile &P;
  const Constants &Fit;
  double Share;
  double ClockScale;
  uint64_t RunLength;
  /// By code, what becomes of one interval.
  std::vector<AgeHistogram> Spreads;
  /// One access that the upper levels hid, and how many of them a site is
  /// given.
  AgeHistogram Hidden;
  double NumHidden = 0;
};

/// Gives every site the plain lease of prl, for hardware that has no others.
/// Returns those that can have a row of their own, which are the ones with most
/// \p Need if there are too few rows.
std::vector<size_t>
assignPlainBeside(const Profile &P, const AssignOptions &Options,
                  llvm::function_ref<double(const SiteProfile &)> Need,
                  Assignment &Result);

/// How badly \p Curve serves \p Site. Only its order among others has a
/// meaning.
float harmOf(const WorthCurve &Curve, const AgeHistogram &Site);

/// Divides \p Sites into groups with much the same curve, and gives each site's
/// group. Group 0 is for those that \p Default serves, and may be empty.
std::vector<unsigned> groupSites(llvm::ArrayRef<AgeHistogram> Sites,
                                 const WorthCurve &Default, size_t MaxGroups);

} // namespace carl

#endif // CARL_LIB_LEASE_GRADED_AGEHISTOGRAM_H
