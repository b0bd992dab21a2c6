//===- Flow.h - How values change from iteration to iteration ---*- C++ -*-===//

#ifndef CARL_PASSES_SOURCE_FLOW_H
#define CARL_PASSES_SOURCE_FLOW_H

#include "carl/Profile/Catalog.h"
#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/Dominators.h"

namespace carl {

/// What a value grows by in each iteration of a loop: Site::UnknownStride if
/// only the run will tell, and nothing if that differs between iterations.
using Step = std::optional<int64_t>;

/// An index and the bytes that it counts. A null index stands for 1.
using Term = std::pair<llvm::Value *, int64_t>;
/// What \p GEP adds to its pointer. It may be a vector of addresses.
llvm::SmallVector<Term, 2> termsOf(const llvm::GEPOperator &GEP,
                                   const llvm::DataLayout &Sizes);

/// Visits the instructions of \p Within, or with null of the function, that
/// \p Roots are computed from. It goes on to the operands of those for which
/// \p Visit returns true, and to whatever that inserts in its second argument.
/// Returns false if there were too many.
using Slice = llvm::SmallSetVector<llvm::Value *, 16>;
bool walkBack(llvm::ArrayRef<llvm::Value *> Roots, const llvm::Loop *Within,
              llvm::function_ref<bool(llvm::Instruction &, Slice &)> Visit);

/// The analyses of one function. Memory that a loop does not visibly store to
/// is taken to stay the same, which is good enough for advice.
class Flow {
public:
  Flow(llvm::Function &F, const llvm::TargetLibraryInfoImpl &Known);

  /// The loops inside \p L are taken to be at the same iteration.
  Step stepOf(llvm::Value &V, const llvm::Loop &L, unsigned Depth = 0);
  /// Whether \p L, or with null the function, stores to this very pointer.
  bool storesTo(const llvm::Value &Pointer, const llvm::Loop *L) const {
    return Stored.contains({&Pointer, L});
  }
  /// Whether the number of its iterations is known when \p L starts.
  bool isCounted(const llvm::Loop &L);
  llvm::Loop *loopOf(const llvm::Instruction &I) const {
    return Loops.getLoopFor(I.getParent());
  }
  /// The loop that carries \p I from one iteration to the next, or null.
  llvm::Loop *carrierOf(const llvm::Instruction &I) const;

  llvm::DominatorTree Dominators;
  llvm::LoopInfo Loops;
  llvm::TargetLibraryInfo Library;
  llvm::AssumptionCache Assumptions;
  llvm::ScalarEvolution Evolution;

private:
  Step stepOf(const llvm::SCEV &S, const llvm::Loop &L, unsigned Depth);
  Step stepOfOperation(llvm::Instruction &I, const llvm::Loop &L,
                       unsigned Depth);
  Step incrementOf(llvm::PHINode &Phi, const llvm::Loop &L, unsigned Depth);
  Step stepOfPhi(llvm::PHINode &Phi, const llvm::Loop &L, unsigned Depth);

  using InLoop = std::pair<const llvm::Value *, const llvm::Loop *>;
  llvm::DenseSet<InLoop> Stored;
  llvm::DenseMap<InLoop, Step> Steps;
};

} // namespace carl

#endif // CARL_PASSES_SOURCE_FLOW_H
