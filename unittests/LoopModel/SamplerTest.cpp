//===- SamplerTest.cpp - Against running the loops ------------------------===//

#include "carl/LoopModel/Model.h"
#include "carl/Support/Random.h"
#include <gtest/gtest.h>

using namespace carl;
using Op = ExpressionPool::Operation;

namespace {
constexpr uint32_t LineSize = 16;

/// From a site and an interval to a count.
using Counts = std::map<std::pair<uint32_t, uint64_t>, uint64_t>;

/// A constant plus a multiple of each counter.
struct Linear {
  int64_t Constant;
  std::vector<int64_t> Strides = {};

  int64_t at(const std::vector<int64_t> &Counters) const {
    int64_t Sum = Constant;
    for (size_t Depth = 0; Depth != Strides.size(); ++Depth)
      Sum += Strides[Depth] * Counters[Depth];
    return Sum;
  }
  Expression in(ExpressionPool &Pool) const {
    Expression Sum = Pool.constant(Constant);
    for (size_t Depth = 0; Depth != Strides.size(); ++Depth)
      Sum = Pool.make(Op::Add, Sum,
                      Pool.make(Op::Multiply, Pool.constant(Strides[Depth]),
                                Pool.counter(Depth)));
    return Sum;
  }
};

/// A loop of Value trips if it has a body, or else an access to 4 bytes at
/// Value.
struct Code {
  Linear Value;
  uint32_t Site = 0;
  std::vector<Code> Body = {};
};

Code loop(Linear Trips, std::vector<Code> Body) {
  return {std::move(Trips), 0, std::move(Body)};
}

std::vector<Statement> translate(const std::vector<Code> &Program,
                                 ExpressionPool &Pool, uint32_t &NumSites) {
  std::vector<Statement> Result;
  for (const Code &C : Program) {
    Statement &S = Result.emplace_back();
    S.Chance = Pool.constant(Statement::Certain);
    (C.Body.empty() ? S.Address : S.Trips) = C.Value.in(Pool);
    S.Body = translate(C.Body, Pool, NumSites);
    S.Size = 4;
    S.Site = C.Site;
    NumSites = std::max(NumSites, C.Site + 1);
  }
  return Result;
}

/// Estimates \p Program, which \p Adjust may change first.
Counts estimate(const std::vector<Code> &Program,
                void (*Adjust)(Model &) = nullptr, uint32_t Line = LineSize) {
  Model Function;
  uint32_t NumSites = 0;
  Function.Body = translate(Program, Function.Pool, NumSites);
  if (Adjust)
    Adjust(Function);
  Catalog Names;
  for (uint32_t Site = 0; Site != NumSites; ++Site)
    Names.Sites.push_back({NoFunction, Site});
  StaticProfile Result =
      llvm::cantFail(estimateProfile(Function, std::move(Names), Line));
  EXPECT_TRUE(Result.Abandoned.empty());
  Counts Found;
  // A profile drops the sites that never run, so an index is no site's number.
  const Profile &P = Result.Estimate;
  for (size_t Index = 0; Index != P.Sites.size(); ++Index)
    for (const Cell &C : P.Sites[Index].Cells)
      Found[{P.Program.Sites[Index].Ordinal, C.Interval}] += C.Count;
  return Found;
}

/// The site and the line of each access.
using Trace = std::vector<std::pair<uint32_t, int64_t>>;

void execute(const std::vector<Code> &Program, std::vector<int64_t> &Counters,
             Trace &Out) {
  for (const Code &C : Program) {
    int64_t Value = C.Value.at(Counters);
    if (C.Body.empty()) {
      Out.emplace_back(C.Site, Value / LineSize);
      continue;
    }
    for (Counters.push_back(0); Counters.back() < Value; ++Counters.back())
      execute(C.Body, Counters, Out);
    Counters.pop_back();
  }
}

Counts measure(const std::vector<Code> &Program) {
  Trace Accesses;
  std::vector<int64_t> Counters;
  execute(Program, Counters, Accesses);
  Counts Found;
  std::map<int64_t, size_t> NextTouch;
  for (size_t Time = Accesses.size(); Time--;) {
    auto [Site, Line] = Accesses[Time];
    ++Found[{Site,
             NextTouch.count(Line) ? NextTouch[Line] - Time : NeverReused}];
    NextTouch[Line] = Time;
  }
  return Found;
}

/// Rectangular and triangular nests over two arrays, up to three deep.
std::vector<Code> randomBody(Random &Dice, unsigned Depth, uint32_t &NumSites) {
  std::vector<Code> Body;
  for (unsigned Left = 1 + Dice.below(2); Left--;) {
    if (Depth < 3 && Dice.below(3)) {
      Linear Trips = {Dice.below(9)};
      if (Depth && Dice.below(2)) {
        Trips = {1, std::vector<int64_t>(Depth)};
        Trips.Strides[Dice.below(Depth)] = 1;
      }
      Body.push_back(loop(Trips, randomBody(Dice, Depth + 1, NumSites)));
      continue;
    }
    int64_t Array = int64_t(1 + Dice.below(2)) << Model::ArrayBits;
    Linear Address = {Array + 4096 + 4 * int64_t(Dice.below(8))};
    while (Address.Strides.size() != Depth)
      Address.Strides.push_back(
          std::array{0, 4, -4, 8, 16, 36, -32}[Dice.below(7)]);
    Body.push_back({Address, NumSites++});
  }
  return Body;
}

TEST(Sampler, SmallNestsAreExact) {
  Random Dice(1);
  for (int Trial = 0; Trial != 300; ++Trial) {
    uint32_t NumSites = 0;
    std::vector<Code> Program = randomBody(Dice, 0, NumSites);
    ASSERT_EQ(estimate(Program), measure(Program)) << "trial " << Trial;
  }
}

TEST(Sampler, ALongWalkMissesOnceInEachLine) {
  // A million accesses, four to a line, fill 250,000 lines.
  Counts Found = estimate({loop({1000000}, {{{0, {4}}}})});
  EXPECT_EQ(Found.size(), 2u);
  EXPECT_NEAR((Found[{0, 1}]), 750000, 2);
  EXPECT_NEAR((Found[{0, NeverReused}]), 250000, 2);
}

TEST(Sampler, FindsReuseAcrossABillionAccesses) {
  // Of 1,000 passes over a million lines, only the last is not reused.
  Counts Found =
      estimate({loop({1000}, {loop({1000000}, {{{0, {0, LineSize}}}})})});
  EXPECT_EQ(Found,
            (Counts{{{0, 1000000}, 999000000}, {{0, NeverReused}, 1000000}}));
}

TEST(Sampler, CountsTheAccessesOfATriangularNest) {
  // for (I = 0; I < N; ++I)
  //   for (J = 0; J < I; ++J)
  //     for (K = 0; K < J; ++K) { A[I][J]; A[K][J]; }
  // With 16 elements to a line, the quota allows the middle loop only one run.
  for (int64_t N : {120, 150, 180, 250, 400}) {
    double Accesses = 0;
    for (int64_t I = 0; I != N; ++I)
      for (int64_t J = 0; J != I; ++J)
        for (int64_t K = 0; K != J; ++K)
          ++Accesses;
    Code Inner =
        loop({0, {0, 1}}, {{{0, {4 * N, 4}}, 0}, {{0, {0, 4, 4 * N}}, 1}});
    std::array<double, 2> Found = {};
    for (auto [Key, Count] :
         estimate({loop({N}, {loop({0, {1}}, {Inner})})}, nullptr, 64))
      Found[Key.first] += double(Count);
    for (double Estimate : Found)
      EXPECT_NEAR(Estimate / Accesses, 1, 0.02) << "N = " << N;
  }
}

TEST(Sampler, FollowsABranchOnACounter) {
  // for (I = 0; I < 10; ++I) { A; if (I < 3) B; }
  Counts Found =
      estimate({loop({10}, {{{0}, 0}, {{LineSize}, 1}})}, [](Model &M) {
        ExpressionPool &Pool = M.Pool;
        M.Body[0].Body[1].Chance =
            Pool.make(Op::Multiply, Pool.constant(Statement::Certain),
                      Pool.make(Op::Less, Pool.counter(0), Pool.constant(3)));
      });
  EXPECT_EQ(Found, (Counts{{{0, 1}, 6},
                           {{0, 2}, 3},
                           {{0, NeverReused}, 1},
                           {{1, 2}, 2},
                           {{1, NeverReused}, 1}}));
}

TEST(Sampler, AnUnknownAddressOnlyTakesTime) {
  Counts Found = estimate({loop({10}, {{{0}, 0}, {{0}, 1}})},
                          [](Model &M) { M.Body[0].Body[1].Address.reset(); });
  EXPECT_EQ(Found, (Counts{{{0, 2}, 9}, {{0, NeverReused}, 1}}));
}
} // namespace
