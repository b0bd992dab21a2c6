//===- Planner.h - From a function's model to its plan ----------*- C++ -*-===//

#ifndef CARL_LOOPMODEL_PLANNER_H
#define CARL_LOOPMODEL_PLANNER_H

#include "carl/LoopModel/Model.h"
#include "carl/LoopModel/Plan.h"
#include "carl/Options/PolicyRegistry.h"

namespace carl {

/// What a site has when the plan does not give it a lease.
struct FixedLease {
  uint64_t Length = 0;
  /// The mean time for which one of its accesses then holds a block.
  double Cost = 0;
};

struct PlanOptions {
  uint32_t LineSize = 64;
  /// The blocks that leases may fill.
  uint64_t Blocks = 0;
  /// Rows and scopes are not looked at.
  HardwareLimits Limits;
  /// Into how many parts, each with a budget, a nest is cut if its iterations
  /// differ.
  unsigned Phases = 5;
  bool IsGraded = false;
  llvm::function_ref<FixedLease(uint32_t Site)> FixedOf;
};

struct FunctionPlan {
  Plan Steps;
  /// By the model's site, its slot. Several sites may share one.
  std::map<uint32_t, uint32_t> Slots;
  /// If false, no reuse interval depends on a size. The leases for any sizes,
  /// such as Typical, then serve for all.
  bool Varies = false;
  std::vector<int32_t> Typical;
};

/// Whether a plan can follow \p Policy.
inline bool canScale(llvm::StringRef Policy) {
  return policyHas(Policy, PolicyInfo::Scales);
}

/// Plans the leases of the sites that are in a loop of \p Function and have a
/// known address. The work is bounded. A failure's message says why, in words
/// that can follow "because".
llvm::Expected<FunctionPlan> makePlan(const Model &Function,
                                      const PlanOptions &Options);

} // namespace carl

#endif // CARL_LOOPMODEL_PLANNER_H
