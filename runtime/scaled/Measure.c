/*===- Measure.c - How much each loop of a plan runs ----------------------===*\
|*
|* Reuse intervals are multiples of how long loops take, so the first step is to
|* find that for the present sizes, without running the loops. A body that is
|* the same in every iteration is measured once, and multiplied by the trips.
|* Any other is measured at a few iterations, each of which stands for an equal
|* share of them.
|*
|*   for (I = 0; I < 100; ++I)     measured at I = 21 and I = 78
|*     for (J = 0; J < I; ++J)     50 * 21 + 50 * 78 = 4,950 iterations
|*
|* Those two places are the nodes of Gauss's quadrature, which is exact for up
|* to three such loops inside.
|*
\*===----------------------------------------------------------------------===*/

#include "Measure.h"

static const int64_t Limit = (int64_t)1 << 62;

static uint64_t magnitude(int64_t A) {
  return A < 0 ? 0 - (uint64_t)A : (uint64_t)A;
}

static int64_t withSign(uint64_t Magnitude, int64_t A, int64_t B) {
  int64_t Value = Magnitude < (uint64_t)Limit ? (int64_t)Magnitude : Limit;
  return (A ^ B) < 0 ? -Value : Value;
}

static int64_t multiply(int64_t A, int64_t B) {
  uint64_t X = magnitude(A), Y = magnitude(B);
  int Fits = !((X | Y) >> 32) || !X || !Y ||
             __builtin_clzll(X) + __builtin_clzll(Y) >= 64;
  return withSign(Fits ? X * Y : UINT64_MAX, A, B);
}

/* A 32-bit processor would call a library to divide 64 bits. */
static int64_t divide(int64_t A, int64_t B) {
  uint64_t X = magnitude(A), Y = magnitude(B), Quotient = 0;
  if (!Y)
    return 0;
  if (!((X | Y) >> 32))
    return withSign((uint32_t)X / (uint32_t)Y, A, B);
  for (int Bit = __builtin_clzll(Y); Bit >= 0; --Bit) {
    int Goes = X >= Y << Bit;
    X -= Goes ? Y << Bit : 0;
    Quotient = 2 * Quotient + (uint64_t)Goes;
  }
  return withSign(Quotient, A, B);
}

static int64_t apply(uint32_t Op, int64_t A, int64_t B) {
  switch (Op) {
  case CarlShapeAdd:
    if (B > 0 ? A > Limit - B : A < -Limit - B)
      return B > 0 ? Limit : -Limit;
    return A + B;
  case CarlShapeMultiply:
    return multiply(A, B);
  case CarlShapeDivide:
    return divide(A, B);
  case CarlShapeAnd:
    return A & B;
  case CarlShapeMin:
    return A < B ? A : B;
  case CarlShapeMax:
    return A < B ? B : A;
  case CarlShapeLess:
    return A < B;
  default:
    return A == B;
  }
}

/* Iteration number `Point` of the `Points` at which a body is measured. Four
   are for a body with remainders. Each is the nearest to the middle of its
   quarter that has `Point` in its low bits. */
static int64_t iterationAt(int64_t Trips, uint32_t Point, uint32_t Points,
                           uint32_t Version) {
  if (Points == 4) {
    int64_t Near = (Trips >> 3) * (2 * Point + 1);
    if (Version == 1) {
      Near = (Near & ~3) | Point;
      return Near < Trips ? Near : Trips - 1;
    }
    Near += (Trips & 7) * (2 * Point + 1) >> 3;
    return Trips < 8 ? Near : ((Near + 1 - Point) & ~3) + Point;
  }
  int64_t Node = Trips >> 32 ? (Trips >> 8) * 54 : Trips * 54 >> 8;
  return Point ? Trips - 1 - Node : Node;
}

struct Totals {
  uint32_t Version;
  int64_t *Registers;
  /* Until the end, each loop's measures hold these sums. */
  Real *Loops;
  Real *Ticks;
};
enum { SumOfTicks, SumOfRuns, SumOfIterations };

static Real timesChance(Real Weight, int64_t Chance) {
  if (Chance >> CarlChanceBits)
    return Chance < 0 ? 0 : Weight;
  return realMultiply(Weight, realOf((uint64_t)Chance, -CarlChanceBits));
}

/* Measures steps that run `Weight` times, and returns their ticks. `Free` is
   the first register that is not in use. */
