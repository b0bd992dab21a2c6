//===- PlanTest.cpp - Plans against hand calculation ----------------------===//

#include "ErrorChecks.h"
#include "carl/LoopModel/Planner.h"
#include "carl/Support/Random.h"
#include "scaled/Measure.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {
constexpr uint64_t Blocks = 100;

/// for (I = 0; I < size 0; ++I) for (J = 0; J < size 1; ++J) touch A[J], whose
/// elements take a line each, or are size 2 bytes apart if \p IsStrided. With
/// \p HasUnknown, each step also makes an access whose address is not known.
Model sweeps(bool HasUnknown = false, bool IsStrided = false) {
  Model Function;
  ExpressionPool &Pool = Function.Pool;
  Function.NumSizes = IsStrided ? 3 : 2;
  Statement Unknown;
  Unknown.Chance = Pool.constant(Statement::Certain);
  Statement Outer = Unknown, Inner = Unknown, Access = Unknown;
  Unknown.Site = 1;
  Access.Address = Pool.make(ExpressionPool::Multiply, Pool.counter(1),
                             IsStrided ? Pool.size(2) : Pool.constant(64));
  Inner.Trips = Pool.size(1);
  Inner.Body = {Access};
  if (HasUnknown)
    Inner.Body.push_back(Unknown);
  Outer.Trips = Pool.size(0);
  Outer.Body = {Inner};
  Function.Body = {Outer};
  return Function;
}

/// Like sweeps(), with two vectors of half a line in each step.
Model vectorSweeps() {
  Model Function = sweeps();
  ExpressionPool &Pool = Function.Pool;
  std::vector<Statement> &Step = Function.Body[0].Body[0].Body;
  Step[0].Size = 32;
  Step[0].Ticks = 1.5;
  Statement Second = Step[0];
  Second.Site = 1;
  Second.Address =
      Pool.make(ExpressionPool::Add, *Second.Address, Pool.constant(32));
  Step.push_back(Second);
  return Function;
}

FunctionPlan wholePlanFor(const Model &Function, HardwareLimits Limits = {},
                          bool IsGraded = false) {
  auto Fixed = [](uint32_t) { return FixedLease{80, 80}; };
  PlanOptions Options;
  Options.Blocks = Blocks;
  Options.Limits = Limits;
  Options.IsGraded = IsGraded;
  Options.FixedOf = Fixed;
  return valueOf(makePlan(Function, Options));
}

Plan planFor(const Model &Function, HardwareLimits Limits = {},
             bool IsGraded = false) {
  return wholePlanFor(Function, Limits, IsGraded).Steps;
}

Lease leaseAt(const Plan &P, ArrayRef<int32_t> Sizes) {
  return P.workOut(Sizes).front().value().Value;
}

double toDouble(Real A) {
  return A ? std::ldexp(realDigits(A), realExponent(A) - RealBias - RealBits)
           : 0;
}
} // namespace

TEST(Real, AgreesWithDoubles) {
  Random Dice(1);
  auto Any = [&] {
    return realOf(uint64_t(std::exp2(60 * Dice.fraction())), -20);
  };
  for (int Round = 0; Round != 10000; ++Round) {
    Real A = Any(), B = Any();
    double X = toDouble(A), Y = toDouble(B);
    ASSERT_EQ(A < B, X < Y);
    ASSERT_NEAR(toDouble(realAdd(A, B)), X + Y, 0x1p-22 * (X + Y));
    ASSERT_NEAR(toDouble(realSubtract(A, B)), std::max(X - Y, 0.0),
                0x1p-22 * X);
    ASSERT_NEAR(toDouble(realMultiply(A, B)), X * Y, 0x1p-22 * X * Y);
    ASSERT_NEAR(toDouble(realDivide(A, B)), X / Y, 0x1p-13 * X / Y);
    ASSERT_EQ(realToInteger(A, 0, UINT64_MAX), uint64_t(X));
  }
  EXPECT_EQ(realMultiply(realOf(1, 100), realOf(1, 100)), UINT32_MAX);
  EXPECT_EQ(realAdd(0, 0), 0u);
}

// A line comes round again after size 1 accesses. If that many do not fit, a
// share of them that fills the cache gets the long lease.
TEST(Plan, LeasesFollowTheSizes) {
  Plan P = planFor(sweeps());
  EXPECT_NEAR(leaseAt(P, {50, 90}).Short, 91, 1);
  EXPECT_FALSE(leaseAt(P, {50, 90}).isDual());
  for (int32_t Length : {200, 1000, 30000}) {
    Lease Found = leaseAt(P, {7, Length});
    EXPECT_EQ(Found.Short, 0u);
    EXPECT_GE(Found.Long, uint64_t(Length));
    EXPECT_LE(Found.Long, 1.04 * Length);
    EXPECT_NEAR(Found.LongProbability, double(Blocks) / Length, 0.004);
  }
}

// Half of the accesses hold a block for 80, which leaves 60 of the 100 blocks.
TEST(Plan, FixedLeasesTakeTheirRoom) {
  EXPECT_NEAR(leaseAt(planFor(sweeps(true)), {50, 300}).LongProbability,
              60.0 / 300, 0.003);
}

