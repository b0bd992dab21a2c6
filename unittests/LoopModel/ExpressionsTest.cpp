//===- ExpressionsTest.cpp - Against plain arithmetic ---------------------===//

#include "carl/LoopModel/Expressions.h"
#include "carl/Support/Random.h"
#include <gtest/gtest.h>

#include <functional>

using namespace carl;
using Op = ExpressionPool::Operation;

namespace {
/// An expression of two counters, and the same as plain C++.
struct Formula {
  Expression InPool;
  std::function<int64_t(int64_t, int64_t)> Plain;
};

int64_t calculate(Op Operation, int64_t A, int64_t B) {
  switch (Operation) {
  case Op::Add:
    return A + B;
  case Op::Multiply:
    return A * B;
  case Op::Divide:
    return B ? A / B : 0;
  case Op::And:
    return A & B;
  case Op::Min:
    return std::min(A, B);
  case Op::Max:
    return std::max(A, B);
  case Op::Less:
    return A < B;
  default:
    return A == B;
  }
}

Formula randomFormula(ExpressionPool &Pool, Random &Dice, unsigned Height) {
  if (!Height) {
    unsigned Leaf = Dice.below(3);
    int64_t Number = int64_t(Dice.below(11)) - 5;
    return {
        Leaf == 2 ? Pool.constant(Number) : Pool.counter(Leaf),
        [=](int64_t I, int64_t J) { return std::array{I, J, Number}[Leaf]; }};
  }
  auto Operation = Op(Op::Add + Dice.below(Dice.below(2) ? 2 : 8));
  Formula A = randomFormula(Pool, Dice, Height - 1);
  Formula B = randomFormula(Pool, Dice, Dice.below(Height));
  return {Pool.make(Operation, A.InPool, B.InPool), [=](int64_t I, int64_t J) {
            return calculate(Operation, A.Plain(I, J), B.Plain(I, J));
          }};
}

TEST(Expressions, ValuesBoundsAndStridesAgreeWithPlainArithmetic) {
  Random Dice(1);
  for (int Trial = 0; Trial != 2000; ++Trial) {
    SCOPED_TRACE(Trial);
    ExpressionPool Pool;
    Formula F = randomFormula(Pool, Dice, 3);
    ExpressionPool::Affine Parts = Pool.split(F.InPool);
    Evaluator Values(Pool);
    Values.setCounter(0, {0, 4});
    Values.setCounter(1, {2, 5});
    Range Bounds = Values(F.InPool);
    for (int64_t I = 0; I <= 4; ++I) {
      for (int64_t J = 2; J <= 5; ++J) {
        Values.setCounter(0, {I, I});
        Values.setCounter(1, {J, J});
        int64_t Truth = F.Plain(I, J);
        ASSERT_EQ(Values(F.InPool).Low, Truth);
        ASSERT_EQ(Values(F.InPool).High, Truth);
        ASSERT_LE(Bounds.Low, Truth);
        ASSERT_GE(Bounds.High, Truth);
        ASSERT_EQ(Parts.Strides[0] * I + Parts.Strides[1] * J +
                      Values(Parts.Rest).Low,
                  Truth);
      }
    }
  }
}

TEST(Expressions, AnAffineAddressHasExactBoundsAndStrides) {
  ExpressionPool Pool;
  // 100 - 4 * I
  Expression Address =
      Pool.subtract(Pool.constant(100),
                    Pool.make(Op::Multiply, Pool.counter(0), Pool.constant(4)));
  ExpressionPool::Affine Parts = Pool.split(Address);
  EXPECT_EQ(Parts.Strides[0], -4);
  EXPECT_EQ(Pool.constantOf(Parts.Rest), 100);
  Evaluator Values(Pool);
  Values.setCounter(0, {0, 9});
  EXPECT_EQ(Values(Address).Low, 64);
  EXPECT_EQ(Values(Address).High, 100);
}

TEST(Expressions, ProductsSaturate) {
  ExpressionPool Pool;
  Expression Large = Pool.constant(int64_t(1) << 40);
  EXPECT_EQ(Pool.constantOf(Pool.make(Op::Multiply, Large, Large)), int64_t(1)
                                                                        << 62);
}
} // namespace
