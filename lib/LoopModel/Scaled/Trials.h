//===- Trials.h - The sizes at which a model is sampled ---------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_TRIALS_H
#define CARL_LIB_LOOPMODEL_TRIALS_H

#include "carl/LoopModel/Model.h"

namespace carl {

/// Sizes for which one set of formulas holds.
struct Variant {
  struct Guard {
    uint32_t Size;
    uint32_t Least;
    uint32_t Most;
  };

  std::vector<Guard> Guards;
  /// Some guard is on a stride.
  bool HasIncrement = false;
  /// It takes the small extents that those before it leave.
  bool IsRest = false;
  /// Values for all the sizes, from the smallest problem to the largest.
  std::vector<std::vector<int32_t>> Trials;
};

/// There is at least one.
std::vector<Variant> chooseTrials(const Model &Function, uint32_t LineSize);

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_TRIALS_H
