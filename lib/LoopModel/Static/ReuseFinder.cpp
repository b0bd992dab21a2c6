//===- ReuseFinder.cpp - The next touch of a line, without running --------===//
//
// Given one access at one iteration, how many ticks pass until its line is
// touched again? A tick is one access to one line. Stepping through the
// iterations would take as long as running the program, so whole ranges of them
// are skipped instead.
//
// Whether a range of iterations may touch the line follows from the strides of
// its addresses. The answer may be a false yes, but never a false no. Bisection
// finds the first iteration that may, and the search descends into it. The
// ticks of the skipped iterations are summed in closed form. The search covers
// the rest of the innermost loop, then the rest of the loop around it, and so
// on outwards.
//
//   for (I = 0; I < 1000; ++I)
//     for (J = 0; J < 1000; ++J)
//       Sum += B[J];               with one element to a line
//
// From I = 3 and J = 7, one test shows that no J from 8 to 999 reaches B[7]:
// 992 ticks are skipped. I = 4 may reach it, and there bisection finds J = 7
// after 7 more. With the tick of the access itself, the interval is 1,000.
//
//===----------------------------------------------------------------------===//

#include "ReuseFinder.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <cmath>
#include <numeric>

using namespace llvm;
using namespace carl;

static uint64_t arrayBit(int64_t Address) {
  return uint64_t(1) << (uint64_t(Address) >> Model::ArrayBits) % 64;
}

static std::vector<PreparedStatement>
prepare(ArrayRef<Statement> Statements, ExpressionPool &Pool, unsigned Depth) {
  std::vector<PreparedStatement> Result;
  for (const Statement &S : Statements) {
    PreparedStatement P = {&S, Depth, prepare(S.Body, Pool, Depth + 1)};
    for (const PreparedStatement &Inner : P.Body) {
      P.Arrays |= Inner.Arrays;
      P.BodyCounters |= Inner.TickCounters;
    }
    P.TickCounters = (P.BodyCounters & ~(1u << Depth)) |
                     Pool.countersOf(S.Chance) |
                     (S.Trips ? Pool.countersOf(*S.Trips) : 0);
    if (S.Address) {
      ExpressionPool::Affine Parts = Pool.split(*S.Address);
      for (auto [Counter, Stride] : enumerate(Parts.Strides))
        if (Stride)
          P.Terms.push_back({unsigned(Counter), Stride});
      sort(P.Terms, [](auto &A, auto &B) {
        return std::pair(std::abs(A.Stride), A.Depth) >
               std::pair(std::abs(B.Stride), B.Depth);
      });
      std::optional<int64_t> Base = Pool.constantOf(P.Rest = Parts.Rest);
      P.Arrays = Base ? arrayBit(*Base) : UINT64_MAX;
    }
    Result.push_back(std::move(P));
  }
  return Result;
}

ReuseFinder::ReuseFinder(Model &Function, uint32_t LineSize)
    : Body(prepare(Function.Body, Function.Pool, 0)), Values(Function.Pool),
      LineSize(LineSize) {
  constexpr uint64_t MaxSetUp = 20000000;
  WorkLimit = MaxSetUp;
  for (PreparedStatement &S : Body)
    fixTicks(S);
}

double ReuseFinder::averageLines(const PreparedStatement &Access) {
  int64_t Spacing = LineSize;
  for (const PreparedStatement::Term &T : Access.Terms)
    Spacing = std::gcd(Spacing, T.Stride);
  int64_t First = Values(Access.Rest).Low & (Spacing - 1);
  int64_t Straddling = (First + int64_t(Access.Source->Size) - 1) / Spacing;
  TicksVary |= Straddling && Spacing != LineSize;
  return 1 + double(Straddling * Spacing) / LineSize;
}

void ReuseFinder::fixTicks(PreparedStatement &S) {
  if (S.Source->Ticks)
    S.Lines = *S.Source->Ticks;
  else if (S.Source->Address)
    S.Lines = averageLines(S);
  for (PreparedStatement &Inner : S.Body)
    fixTicks(Inner);
  if (!S.TickCounters)
    S.Ticks = ticksOf(S);
}

