//===- Model.h - A function's loops and addresses ---------------*- C++ -*-===//

#ifndef CARL_LOOPMODEL_MODEL_H
#define CARL_LOOPMODEL_MODEL_H

#include "carl/LoopModel/Expressions.h"
#include "carl/Profile/Profile.h"

namespace carl {

/// A loop or an access. Expressions use the counters of the loops around it.
struct Statement {
  /// The value of a chance of 1.
  static constexpr int64_t Certain = 1 << 20;

  /// The chance that it runs in one iteration of the loop around it.
  Expression Chance = 0;

  /// Only a loop has these: its number of iterations, and what each does.
  std::optional<Expression> Trips;
  std::vector<Statement> Body;
  /// Of an outermost loop, the scope that it enters; 0 for none.
  uint32_t Scope = 0;
  /// Lets a loop be found again in a bound model.
  uint32_t Number = 0;

  /// Only an access has these. It is no longer than a line. If its address is
  /// unknown, it takes a tick but reuses nothing.
  std::optional<Expression> Address;
  uint64_t Size = 1;
  uint32_t Site = 0;
  /// If set, it counts as this many ticks, from 1 to 2, whatever its address.
  std::optional<double> Ticks;
};

/// One run of a function.
struct Model {
  /// Each array lies in a span of its own, of 2^ArrayBits bytes.
  static constexpr unsigned ArrayBits = 44;

  ExpressionPool Pool;
  std::vector<Statement> Body;
  /// How many sizes its expressions may use. To be sampled, it must have none.
  unsigned NumSizes = 0;

  /// The model of a run with these values for the sizes. It lacks what is then
  /// sure not to run.
  Model bind(llvm::ArrayRef<int32_t> Sizes) const;
};

struct StaticProfile {
  Profile Estimate;
  /// The sites, in the catalog that was given, that took too much work.
  std::vector<uint32_t> Abandoned;
};

/// Estimates the profile of running each of \p Functions once, in turn. The
/// work for each is bounded. Sites and scopes are numbers in \p Program.
llvm::Expected<StaticProfile>
estimateProfile(llvm::MutableArrayRef<Model> Functions, Catalog Program,
                uint32_t LineSize);

} // namespace carl

#endif // CARL_LOOPMODEL_MODEL_H
