//===- Trials.cpp - The sizes at which a model is sampled -----------------===//
//
// Formulas are fitted to trials of the model, so the trials must have sizes
// that a program might really have. If a row's length were less than its number
// of columns, rows would overlap and show reuse that never happens. So each
// size is first given a role, by what changes in the model when it is raised.
//
//   for (I = Low; I < M; ++I)       M and N are extents, and Low is a start.
//     for (J = 0; J < N; ++J)       Lda is the length of a row.
//       if (Mode == 2)              Mode is a switch, and Inc an increment.
//         Y[I] += A[I * Lda + J] * X[J * Inc];
//
// Extents grow from trial to trial, each with a random factor of its own so
// that the fit can tell them apart.
//
// No smooth formula holds for all sizes. An increment decides whether
// neighbours share a line, and a short inner loop leaves several rows in one.
// So the sizes are divided into variants, each with trials of its own: by the
// range of each increment, and by which extents of inner loops are short.
//
//===----------------------------------------------------------------------===//

#include "Trials.h"
#include "carl/Support/Random.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// For the first variant, which is the usual case, and for each other.
static constexpr unsigned MainTrials = 24, OtherTrials = 12;
/// An extent below this is short.
static constexpr uint32_t Long = 24;
static constexpr double Shortest = 3, MostScale = 600;
/// The scale goes higher if a loop would otherwise have fewer trips than this.
static constexpr double EnoughTrips = 75;

namespace {

enum class Role : uint8_t {
  /// Loops run longer as it grows.
  Extent,
  /// Some run longer and others shorter, or it only moves addresses.
  Position,
  /// Loops run shorter as it grows.
  Start,
  /// A stride of addresses that other loops move by less than a line.
  RowLength,
  /// Any other stride.
  Increment,
  /// It only decides branches.
  Switch
};

struct Effects {
  bool Lengthens = false, Shortens = false, Moves = false;
  bool Strides = false, StridesAlone = false;
  /// It lengthens a loop that is within another.
  bool IsInner = false;
  /// How many other sizes give a stride to a deeper loop of the same address.
  unsigned RowsInside = 0;

  Role role() const {
    if (Lengthens)
      return Shortens ? Role::Position : Role::Extent;
    if (Strides)
      return StridesAlone ? Role::Increment : Role::RowLength;
    if (Shortens)
      return Role::Start;
    return Moves ? Role::Position : Role::Switch;
  }
};

/// Compares a model at two values of one size.
class Prober {
public:
  Prober(const Model &Function, uint32_t LineSize)
      : Function(Function), LineSize(LineSize) {}

  Effects probe(unsigned Size);
  unsigned Depth = 0;
  /// The most that a size must grow to add one trip to a loop.
  double Step = 1;

private:
  static constexpr int32_t LowSize = 512, HighSize = 1024;

  void compare(ArrayRef<Statement> Before, ArrayRef<Statement> After,
               unsigned Level, Effects &Result);
  void compareAddresses(Expression Before, Expression After, Effects &Result);

  const Model &Function;
  int64_t LineSize;
  Model Low, High;
};

} // namespace

static void makeCertain(std::vector<Statement> &Body, Expression Certain) {
  for (Statement &S : Body) {
    S.Chance = Certain;
    makeCertain(S.Body, Certain);
  }
}

Effects Prober::probe(unsigned Size) {
  // So that binding drops no statement, and the two models match.
  Model Whole = Function;
  makeCertain(Whole.Body, Whole.Pool.constant(Statement::Certain));
  std::vector<int32_t> Sizes(Function.NumSizes, (LowSize + HighSize) / 2);
  Sizes[Size] = LowSize;
  Low = Whole.bind(Sizes);
  Sizes[Size] = HighSize;
  High = Whole.bind(Sizes);
  Effects Result;
  compare(Low.Body, High.Body, 0, Result);
  return Result;
}

