//===- Groups.cpp - Sites that can share a curve --------------------------===//
//
// Hardware has room for a few dozen curves, and a program has thousands of
// sites. Most of them seldom run, or behave like some other site.
//
// The harm of giving a site another's curve is taken to be the squared gap
// between the two curves, at each age, times the site's accesses that live to
// that age. At first every site has the default curve. Then, again and again,
// the site that is harmed most founds a group, and every site that is closer to
// it than to its present curve joins it. Of three busy sites with intervals of
// 100, 105 and 9,000 and room for two groups, the first two would share one.
//
//===----------------------------------------------------------------------===//

#include "AgeHistogram.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

namespace {

/// A curve at four ages in each doubling.
struct Sketch {
  static constexpr unsigned Stride = (1 << CARL_AGE_STEP_BITS) / 4;
  static constexpr unsigned Size = CARL_AGE_CODES / Stride;

  std::array<float, Size> Worths = {};
  std::array<float, Size> Living = {};

  explicit Sketch(const WorthCurve &Curve) {
    for (unsigned I = 0; I != Size; ++I)
      Worths[I] = Curve.Worths[size_t(I) * Stride];
  }
  explicit Sketch(const AgeHistogram &Site) : Sketch(Site.curve()) {
    double Count = 0;
    for (unsigned Code = CARL_AGE_CODES; Code--;) {
      if (Code % Stride == 0)
        Living[Code / Stride] = float(Count);
      Count += Site.Reused[Code];
    }
    // A block that is never reused matters only while some cache may hold it.
    constexpr uint64_t LongestStay = 1 << 20;
    for (unsigned I = 0; carl_age_of_code(I * Stride) < LongestStay; ++I)
      Living[I] += float(Site.NeverReused);
  }

  float harmFrom(const Sketch &Other) const {
    // Once a block is worth 16 times too much or too little, more does no harm.
    constexpr float MaxGap = 4 * CARL_WORTH_STEPS;
    float Harm = 0;
    for (unsigned I = 0; I != Size; ++I) {
      float Gap = std::min(std::abs(Worths[I] - Other.Worths[I]), MaxGap);
      Harm += Living[I] * Gap * Gap;
    }
    return Harm;
  }
};

} // namespace

float carl::harmOf(const WorthCurve &Curve, const AgeHistogram &Site) {
  return Sketch(Site).harmFrom(Sketch(Curve));
}

std::vector<unsigned> carl::groupSites(ArrayRef<AgeHistogram> Sites,
                                       const WorthCurve &Default,
                                       size_t MaxGroups) {
  std::vector<Sketch> Sketches(Sites.begin(), Sites.end());
  std::vector<unsigned> Groups(Sites.size());
  std::vector<float> Harms(Sites.size(), std::numeric_limits<float>::max());
  Sketch Founder(Default);
  for (unsigned Group = 0; Group != MaxGroups && !Sites.empty(); ++Group) {
    for (auto [Site, Its, Harm] : zip_equal(Sketches, Groups, Harms)) {
      if (float New = Site.harmFrom(Founder); New < Harm) {
        Harm = New;
        Its = Group;
      }
    }
    Founder = Sketches[max_element(Harms) - Harms.begin()];
  }
  return Groups;
}