static Real measureSteps(const struct Totals *Sums, const uint32_t *At,
                         const uint32_t *End, int64_t *Free, Real Weight) {
  Real Ticks = 0;
  while (At != End) {
    uint32_t Step = *At++, Op = Step & ((1U << CarlOperandA) - 1);
    if (Op == CarlShapeConstant) {
      *Free++ = (int64_t)((uint64_t)At[1] << 32 | At[0]);
      At += 2;
      continue;
    }
    int64_t A = Sums->Registers[Step >> CarlOperandA & (CarlMaxRegisters - 1)];
    int64_t B = Sums->Registers[Step >> CarlOperandB];
    if (Op == CarlShapeAccess) {
      Real Own = realMultiply(timesChance(Weight, A), At[1]);
      Sums->Ticks[At[0]] = realAdd(Sums->Ticks[At[0]], Own);
      Ticks = realAdd(Ticks, Own);
      At += 2;
      continue;
    }
    if (Op != CarlShapeLoop) {
      *Free++ = apply(Op, A, B);
      continue;
    }

    Real *Loop = &Sums->Loops[CarlMeasuresOfLoop * At[0]];
    uint32_t Points = At[1];
    const uint32_t *Body = At + 3;
    At = Body + At[2];
    if (A <= 0 || B <= 0)
      continue;
    Real Runs = timesChance(Weight, A), Own = 0;
    Real Iterations = realMultiply(Runs, realOf((uint64_t)B, 0));
    Real Each = realMultiply(Iterations, realOf(1, -(int32_t)(Points / 2)));
    for (uint32_t Point = 0; Point != Points; ++Point) {
      *Free = iterationAt(B, Point, Points, Sums->Version);
      Own = realAdd(Own, measureSteps(Sums, Body, At, Free + 1, Each));
    }
    Loop[SumOfTicks] = realAdd(Loop[SumOfTicks], Own);
    Loop[SumOfRuns] = realAdd(Loop[SumOfRuns], Runs);
    Loop[SumOfIterations] = realAdd(Loop[SumOfIterations], Iterations);
    Ticks = realAdd(Ticks, Own);
  }
  return Ticks;
}

Real carlMeasure(const struct CarlPlan *Plan, const int32_t *Sizes,
                 int64_t *Registers, Real *Measures, Real *Ticks) {
  *Measures++ = RealOne;
  for (uint32_t I = 0; I != Plan->NumSizes; ++I) {
    Registers[I] = Sizes[I];
    *Measures++ = realOf(carlMagnitude(Sizes[I]), 0);
  }
  /* Volatile, so that these do not become calls of memset. */
  for (uint32_t I = 0; I != CarlMeasuresOfLoop * Plan->NumLoops; ++I)
    ((volatile Real *)Measures)[I] = 0;
  for (uint32_t I = 0; I != Plan->NumAccesses; ++I)
    ((volatile Real *)Ticks)[I] = 0;

  struct Totals Sums = {Plan->Version, Registers, Measures, Ticks};
  const uint32_t *Shape = (const uint32_t *)(Plan + 1);
  Real All = measureSteps(&Sums, Shape, Shape + Plan->ShapeWords,
                          Registers + Plan->NumSizes, RealOne);
  for (uint32_t I = 0; I != Plan->NumLoops; ++I) {
    Real *Loop = &Measures[CarlMeasuresOfLoop * I];
    Real Own = Loop[SumOfTicks], Runs = Loop[SumOfRuns];
    Real Iterations = Loop[SumOfIterations];
    Loop[CarlTicksOfIteration] = realDivide(Own, Iterations);
    Loop[CarlTicksOfLoop] = realDivide(Own, Runs);
    Loop[CarlInverseTrips] = Runs ? realDivide(Runs, Iterations) : RealOne;
  }
  return All;
}

Real carlEvaluate(const uint32_t **At, const Real *Measures) {
  const uint32_t Mask = (1U << CarlFactorBits) - 1;
  const uint32_t *Term = *At + 1, *End = Term + 2 * **At;
  Real Added = 0, Taken = 0;
  for (; Term != End; Term += 2) {
    Real Value = Term[0];
    for (uint32_t Factors = Term[1] << 1 >> 1; Factors;
         Factors >>= CarlFactorBits)
      Value = realMultiply(Value, Measures[Factors & Mask]);
    if (Term[1] >> 31)
      Taken = realAdd(Taken, Value);
    else
      Added = realAdd(Added, Value);
  }
  *At = End;
  return Taken ? realSubtract(Added, Taken) : Added;
}