void Prober::compareAddresses(Expression Before, Expression After,
                              Effects &Result) {
  ExpressionPool::Affine A = Low.Pool.split(Before), B = High.Pool.split(After);
  Result.Moves |= Low.Pool.constantOf(A.Rest) != High.Pool.constantOf(B.Rest);
  bool Strides = false, HasShortStride = false;
  unsigned Rows = 0;
  for (auto [First, Second] : zip_equal(A.Strides, B.Strides)) {
    HasShortStride |= First && std::abs(First) <= 4 * LineSize;
    Rows += Strides && First == Second && std::abs(First) > 4 * LineSize;
    Strides |= First != Second;
  }
  Result.Strides |= Strides;
  Result.StridesAlone |= Strides && !HasShortStride;
  Result.RowsInside = std::max(Result.RowsInside, Rows);
}

void Prober::compare(ArrayRef<Statement> Before, ArrayRef<Statement> After,
                     unsigned Level, Effects &Result) {
  Depth = std::max(Depth, Level);
  for (auto [A, B] : zip_equal(Before, After)) {
    if (A.Address)
      compareAddresses(*A.Address, *B.Address, Result);
    if (!A.Trips)
      continue;
    int64_t First = Evaluator(Low.Pool)(*A.Trips).High;
    int64_t Second = Evaluator(High.Pool)(*B.Trips).High;
    Result.Lengthens |= Second > First;
    Result.IsInner |= Second > First && Level;
    if (Second > First)
      Step = std::max(Step, (HighSize - LowSize) / double(Second - First));
    Result.Shortens |= Second < First;
    compare(A.Body, B.Body, Level + 1, Result);
  }
}

/// Values that take the branches on a switch one way and the other.
static std::vector<int32_t> settingsOf(const ExpressionPool &Pool,
                                       unsigned Size) {
  std::vector<int32_t> Settings = {0, 1};
  for (const ExpressionPool::Node &N : Pool.nodes()) {
    if (N.Op != ExpressionPool::Equal || N.Sizes != 1u << Size)
      continue;
    for (Expression Side : {N.A, N.B})
      if (std::optional<int64_t> Value = Pool.constantOf(Side);
          Value && isInt<32>(*Value) && !is_contained(Settings, *Value))
        Settings.push_back(int32_t(*Value));
  }
  return Settings;
}

static std::vector<Variant> variantsByIncrement(ArrayRef<Effects> Sizes) {
  constexpr uint32_t Far = 8;
  std::vector<Variant> Variants(1);
  size_t Increments = count_if(
      Sizes, [](const Effects &E) { return E.role() == Role::Increment; });
  for (auto [Size, Effect] : enumerate(Sizes)) {
    if (Effect.role() != Role::Increment)
      continue;
    std::vector<Variant> Longer;
    auto Add = [&, Number = uint32_t(Size)](const Variant &V, uint32_t Least,
                                            uint32_t Most) {
      // With many increments, only all of 1 and all far apart are tried.
      if (Increments > 2 && !V.Guards.empty() && V.Guards[0].Least != Least)
        return;
      Longer.push_back(V);
      Longer.back().HasIncrement = true;
      Longer.back().Guards.push_back({Number, Least, Most});
    };
    for (const Variant &V : Variants) {
      Add(V, 1, 1);
      if (Increments == 1) {
        Add(V, 2, 2);
        Add(V, 3, Far - 1);
      }
      Add(V, Far, UINT32_MAX);
    }
    Variants = std::move(Longer);
  }
  return Variants;
}

