//===- PlanEmitter.h - Putting a plan in the object -------------*- C++ -*-===//

#ifndef CARL_PASSES_SCALED_PLANEMITTER_H
#define CARL_PASSES_SCALED_PLANEMITTER_H

#include "Placement/SiteLeases.h"
#include "Sizes/Sizes.h"
#include "carl/LoopModel/Plan.h"

namespace carl {

/// Adds the plan and a state to the module, and has the function bring its
/// leases up to date once its sizes are known. \p Name is for the reader.
llvm::Expected<PlanPlace> emitPlan(const SizedFunction &Sized,
                                   const Plan &Steps, llvm::StringRef Name);

} // namespace carl

#endif // CARL_PASSES_SCALED_PLANEMITTER_H
