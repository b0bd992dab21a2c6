//===- Expressions.cpp - Integer functions of loop counters ---------------===//
//
// To skip a range of iterations, ReuseFinder must know what values an address
// can take within it. So expressions are evaluated on ranges, by interval
// arithmetic: with I in [0, 9], 4 * I + 100 lies in [100, 136]. The bounds
// always hold, but are loose when a counter occurs twice: I - I is given [-9,
// 9].
//
//===----------------------------------------------------------------------===//

#include "carl/LoopModel/Expressions.h"
#include "llvm/Support/ErrorHandling.h"
#include <algorithm>

using namespace llvm;
using namespace carl;

static int64_t saturate(__int128 Value) {
  return std::clamp<__int128>(Value, -ExpressionPool::Limit,
                              ExpressionPool::Limit);
}

/// For an operation that is monotonic in each operand.
template <typename Fn> static Range corners(Range A, Range B, Fn Op) {
  auto [Low, High] = std::minmax({Op(A.Low, B.Low), Op(A.Low, B.High),
                                  Op(A.High, B.Low), Op(A.High, B.High)});
  return {Low, High};
}

Range ExpressionPool::apply(Operation Op, Range A, Range B) {
  constexpr Range Anything = {-Limit, Limit};
  switch (Op) {
  case Add:
    return {saturate(__int128(A.Low) + B.Low),
            saturate(__int128(A.High) + B.High)};
  case Multiply:
    return corners(
        A, B, [](int64_t X, int64_t Y) { return saturate(__int128(X) * Y); });
  case Divide:
    if (B.Low <= 0 && B.High >= 0)
      return B.isPoint() ? Range() : Anything;
    return corners(A, B, [](int64_t X, int64_t Y) { return X / Y; });
  case And:
    if (A.isPoint() && B.isPoint())
      return {saturate(A.Low & B.Low), saturate(A.Low & B.Low)};
    if (A.Low < 0 && B.Low < 0)
      return Anything;
    return {0,
            std::min(A.Low < 0 ? Limit : A.High, B.Low < 0 ? Limit : B.High)};
  case Min:
    return {std::min(A.Low, B.Low), std::min(A.High, B.High)};
  case Max:
    return {std::max(A.Low, B.Low), std::max(A.High, B.High)};
  case Less:
    return {A.High < B.Low, A.Low < B.High};
  case Equal:
    return {A.isPoint() && B.isPoint() && A.Low == B.Low,
            A.Low <= B.High && B.Low <= A.High};
  case Constant:
  case Counter:
  case Size:
    break;
  }
  llvm_unreachable("not a binary operation");
}

Expression ExpressionPool::intern(Node N) {
  auto [It, IsNew] = Known.try_emplace({N.Op, N.A, N.B}, Nodes.size());
  if (IsNew)
    Nodes.push_back(N);
  return It->second;
}

Expression ExpressionPool::constant(int64_t Value) {
  return intern({Constant, 0, 0, 0, saturate(Value), 0});
}

Expression ExpressionPool::counter(unsigned Depth) {
  assert(Depth < MaxLoopDepth && "the loop is nested too deeply");
  return intern({Counter, 1u << Depth, 0, 0, Depth, 0});
}

Expression ExpressionPool::size(unsigned Number) {
  assert(Number < 32 && "there are too many sizes");
  return intern({Size, 0, 1u << Number, 0, Number, 0});
}

std::optional<int64_t> ExpressionPool::constantOf(Expression E) const {
  return Nodes[E].Op == Constant ? std::optional(Nodes[E].A) : std::nullopt;
}

Expression ExpressionPool::make(Operation Op, Expression A, Expression B) {
  std::optional<int64_t> X = constantOf(A), Y = constantOf(B);
  if (X && Y)
    return constant(apply(Op, {*X, *X}, {*Y, *Y}).Low);
  // A constant comes first.
  if (Y && (Op == Add || Op == Multiply))
    return make(Op, B, A);
  if ((Op == Add && X == 0) || (Op == Multiply && X == 1))
    return B;
  if (Op == Multiply && X == 0)
    return A;
  return intern({Op, countersOf(A) | countersOf(B), sizesOf(A) | sizesOf(B),
                 std::max(heightOf(A), heightOf(B)) + 1, A, B});
}

Expression ExpressionPool::select(Expression Condition, Expression Then,
                                  Expression Else) {
  if (Then == Else)
    return Then;
  return make(Add, make(Multiply, Condition, Then),
              make(Multiply, subtract(constant(1), Condition), Else));
}

ExpressionPool::Affine ExpressionPool::split(Expression E) {
  if (auto It = Splits.find(E); It != Splits.end())
    return It->second;
  Node N = Nodes[E];
  Affine Result = {{}, E};
  if (N.Op == Counter) {
    Result.Strides[N.A] = 1;
    Result.Rest = constant(0);
  } else if (N.Op == Add) {
    Affine First = split(N.A), Second = split(N.B);
    for (unsigned Depth = 0; Depth != MaxLoopDepth; ++Depth)
      Result.Strides[Depth] =
          saturate(__int128(First.Strides[Depth]) + Second.Strides[Depth]);
    Result.Rest = make(Add, First.Rest, Second.Rest);
  } else if (N.Op == Multiply && constantOf(N.A)) {
    Result = split(N.B);
    for (int64_t &Stride : Result.Strides)
      Stride = saturate(__int128(Stride) * *constantOf(N.A));
    Result.Rest = make(Multiply, N.A, Result.Rest);
  }
  return Splits[E] = Result;
}

Range Evaluator::compute(Expression E) {
  if (Memos[E].Version == Version)
    return Memos[E].Value;
  ++Work;
  const ExpressionPool::Node &N = Pool.Nodes[E];
  if (N.Op == ExpressionPool::Size)
    return {Sizes[N.A], Sizes[N.A]};
  Range Value = ExpressionPool::apply(N.Op, (*this)(N.A), (*this)(N.B));
  Memos[E] = {Version, Value};
  return Value;
}