double ReuseFinder::chanceOf(const PreparedStatement &S) {
  return std::clamp(double(Values(S.Source->Chance).High) / Statement::Certain,
                    0.0, 1.0);
}

int64_t ReuseFinder::tripsOf(const PreparedStatement &Loop) {
  return std::max<int64_t>(Values(*Loop.Source->Trips).High, 0);
}

double ReuseFinder::ticksOf(const PreparedStatement &S) {
  ++Values.Work;
  if (S.Ticks)
    return *S.Ticks;
  double Chance = chanceOf(S);
  return S.Source->Trips && Chance > 0 ? Chance * ticksOf(S, 0, tripsOf(S))
                                       : Chance * S.Lines;
}

double ReuseFinder::ticksOfIteration(const PreparedStatement &Loop,
                                     int64_t Iteration) {
  Values.setCounter(Loop.Depth, {Iteration, Iteration});
  double Sum = 0;
  for (const PreparedStatement &S : Loop.Body)
    Sum += ticksOf(S);
  return Sum;
}

double ReuseFinder::ticksOf(const PreparedStatement &Loop, int64_t Begin,
                            int64_t End) {
  if (Begin >= End || isExhausted())
    return 0;
  auto At = [&](int64_t Iteration) {
    return ticksOfIteration(Loop, Iteration);
  };
  if (!(Loop.BodyCounters >> Loop.Depth & 1))
    return double(End - Begin) * At(Begin);
  double Sum = 0;
  if (End - Begin <= 5) {
    while (Begin != End)
      Sum += At(Begin++);
    return Sum;
  }
  // The first and last iterations often differ from the rest, so they are
  // counted alone. The rest, made odd in number, are taken to lie on the
  // parabola through their first, middle and last. That is exact for up to two
  // triangular loops inside.
  Sum = At(Begin++);
  Sum += At(--End);
  if ((End - Begin) % 2 == 0)
    Sum += At(--End);
  int64_t Reach = (End - Begin) / 2;
  double Middle = At(Begin + Reach),
         Curve = At(Begin) + At(End - 1) - 2 * Middle;
  double Count = double(End - Begin), Half = double(Reach);
  return Sum +
         std::max(0.0, Count * (Middle + Curve * (Half + 1) / (6 * Half)));
}

/// Whether the terms can sum to between \p Low and \p High. When in doubt,
/// it says that they can.
bool ReuseFinder::canReach(ArrayRef<PreparedStatement::Term> Terms,
                           __int128 Low, __int128 High) {
  ++Values.Work;
  if (Terms.empty())
    return Low <= 0 && High >= 0;
  auto [Depth, Stride] = Terms.consume_front();
  Range Own = Values.counter(Depth);
  if (Own.isPoint())
    return canReach(Terms, Low - __int128(Stride) * Own.Low,
                    High - __int128(Stride) * Own.Low);
  if (Stride < 0) {
    Stride = -Stride;
    Own = {-Own.High, -Own.Low};
  }
  __int128 Least = Low, Most = High;
  for (const PreparedStatement::Term &T : Terms) {
    __int128 A = __int128(T.Stride) * Values.counter(T.Depth).Low;
    __int128 B = __int128(T.Stride) * Values.counter(T.Depth).High;
    Least -= std::max(A, B);
    Most -= std::min(A, B);
  }
  auto Narrow = [](__int128 Value) -> int64_t {
    return std::clamp<__int128>(Value, -ExpressionPool::Limit,
                                ExpressionPool::Limit);
  };
  int64_t First = std::max(Own.Low, divideCeilSigned(Narrow(Least), Stride));
  int64_t Last = std::min(Own.High, divideFloorSigned(Narrow(Most), Stride));
  constexpr int64_t MaxCandidates = 16;
  for (int64_t Value = First; Value <= Last; ++Value)
    if (Value - First == MaxCandidates || isExhausted() ||
        canReach(Terms, Low - __int128(Stride) * Value,
                 High - __int128(Stride) * Value))
      return true;
  return false;
}

