//===- WorthCurve.cpp - What a block is worth at each age -----------------===//

#include "AgeHistogram.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Endian.h"
#include "llvm/Support/xxhash.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// Ages below this have a code each.
static constexpr unsigned ExactAges = 2 << CARL_AGE_STEP_BITS;

uint32_t WorthCurve::key() const {
  std::array<uint8_t, sizeof(Worths)> Bytes;
  for (auto [Code, Worth] : enumerate(Worths))
    support::endian::write16le(&Bytes[Code * sizeof(Worth)], Worth);
  return xxh3_64bits(Bytes) % UINT32_MAX + 1;
}

double WorthCurve::worthAt(unsigned AgeCode) const {
  int Worth = Worths[AgeCode];
  return Worth ? std::exp2(double(Worth - CARL_MAX_WORTH) / CARL_WORTH_STEPS)
               : 0;
}

static uint16_t codeOfWorth(double Worth) {
  if (Worth <= 0)
    return 0;
  return std::clamp<long>(CARL_MAX_WORTH +
                              std::lround(CARL_WORTH_STEPS * std::log2(Worth)),
                          0, CARL_MAX_WORTH);
}

AgeHistogram::AgeHistogram(const SiteProfile &Site, double Scale) {
  for (const Cell &C : Site.Cells) {
    auto Interval = uint64_t(std::min(double(C.Interval) * Scale, 0x1p62));
    unsigned Code = carl_age_code(Interval - 1, 0) + 1;
    // An interval beyond the last age is as good as none.
    bool IsReused = C.Interval != carl::NeverReused && Code < CARL_AGE_CODES;
    (IsReused ? Reused[Code] : NeverReused) += double(C.Count);
  }
}

double AgeHistogram::accesses() const { return sum_of(Reused, NeverReused); }

void AgeHistogram::add(const AgeHistogram &Other, double Weight) {
  for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
    Reused[Code] += Weight * Other.Reused[Code];
  NeverReused += Weight * Other.NeverReused;
}

/// Keeping blocks from one age to the next is a step with some hits and some
/// cost. From any age, the best ratio is that of the first edge of the convex
/// hull of all later steps. Going from the oldest age to the youngest, a stack
/// holds that hull, so the whole curve takes linear time.
WorthCurve AgeHistogram::curve(double Tilt) const {
  struct Edge {
    double Hits, Cost;
  };
  SmallVector<Edge> Hull;
  WorthCurve Curve;
  double Outliving = NeverReused;
  for (unsigned Code = CARL_AGE_CODES - 1; Code; --Code) {
    auto Width = double(carl_age_of_code(Code) - carl_age_of_code(Code - 1));
    Edge First = {Reused[Code],
                  Outliving * Width + Reused[Code] * (Width + 1) / 2};
    Outliving += Reused[Code];
    if (First.Cost <= 0)
      continue;
    while (!Hull.empty() &&
           Hull.back().Hits * First.Cost >= First.Hits * Hull.back().Cost) {
      Edge Next = Hull.pop_back_val();
      First = {First.Hits + Next.Hits, First.Cost + Next.Cost};
    }
    Hull.push_back(First);
    double Bonus =
        Tilt > 0
            ? std::pow(1 + double(carl_age_of_code(Code - 1)) / LongAge, Tilt)
            : 1;
    Curve.Worths[Code - 1] = codeOfWorth(Bonus * First.Hits / First.Cost);
  }
  // A line's code may run up to one step ahead of its true age. It must not
  // lose its worth just before it is reused.
  for (unsigned Code = CARL_AGE_CODES - 1; Code >= ExactAges; --Code)
    Curve.Worths[Code] = std::max(Curve.Worths[Code], Curve.Worths[Code - 1]);
  return Curve;
}