/// Adds to \p Variants the cases of \p Base: all inner extents long, one of
/// them short if \p IsThorough, and any other.
static void addVariantsByExtent(const Variant &Base, ArrayRef<Effects> Sizes,
                                bool IsThorough,
                                std::vector<Variant> &Variants) {
  Variant AllLong = Base;
  for (auto [Size, Effect] : enumerate(Sizes))
    if (Effect.role() == Role::Extent && Effect.IsInner)
      AllLong.Guards.push_back({uint32_t(Size), Long, UINT32_MAX});
  Variants.push_back(AllLong);
  size_t Inner = AllLong.Guards.size() - Base.Guards.size();
  constexpr size_t MostThorough = 5;
  for (size_t I = 0;
       IsThorough && Inner > 1 && Inner <= MostThorough && I != Inner; ++I) {
    Variant::Guard &Own =
        Variants.emplace_back(AllLong).Guards[Base.Guards.size() + I];
    Own = {Own.Size, 0, Long - 1};
  }
  if (Inner)
    Variants.emplace_back(Base).IsRest = true;
}

static std::vector<int32_t> makeTrial(const Model &Function,
                                      ArrayRef<Effects> Effect,
                                      const Variant &Within, double Scale,
                                      Random &Dice) {
  constexpr double Spread = 2.2;
  auto Between = [&](double Least, double Most) {
    return int32_t(Least * std::pow(Most / Least, Dice.fraction()));
  };
  auto Pick = [&](size_t Count) {
    return int32_t(Dice.fraction() * double(Count));
  };
  std::vector<int32_t> Sizes(Effect.size());
  int32_t Longest = 1;
  for (auto [Number, Size] : enumerate(Sizes)) {
    Size = Between(Scale / Spread, Scale * Spread);
    Role Own = Effect[Number].role();
    if (Own == Role::Extent) {
      auto Guard = find_if(Within.Guards, [Number = Number](auto &G) {
        return G.Size == Number;
      });
      if (Guard != Within.Guards.end() && Guard->Most < Long)
        Size = Between(Shortest, Long);
      else if (Guard != Within.Guards.end() && uint32_t(Size) < Long)
        Size = Between(Long, Spread * Long);
      Longest = std::max(Longest, Size);
    } else if (Own == Role::Position) {
      Size = 1 + Size / 5;
    } else if (Own == Role::Start) {
      Size = 1 + Pick(2);
    } else if (Own == Role::Switch) {
      std::vector<int32_t> Settings = settingsOf(Function.Pool, Number);
      Settings.push_back(Size / 2);
      Size = Settings[Pick(Settings.size())];
    }
  }
  for (auto [Size, Own] : zip_equal(Sizes, Effect)) {
    if (Own.role() != Role::RowLength && Own.role() != Role::Increment)
      continue;
    Size = Longest + 2 + Pick(8);
    if (Own.RowsInside)
      Size *= Longest + 10;
  }
  for (auto [Size, Least, Most] : Within.Guards)
    if (Most != UINT32_MAX && Effect[Size].role() == Role::Increment)
      Sizes[Size] = int32_t(Least) + Pick(Most - Least + 1);
  return Sizes;
}

std::vector<Variant> carl::chooseTrials(const Model &Function,
                                        uint32_t LineSize) {
  Prober Probe(Function, LineSize);
  std::vector<Effects> Effect;
  for (unsigned Size = 0; Size != Function.NumSizes; ++Size)
    Effect.push_back(Probe.probe(Size));

  // A deep nest must not outgrow the model's arrays or its clock.
  double Most = std::min(std::max(MostScale, EnoughTrips * Probe.Step),
                         std::exp2(36.0 / std::max(Probe.Depth, 1u)) / 2);
  std::vector<Variant> Variants;
  for (const Variant &Base : variantsByIncrement(Effect))
    addVariantsByExtent(Base, Effect, !Base.HasIncrement, Variants);
  Random Dice(3);
  for (Variant &V : Variants) {
    unsigned Count = &V == Variants.data() ? MainTrials : OtherTrials;
    double Top = V.IsRest ? std::min<double>(Most, Long) : Most;
    double Least = std::min<double>(Long, Top / 3);
    for (unsigned Trial = 0; Trial != Count; ++Trial)
      V.Trials.push_back(makeTrial(
          Function, Effect, V,
          Least * std::pow(Top / Least, double(Trial) / (Count - 1)), Dice));
  }
  return Variants;
}
