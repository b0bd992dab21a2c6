//===- Plan.h - Leases as a function of run-time sizes ----------*- C++ -*-===//
//
// carl/Format/PlanFormat.h defines what a plan holds.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LOOPMODEL_PLAN_H
#define CARL_LOOPMODEL_PLAN_H

#include "carl/Format/PlanFormat.h"
#include "carl/Lease/Assignment.h"
#include "carl/Lease/WorthCurve.h"

namespace carl {

/// A site's lease for some sizes.
struct ScaledLease {
  Lease Value;
  /// Only under a graded plan.
  std::optional<WorthCurve> Curve;
};

class Plan {
public:
  /// Fails if \p Words are damaged or of a later version. The message names no
  /// file.
  static llvm::Expected<Plan> read(std::vector<uint32_t> Words);
  /// Fills in the length and checksum of \p Words.
  static Plan seal(std::vector<uint32_t> Words);

  llvm::ArrayRef<uint32_t> words() const { return Words; }
  const CarlPlan &head() const {
    return *reinterpret_cast<const CarlPlan *>(Words.data());
  }

  /// Runs the code that the program runs. There is a result for each slot,
  /// which is empty if the site keeps its fixed lease.
  std::vector<std::optional<ScaledLease>>
  workOut(llvm::ArrayRef<int32_t> Sizes) const;

private:
  explicit Plan(std::vector<uint32_t> Words) : Words(std::move(Words)) {}

  std::vector<uint32_t> Words;
};

} // namespace carl

#endif // CARL_LOOPMODEL_PLAN_H
