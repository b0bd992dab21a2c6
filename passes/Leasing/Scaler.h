//===- Scaler.h - Choosing the leases that follow sizes ---------*- C++ -*-===//

#ifndef CARL_PASSES_LEASING_SCALER_H
#define CARL_PASSES_LEASING_SCALER_H

#include "Leasing/FunctionMatch.h"
#include "Leasing/LeaseSource.h"
#include "Placement/SiteLeases.h"
#include "Sizes/Sizes.h"
#include "carl/LoopModel/Planner.h"
#include "carl/LoopModel/ScaledFunctions.h"

namespace carl {

/// What one site of the module is given.
struct SiteChoice {
  /// Its fixed lease.
  Lease Value;
  /// Its index among the sites of the LeaseSource, if it is one of them.
  std::optional<size_t> Profiled;
  /// A plan gives it its lease: Value, unless it has a slot.
  bool IsPlanned = false;
  std::optional<uint16_t> Slot = std::nullopt;
};

class Scaler {
public:
  /// Finds the sizes, so nothing may have changed the module yet.
  Scaler(const ModuleSites &Sites, const PluginOptions &Options,
         uint32_t LineSize);

  /// Notes why static analysis left out \p Access, which matters only if its
  /// function has no sizes.
  void skipStatically(const MemoryAccess &Access, llvm::StringRef Reason);

  /// Plans the functions, and remarks on their sites. \p Choices has the fixed
  /// lease of each of the module's sites. Those that change do so in \p Source
  /// too. Returns where each function's plan is, if it has one.
  llvm::Expected<std::vector<PlanPlace>>
  run(LeaseSource &Source, llvm::ArrayRef<FunctionMatch> Matches,
      llvm::MutableArrayRef<SiteChoice> Choices);

  /// After run(), if there is to be a report: the module's plans, with the
  /// sizes that -carl-assume gives.
  const ScaledFunctions &reported() const { return Reported; }

private:
  struct Candidate;
  class Run;

  /// Notes why \p Access cannot be followed. The first reason holds.
  void skip(const MemoryAccess &Access, llvm::StringRef Reason);

  const ModuleSites &Sites;
  const PluginOptions &Options;
  /// Parallel to Sites.Functions.
  std::vector<std::optional<SizedFunction>> Sized;
  llvm::DenseMap<std::pair<const llvm::Instruction *, SiteKind>, std::string>
      Reasons;
  llvm::DenseSet<const llvm::Function *> HaveSizes;
  ScaledFunctions Reported;
};

} // namespace carl

#endif // CARL_PASSES_LEASING_SCALER_H
