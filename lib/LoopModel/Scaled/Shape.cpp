//===- Shape.cpp - A model's loops, as steps of a plan --------------------===//
//
// The program needs the trips and chances of a model, but not its addresses.
// Their expressions become straight-line steps on registers. Each step goes in
// the outermost body that has the counters which it uses, so that it is taken
// as seldom as it can be.
//
//===----------------------------------------------------------------------===//

#include "Shape.h"
#include "scaled/Measure.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <cstring>

using namespace llvm;
using namespace carl;

static_assert(Statement::Certain == 1 << CarlChanceBits);
static_assert(ExpressionPool::Equal - ExpressionPool::Add ==
              CarlShapeEqual - CarlShapeAdd);

uint32_t carl::encodeReal(double Value) {
  int Exponent = 0;
  double Fraction = std::frexp(Value, &Exponent);
  return realOf(uint64_t(std::ldexp(Fraction, 32)), Exponent - 32);
}

static double decodeReal(Real Value) {
  return Value ? std::ldexp(realDigits(Value),
                            realExponent(Value) - RealBias - RealBits)
               : 0;
}

class Shape::Encoder {
public:
  Encoder(Shape &Result, const ExpressionPool &Pool)
      : Result(Result), Pool(Pool) {}

  /// \p Depth loops are around \p Body, which is measured \p Times times.
  void addBody(std::vector<Statement> &Body, uint32_t Within, unsigned Depth,
               uint32_t FirstRegister, double Times);

private:
  /// Calls \p Visit with each expression that the program needs for \p Body.
  void forEachUse(ArrayRef<Statement> Body,
                  function_ref<void(Expression)> Visit) const;
  /// Adds the steps of \p E that use no counter of \p Depth or more.
  void addSteps(Expression E, unsigned Depth, DenseSet<Expression> &Seen,
                SmallVectorImpl<Expression> &Added, uint32_t &Next);
  bool hasRemainder(Expression E, unsigned Counter,
                    DenseSet<Expression> &Seen) const;
  bool movesWith(ArrayRef<Statement> Body, unsigned Counter) const;
  void addLoop(Statement &S, uint32_t Within, unsigned Depth, uint32_t Next,
               double Times);

  uint32_t registerOf(Expression E) const {
    const ExpressionPool::Node &N = Pool.nodes()[E];
    return N.Op == ExpressionPool::Size      ? N.A
           : N.Op == ExpressionPool::Counter ? Counters[N.A]
                                             : Registers.at(E);
  }
  void addStep(unsigned Op, Expression A, Expression B) {
    Result.Steps.push_back(Op | registerOf(A) << CarlOperandA |
                           registerOf(B) << CarlOperandB);
  }

  Shape &Result;
  const ExpressionPool &Pool;
  DenseMap<Expression, uint32_t> Registers;
  /// Of the accesses, by site.
  DenseMap<uint32_t, uint32_t> Numbers;
  std::array<uint32_t, MaxLoopDepth> Counters = {};
};

void Shape::Encoder::forEachUse(ArrayRef<Statement> Body,
                                function_ref<void(Expression)> Visit) const {
  for (const Statement &S : Body) {
    Visit(S.Chance);
    if (S.Trips)
      Visit(*S.Trips);
    forEachUse(S.Body, Visit);
  }
}

void Shape::Encoder::addSteps(Expression E, unsigned Depth,
                              DenseSet<Expression> &Seen,
                              SmallVectorImpl<Expression> &Added,
                              uint32_t &Next) {
  const ExpressionPool::Node &N = Pool.nodes()[E];
  if (N.Op == ExpressionPool::Size || N.Op == ExpressionPool::Counter ||
      Registers.contains(E) || !Seen.insert(E).second)
    return;
  if (N.Op == ExpressionPool::Constant) {
    append_values(Result.Steps, CarlShapeConstant, Lo_32(N.A), Hi_32(N.A));
  } else {
    addSteps(N.A, Depth, Seen, Added, Next);
    addSteps(N.B, Depth, Seen, Added, Next);
    if (N.Counters >> Depth)
      return;
    addStep(N.Op - ExpressionPool::Add + CarlShapeAdd, N.A, N.B);
  }
  Registers[E] = Next++;
  Added.push_back(E);
}

bool Shape::Encoder::hasRemainder(Expression E, unsigned Counter,
                                  DenseSet<Expression> &Seen) const {
  const ExpressionPool::Node &N = Pool.nodes()[E];
  if (!(N.Counters >> Counter & 1) || N.Op == ExpressionPool::Counter ||
      !Seen.insert(E).second)
    return false;
  return N.Op == ExpressionPool::And || N.Op == ExpressionPool::Divide ||
         hasRemainder(N.A, Counter, Seen) || hasRemainder(N.B, Counter, Seen);
}

