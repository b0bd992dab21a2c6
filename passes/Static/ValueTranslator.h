//===- ValueTranslator.h - IR values as expressions -------------*- C++ -*-===//

#ifndef CARL_PASSES_STATIC_VALUETRANSLATOR_H
#define CARL_PASSES_STATIC_VALUETRANSLATOR_H

#include "Static/FunctionCopy.h"
#include "carl/LoopModel/Model.h"

namespace carl {

/// ScalarEvolution does most of the work. What it leaves opaque, such as the
/// index at which a remainder loop starts, is followed through the control
/// flow. Each array gets an address of its own, which decides run-time alias
/// checks.
class ValueTranslator {
public:
  /// Empty where a value depends on data.
  using Result = std::optional<Expression>;
  /// By values of the original function.
  using Assumptions = llvm::DenseMap<const llvm::Value *, int64_t>;
  /// Gives the expression for a size, if it is known.
  using SizeLookup = llvm::function_ref<Result(const Size &)>;

  ValueTranslator(ExpressionPool &Pool, FunctionCopy &Code,
                  const PointerRanges &Ranges, const Assumptions &Given,
                  SizeLookup LookUp);

  /// \p V as it is seen from within \p Where, which may be null.
  Result translate(llvm::Value *V, const llvm::Loop *Where);
  Result tripsOf(const llvm::Loop &L);
  /// Whether tripsOf fails because of data, and not for want of a size.
  bool dependsOnData(const llvm::Loop &L);
  /// Rejects a count that is the distance between two arrays.
  Result asCount(Result Value);

  ExpressionPool &Pool;
  /// All blocks, loops and values here are the copy's.
  FunctionCopy &Code;

  /// The chance of each edge, within one iteration of the loop that holds its
  /// end. They must be set in the order of the control flow.
  llvm::DenseMap<std::pair<const llvm::BasicBlock *, const llvm::BasicBlock *>,
                 Expression>
      EdgeChances;

private:
  Result translate(const llvm::SCEV *S, const llvm::Loop *Where);
  Result translateNew(const llvm::SCEV *S, const llvm::Loop *Where);
  Result translateRecurrence(const llvm::SCEVAddRecExpr &S,
                             const llvm::Loop *Where);
  Result translateOpaque(llvm::Value &V, const llvm::Loop *Where);
  Result translateCompare(llvm::ICmpInst &I, const llvm::Loop *Where);
  Result translateBinary(llvm::BinaryOperator &I, const llvm::Loop *Where);
  Result translateMerge(llvm::PHINode &I, const llvm::Loop *Where);
  Result translateOperation(llvm::Value &V, const llvm::Loop *Where);
  Result translateArray(llvm::Value &V);
  Result translateSize(const Size &Wanted);
  Result make(ExpressionPool::Operation Op, Result A, Result B);
  Result makeWithArrays(ExpressionPool::Operation Op, Expression A,
                        Expression B);
  Expression select(Expression Test, Expression Then, Expression Else);
  Result subtract(Result A, Result B);
  Result lowBits(Result Value, const llvm::Type &Width);
  std::pair<int64_t, Expression> splitArray(Expression E);
  int64_t sample(Expression E);

  struct Translation {
    Result Value;
    bool LacksSize = false;
  };

  llvm::ScalarEvolution &Evolution;
  const llvm::LoopInfo &Loops;
  const PointerRanges &Ranges;
  Assumptions Assumed;
  SizeLookup LookUp;
  llvm::DenseMap<std::pair<const llvm::SCEV *, const llvm::Loop *>, Translation>
      Known;
  /// By a pointer's root, or by the global variable that holds it.
  llvm::DenseMap<std::pair<const llvm::Value *, unsigned>, int64_t> Arrays;
  llvm::DenseMap<Expression, int64_t> Samples;
  unsigned Nesting = 0;
  /// Grows whenever a translation fails for want of a size.
  unsigned SizesLacked = 0;
};

} // namespace carl

#endif // CARL_PASSES_STATIC_VALUETRANSLATOR_H
