//===- Expressions.h - Integer functions of loop counters -------*- C++ -*-===//

#ifndef CARL_LOOPMODEL_EXPRESSIONS_H
#define CARL_LOOPMODEL_EXPRESSIONS_H

#include "llvm/ADT/ArrayRef.h"
#include <array>
#include <map>
#include <optional>
#include <vector>

namespace carl {

/// A loop's counter is named by its depth, and counts its iterations from 0.
constexpr unsigned MaxLoopDepth = 12;

/// Includes both ends.
struct Range {
  int64_t Low = 0;
  int64_t High = 0;

  bool isPoint() const { return Low == High; }
};

/// The index of an expression in its ExpressionPool.
using Expression = uint32_t;

/// Arithmetic on integers that saturate at 2^62. Equal expressions are shared,
/// and constants folded.
class ExpressionPool {
public:
  enum Operation : uint8_t {
    Constant,
    Counter,
    /// One of the function's sizes, which are known only when it runs.
    Size,
    Add,
    Multiply,
    /// Rounds towards zero, and gives 0 for a divisor of 0.
    Divide,
    And,
    Min,
    Max,
    /// These give 0 or 1.
    Less,
    Equal
  };
  static constexpr int64_t Limit = int64_t(1) << 62;

  Expression constant(int64_t Value);
  Expression counter(unsigned Depth);
  /// \p Number is below 32.
  Expression size(unsigned Number);
  Expression make(Operation Op, Expression A, Expression B);
  Expression subtract(Expression A, Expression B) {
    return make(Add, A, make(Multiply, constant(-1), B));
  }
  /// \p Condition is 0 or 1.
  Expression select(Expression Condition, Expression Then, Expression Else);

  std::optional<int64_t> constantOf(Expression E) const;
  /// A bit for each counter that \p E uses.
  uint32_t countersOf(Expression E) const { return Nodes[E].Counters; }
  /// A bit for each size that \p E uses.
  uint32_t sizesOf(Expression E) const { return Nodes[E].Sizes; }
  /// Evaluation recurses this deep.
  unsigned heightOf(Expression E) const { return Nodes[E].Height; }

  /// A multiple of each counter, and the rest.
  struct Affine {
    std::array<int64_t, MaxLoopDepth> Strides = {};
    Expression Rest = 0;
  };
  Affine split(Expression E);

  struct Node {
    Operation Op;
    uint32_t Counters;
    uint32_t Sizes;
    uint32_t Height;
    /// Two earlier expressions, or a constant's value, or a counter's depth, or
    /// a size's number.
    int64_t A;
    int64_t B;
  };
  llvm::ArrayRef<Node> nodes() const { return Nodes; }

private:
  friend class Evaluator;

  static Range apply(Operation Op, Range A, Range B);
  Expression intern(Node N);

  std::vector<Node> Nodes;
  std::map<std::tuple<Operation, int64_t, int64_t>, Expression> Known;
  std::map<Expression, Affine> Splits;
};

/// Bounds expressions while each counter lies in a range. The bounds are exact
/// when those ranges are points.
class Evaluator {
public:
  /// \p Sizes has a value for each size that the expressions use.
  explicit Evaluator(const ExpressionPool &Pool,
                     std::vector<int32_t> Sizes = {})
      : Pool(Pool), Sizes(std::move(Sizes)), Memos(Pool.Nodes.size()) {}

  Range counter(unsigned Depth) const { return Counters[Depth]; }
  void setCounter(unsigned Depth, Range Values) {
    Counters[Depth] = Values;
    ++Version;
  }

  Range operator()(Expression E) {
    const ExpressionPool::Node &N = Pool.Nodes[E];
    return N.Op == ExpressionPool::Constant  ? Range{N.A, N.A}
           : N.Op == ExpressionPool::Counter ? Counters[N.A]
                                             : compute(E);
  }

  /// Steps taken so far, to which the caller may add its own.
  uint64_t Work = 0;

private:
  struct Memo {
    uint64_t Version = 0;
    Range Value;
  };

  Range compute(Expression E);

  const ExpressionPool &Pool;
  std::vector<int32_t> Sizes;
  std::array<Range, MaxLoopDepth> Counters = {};
  uint64_t Version = 1;
  std::vector<Memo> Memos;
};

} // namespace carl

#endif // CARL_LOOPMODEL_EXPRESSIONS_H