bool Shape::Encoder::movesWith(ArrayRef<Statement> Body,
                               unsigned Counter) const {
  // A single value for each step, as of a source term, does not count.
  return any_of(Body, [&](const Statement &S) {
    uint32_t Used = S.Address ? Pool.countersOf(*S.Address) : 0;
    return (Used >> Counter & 1 && Used >> Counter != 1) ||
           movesWith(S.Body, Counter);
  });
}

void Shape::Encoder::addLoop(Statement &S, uint32_t Within, unsigned Depth,
                             uint32_t Next, double Times) {
  uint32_t Points = 1;
  DenseSet<Expression> Seen;
  forEachUse(S.Body, [&](Expression E) {
    if (Pool.countersOf(E) >> Depth & 1)
      Points = std::max(Points, hasRemainder(E, Depth, Seen) ? 4u : 2u);
  });
  S.Number = Result.Loops.size();
  Result.Loops.push_back({Within, 0, Points > 1});
  addStep(CarlShapeLoop, S.Chance, *S.Trips);
  append_values(Result.Steps, S.Number, Points, 0u);
  size_t Start = Result.Steps.size();
  Counters[Depth] = Next;
  addBody(S.Body, S.Number, Depth + 1, Next + 1, Times * Points);
  Result.Steps[Start - 1] = Result.Steps.size() - Start;
  Result.Loops[S.Number].End = Result.Loops.size();

  unsigned Phases = 0;
  for (const Statement &Inner : S.Body)
    if (Inner.Trips)
      Phases += 1 + Result.Loops[Inner.Number].IsUneven;
  Result.Loops[S.Number].HasPhases =
      Points == 1 && Phases > 1 && !movesWith(S.Body, Depth);
}

void Shape::Encoder::addBody(std::vector<Statement> &Body, uint32_t Within,
                             unsigned Depth, uint32_t FirstRegister,
                             double Times) {
  DenseSet<Expression> Seen;
  SmallVector<Expression> Added;
  uint32_t Next = FirstRegister;
  forEachUse(Body,
             [&](Expression E) { addSteps(E, Depth, Seen, Added, Next); });
  Result.Head.NumRegisters = std::max(Result.Head.NumRegisters, Next);
  Result.Work += Times * double(Added.size() + Body.size());
  for (Statement &S : Body) {
    if (S.Trips) {
      addLoop(S, Within, Depth, Next, Times);
      continue;
    }
    addStep(CarlShapeAccess, S.Chance, S.Chance);
    auto [Number, IsNew] = Numbers.try_emplace(S.Site, Result.Accesses.size());
    Result.TicksVary |= S.Ticks > 1;
    if (IsNew)
      Result.Accesses.push_back({S.Site, Within});
    append_values(Result.Steps, Number->second,
                  encodeReal(S.Ticks.value_or(1)));
  }
  for (Expression E : Added)
    Registers.erase(E);
}

Shape::Shape(Model &Function) {
  Head.Version = CARL_PLAN_VERSION;
  Head.NumSizes = Function.NumSizes;
  Encoder(*this, Function.Pool)
      .addBody(Function.Body, NoLoop, 0, Function.NumSizes, 1);
  Head.NumLoops = Loops.size();
  Head.NumAccesses = Accesses.size();
  Head.ShapeWords = Steps.size();
}

bool Shape::isSmallEnough() const {
  constexpr unsigned MaxWork = 50000, MaxStatements = 2000;
  return Work <= MaxWork && Head.NumRegisters <= CarlMaxRegisters &&
         Loops.size() + Accesses.size() <= MaxStatements;
}

uint32_t Shape::nestOf(uint32_t Loop) const {
  while (Loops[Loop].Parent != NoLoop)
    Loop = Loops[Loop].Parent;
  return Loop;
}

std::vector<uint32_t> Shape::words() const {
  std::vector<uint32_t> Words(sizeof(Head) / sizeof(uint32_t));
  std::memcpy(Words.data(), &Head, sizeof(Head));
  append_range(Words, Steps);
  return Words;
}

Measurements Shape::measure(ArrayRef<int32_t> Sizes) const {
  std::vector<uint32_t> Words = words();
  std::vector<int64_t> Registers(Head.NumRegisters);
  std::vector<Real> Measures(carlNumMeasures(&Head)), Ticks(Accesses.size());
  carlMeasure(reinterpret_cast<const CarlPlan *>(Words.data()), Sizes.data(),
              Registers.data(), Measures.data(), Ticks.data());
  Measurements Result;
  append_range(Result.Measures, map_range(Measures, decodeReal));
  append_range(Result.Ticks, map_range(Ticks, decodeReal));
  return Result;
}
