//===- WorthCurve.h - What a block is worth at each age ---------*- C++ -*-===//
//
// carl/lease_table.h defines the codes for ages and worths.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LEASE_WORTHCURVE_H
#define CARL_LEASE_WORTHCURVE_H

#include "carl/lease_table.h"
#include <array>
#include <map>

namespace carl {

struct WorthCurve {
  /// By the code of an age, the code of a worth.
  std::array<uint16_t, CARL_AGE_CODES> Worths = {};

  /// A hash of the worths, which names the curve in any file. It is never 0.
  uint32_t key() const;
  /// Hits per access spent in the cache.
  double worthAt(unsigned AgeCode) const;
};

/// The curves of a graded table, which its sites share.
struct CurveSet {
  /// What one assignment may make, the default among them.
  static constexpr size_t MaxAssigned = 64;

  std::map<uint32_t, WorthCurve> ByKey;
  /// For a site or an instruction that names no curve.
  uint32_t DefaultKey = 0;
  /// The cache is to fall back on LRU while that does better.
  bool Duels = false;

  /// Returns the key of \p Curve.
  uint32_t add(const WorthCurve &Curve) {
    return ByKey.emplace(Curve.key(), Curve).first->first;
  }
  /// The place of a curve, or for 0 of the default, in the order of their keys.
  size_t numberOf(uint32_t Key) const {
    return std::distance(ByKey.begin(), ByKey.find(Key ? Key : DefaultKey));
  }
};

} // namespace carl

#endif // CARL_LEASE_WORTHCURVE_H