bool ReuseFinder::mayTouch(const PreparedStatement &S) {
  ++Values.Work;
  if (!(S.Arrays & Array))
    return false;
  if (S.Source->Trips) {
    int64_t Trips = chanceOf(S) > 0 ? tripsOf(S) : 0;
    return Trips && mayTouch(S, {0, Trips - 1});
  }
  Range Rest = Values(S.Rest);
  return canReach(S.Terms, __int128(Line) - (S.Source->Size - 1) - Rest.High,
                  __int128(Line) + (LineSize - 1) - Rest.Low) &&
         chanceOf(S) > 0;
}

bool ReuseFinder::mayTouch(const PreparedStatement &Loop, Range Iterations) {
  Values.setCounter(Loop.Depth, Iterations);
  return any_of(Loop.Body, [&](const auto &S) { return mayTouch(S); });
}

std::optional<int64_t>
ReuseFinder::firstCandidate(const PreparedStatement &Loop, Range Iterations) {
  auto [Low, High] = Iterations;
  if (Low > High || isExhausted() || !mayTouch(Loop, Iterations))
    return std::nullopt;
  if (Low == High)
    return Low;
  int64_t Middle = Low + (High - Low) / 2;
  std::optional<int64_t> Early = firstCandidate(Loop, {Low, Middle});
  return Early ? Early : firstCandidate(Loop, {Middle + 1, High});
}

bool ReuseFinder::advance(ArrayRef<PreparedStatement> Statements) {
  for (const PreparedStatement &S : Statements) {
    if (!mayTouch(S) || Dice.fraction() >= chanceOf(S)) {
      Elapsed += ticksOf(S);
    } else if (!S.Source->Trips || advance(S, 0)) {
      Touch.push_back(&S);
      return true;
    }
  }
  return false;
}

bool ReuseFinder::advance(const PreparedStatement &Loop, int64_t From) {
  for (int64_t Trips = tripsOf(Loop); From < Trips && !isExhausted();) {
    int64_t Next =
        mayTouch(Loop, {From, From})
            ? From
            : firstCandidate(Loop, {From + 1, Trips - 1}).value_or(Trips);
    Elapsed += ticksOf(Loop, From, Next);
    Values.setCounter(Loop.Depth, {Next, Next});
    if (Next != Trips && advance(Loop.Body))
      return true;
    From = Next + 1;
  }
  return false;
}

uint64_t ReuseFinder::findInterval(ArrayRef<const PreparedStatement *> Path,
                                   int64_t LineAddress) {
  Line = LineAddress;
  Array = arrayBit(Line);
  Elapsed = 1;
  std::array<Range, MaxLoopDepth> Start;
  for (unsigned Depth = 0; Depth + 1 < Path.size(); ++Depth)
    Start[Depth] = Values.counter(Depth);

  Touch.clear();
  Place = {};
  bool Found = false;
  size_t Level = Path.size();
  while (!Found && Level) {
    const PreparedStatement *Loop = --Level ? Path[Level - 1] : nullptr;
    ArrayRef<PreparedStatement> Siblings = Loop ? Loop->Body : Body;
    Found = advance(Siblings.drop_front(Path[Level] - Siblings.begin() + 1)) ||
            (Loop && advance(*Loop, Start[Level - 1].Low + 1));
    if (Found && Loop)
      Place = {Loop->Source,
               Values.counter(Level - 1).Low - Start[Level - 1].Low};
  }
  size_t First = Level;
  while (First + 1 < std::min(Path.size(), Level + Touch.size()) &&
         Values.counter(First).Low == 0)
    ++First;
  for (unsigned Depth = 0; Depth + 1 < Path.size(); ++Depth)
    Values.setCounter(Depth, Start[Depth]);
  Place.Holder = Found ? Touch.back()->Source : nullptr;
  for (; Level != First && Start[Level].Low + 1 == tripsOf(*Path[Level]);
       ++Level)
    ++Place.Adjacent;
  // When ticks are only averages, true intervals scatter around this estimate,
  // short ones the most. A lease that falls just short of an interval gains
  // nothing, so the estimate is lengthened.
  if (TicksVary)
    Elapsed += 1 + Elapsed / 50 + std::min(Elapsed / 4, 200.0);
  return Found ? std::llround(std::min(Elapsed, 0x1p60)) : NeverReused;
}