// A sweep of 400 lines takes 800 ticks, or 1,200 if every line is straddled. A
// quarter of the lines fit, whichever site touches them last.
TEST(Plan, VectorsShareOneLease) {
  FunctionPlan Planned = wholePlanFor(vectorSweeps());
  EXPECT_EQ(Planned.Slots, (std::map<uint32_t, uint32_t>{{0, 0}, {1, 0}}));
  Lease Found = leaseAt(Planned.Steps, {50, 400});
  EXPECT_GE(Found.Long, 1200u);
  EXPECT_LE(Found.Long, 1250u);
  EXPECT_NEAR(Found.LongProbability, 0.25, 0.01);
}

TEST(Plan, OneDualLeaseIsNotShared) {
  HardwareLimits Limits;
  Limits.DualLeases = 1;
  EXPECT_EQ(wholePlanFor(vectorSweeps(), Limits).Slots,
            (std::map<uint32_t, uint32_t>{{0, 0}, {1, 1}}));
}

// for (I = 0; I < 60; ++I) for (J = 0; J < I; ++J) touch, measured at four
// values of I. They are 8, 21, 38 and 51, but in version 1 were 4, 21, 34
// and 51.
TEST(Plan, EachVersionKeepsItsMeasuring) {
  enum { Size, Certain, I, J, NumRegisters };
  auto Step = [](uint32_t Op, uint32_t A, uint32_t B) {
    return Op | A << CarlOperandA | B << CarlOperandB;
  };
  struct {
    CarlPlan Head;
    uint32_t Shape[14];
  } Triangle = {{},
                {CarlShapeConstant, Statement::Certain, 0,
                 Step(CarlShapeLoop, Certain, Size), 0, 4, 7,
                 Step(CarlShapeLoop, Certain, I), 1, 1, 3,
                 Step(CarlShapeAccess, Certain, Certain), 0, RealOne}};
  Triangle.Head.NumSizes = Triangle.Head.NumAccesses = 1;
  Triangle.Head.NumLoops = 2;
  Triangle.Head.ShapeWords = std::size(Triangle.Shape);
  for (auto [Version, Sum] : {std::pair(1, 110), std::pair(2, 118)}) {
    Triangle.Head.Version = Version;
    int32_t Trips = 60;
    std::array<int64_t, NumRegisters> Registers = {};
    std::vector<Real> Measures(carlNumMeasures(&Triangle.Head));
    Real Ticks = 0;
    carlMeasure(&Triangle.Head, &Trips, Registers.data(), Measures.data(),
                &Ticks);
    EXPECT_EQ(toDouble(Ticks), 15 * Sum);
  }

  std::vector<uint32_t> Words = planFor(sweeps()).words().vec();
  Words.front() = 1;
  EXPECT_EQ(valueOf(Plan::read(Words)).head().Version, 1u);
}

TEST(Plan, EachRangeOfAnIncrementHasItsOwnFormulas) {
  Plan P = planFor(sweeps(false, true));
  // 3,200 bytes are 50 lines, which all fit.
  EXPECT_GE(leaseAt(P, {20, 3200, 1}).Short, 3200u - 63);
  EXPECT_NEAR(leaseAt(P, {20, 3200, 64}).LongProbability, 100.0 / 3200, 0.02);
  EXPECT_FALSE(P.workOut({20, 3200, 0}).front());
}

TEST(Plan, KeepsTheHardwaresLimits) {
  HardwareLimits Limits;
  Limits.ProbabilityBits = 2;
  Limits.LeastLease = 3;
  Limits.LeaseBits = 9;
  Plan P = planFor(sweeps(), Limits);
  EXPECT_EQ(leaseAt(P, {50, 300}).LongProbability, 0.25);
  EXPECT_EQ(leaseAt(P, {50, 300}).Short, 3u);
  // No lease reaches the reuse, so the room goes to the fixed lease.
  EXPECT_EQ(leaseAt(P, {50, 600}), Lease::single(80));
  Limits.DualLeases = 0;
  EXPECT_EQ(leaseAt(planFor(sweeps(), Limits), {50, 300}), Lease::single(3));
}

// All but the last sweep's 2% are reused after 1,000, so at age A a block is
// worth about 1 / (1000 - A).
TEST(Plan, CurvesFollowTheSizes) {
  WorthCurve Curve =
      planFor(sweeps(), {}, true).workOut({50, 1000}).front()->Curve.value();
  EXPECT_NEAR(Curve.worthAt(0), 0.98 / 1000, 4e-5);
  EXPECT_NEAR(Curve.worthAt(carl_age_code(512, 0)), 0.98 / 488, 1e-4);
  EXPECT_EQ(Curve.worthAt(carl_age_code(1200, 0)), 0);
}

TEST(Plan, OddSizesAreSafe) {
  Plan P = planFor(sweeps(), {}, true);
  for (int32_t Rows : {INT32_MIN, -1, 0, 1, INT32_MAX}) {
    for (int32_t Length : {INT32_MIN, -1, 0, 1, INT32_MAX}) {
      std::optional<ScaledLease> Found = P.workOut({Rows, Length}).front();
      if (Rows <= 0 || Length <= 0)
        EXPECT_FALSE(Found);
      else if (Found)
        EXPECT_LE(Found->Value.mean(), 1.01 * Blocks);
    }
  }
}

TEST(Plan, DamageIsRefused) {
  std::vector<uint32_t> Words = planFor(sweeps()).words().vec();
  EXPECT_EQ(valueOf(Plan::read(Words)).words().vec(), Words);
  for (uint32_t &Word : Words) {
    Word ^= 1;
    EXPECT_TRUE(errorToBool(Plan::read(Words).takeError()));
    Word ^= 1;
  }
}
