//===- Sampler.cpp - A profile from a model -------------------------------===//
//
// A profile counts the reuse intervals of each site. Here it is estimated from
// a model of the loops, without running them. ReuseFinder can work out the
// interval of any one access, but a nest may have billions of accesses. So only
// some iterations are sampled, and each gets a weight: the number of iterations
// that it stands for. This is static sampling (Ding et al., "CARL: Compiler
// Assigned Reference Leasing", section 5.4), with the iterations chosen as
// follows.
//
// A loop's first and last iterations, where reuse differs most, stand only for
// themselves. The others are cut into strata of equal length, and each stratum
// is sampled at a random place. If the address moves by less than a line in
// each iteration, the interval depends on the position in the line. The sample
// is then a run: one iteration for each position in the line. These are spread
// evenly over the stratum. Consecutive ones would do for a rectangular nest,
// but in a triangular one they would all have short inner loops, or all long.
//
// Take `for (I = 0; I < 1002; ++I) A[I] = 0`, with 4 elements to a line and a
// quota of 10 samples. Iterations 0 and 1001 get the weight 1. The 1,000
// between make two strata, each with a run of 4 iterations of weight 125. In
// any such run, three accesses are reused at once and the one at the line's end
// never. With the two ends, that gives 751 intervals of 1 and 251 accesses with
// no reuse, which are the true counts.
//
// In a nest, each chosen iteration of a loop samples the loop inside it in the
// same way, and the weights multiply. A loop whose quota covers all of its
// iterations is not sampled but enumerated.
//
//===----------------------------------------------------------------------===//

#include "ReuseFinder.h"
#include "carl/Format/ProfileFormat.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {

class FunctionSampler {
public:
  FunctionSampler(Model &Function, uint32_t LineSize,
                  const SamplingChoices &Choices)
      : Finder(Function, LineSize), LineSize(LineSize), Choices(Choices),
        Dice(Choices.Seed) {}

  SampledRun run(const SamplingLimits &Limits);

private:
  using Path = SmallVector<const PreparedStatement *, 4>;

  void collect(ArrayRef<PreparedStatement> Statements, Path &Current);
  int64_t runLength(unsigned Depth) const;
  void visit(unsigned Depth, double Time, double Weight, double Quota);
  void visitAccess(double Time, double Weight);
  void visitLoop(unsigned Depth, double Time, double Weight, double Quota);

  ReuseFinder Finder;
  uint32_t LineSize;
  const SamplingChoices &Choices;
  std::vector<Sample> Samples;
  Random Dice;
  std::vector<std::pair<Path, uint32_t>> Accesses;
  uint32_t Scope = 0;
  /// The access being sampled comes last, after the loops around it.
  ArrayRef<const PreparedStatement *> Target;
  /// Of the outermost of those.
  double NestStart = 0, NestTicks = 1, StepStart = 0, StepTicks = 1;
};

} // namespace

void FunctionSampler::collect(ArrayRef<PreparedStatement> Statements,
                              Path &Current) {
  for (const PreparedStatement &S : Statements) {
    Current.push_back(&S);
    if (S.Source->Scope)
      Scope = S.Source->Scope;
    if (S.Source->Address)
      Accesses.emplace_back(Current, Scope);
    collect(S.Body, Current);
    Current.pop_back();
  }
}

/// The length of a run in the loop at \p Depth. It is 1, except in the
/// innermost of the loops that move the address by less than a line.
int64_t FunctionSampler::runLength(unsigned Depth) const {
  std::pair<unsigned, int64_t> Innermost = {0, 1};
  for (auto [Counter, Stride] : Target.back()->Terms)
    if (std::abs(Stride) < LineSize)
      Innermost = std::max(Innermost, {Counter, LineSize / std::abs(Stride)});
  return Innermost.first == Depth ? std::min<int64_t>(Innermost.second, 64) : 1;
}

/// Samples the target within the statement of its path at \p Depth, about
/// \p Quota times. \p Time is when the statements around that one begin.
void FunctionSampler::visit(unsigned Depth, double Time, double Weight,
                            double Quota) {
  const PreparedStatement &S = *Target[Depth];
  Weight *= Finder.chanceOf(S);
  if (Weight == 0 || Finder.isExhausted())
    return;
  // Time only decides a sample's epoch, so the two outer loops are precise
  // enough.
  if (Depth < 2 && S.Source->Trips)
    for (const PreparedStatement *Before =
             Depth ? Target[Depth - 1]->Body.data() : Finder.body().data();
         Before != &S; ++Before)
      Time += Finder.ticksOf(*Before);
  if (!Depth) {
    NestStart = Time;
    NestTicks = std::max(Finder.ticksOf(S), 1.0);
  }
  if (S.Source->Trips)
    return visitLoop(Depth, Time, Weight, Quota);
  visitAccess(Time, Weight);
}

void FunctionSampler::visitAccess(double Time, double Weight) {
  const Statement &Access = *Target.back()->Source;
  const Statement *Loop =
      Target.size() > 1 ? Target.end()[-2]->Source : nullptr;
  auto Add = [&](uint64_t Interval, const ReusePlace &Place, double Touches) {
    Samples.push_back({Access.Site, Scope, Interval, Place, Time,
                       (Time - NestStart) / NestTicks,
                       (Time - StepStart) / StepTicks, Weight * Touches});
  };
  // Fixed ticks above 1 stand for the touches that straddling adds, which are
  // soon repeated. They replace such a touch if this access has one.
  double Extra = Access.Ticks.value_or(1) - 1;
  int64_t Address = Finder.Values(*Access.Address).Low;
  int64_t First = Address & -int64_t(LineSize),
          End = Address + int64_t(Access.Size);
  bool MayReplace = Extra > 0 && End > First + LineSize;
  for (int64_t Line = First; Line < End; Line += LineSize) {
    uint64_t Interval = Finder.findInterval(Target, Line);
    const ReusePlace &Place = Finder.Place;
    if (MayReplace && Loop && Place.Carrier == Loop && Place.Distance <= 1)
      MayReplace = false;
    else
      Add(Interval, Place, 1);
  }
  if (Extra > 0)
    Add(1, {Loop, 0, &Access}, Extra);
}

void FunctionSampler::visitLoop(unsigned Depth, double Time, double Weight,
                                double Quota) {
  const PreparedStatement &Loop = *Target[Depth];
  // Each loop inside needs a few samples for every iteration chosen here: a run
  // and its ends. This loop chooses as many as the quota then allows.
  double Inner = 1;
  for (unsigned Below = Depth + 1; Below + 1 < Target.size(); ++Below)
    Inner *= double(runLength(Below) + 3);
  int64_t Trips = Finder.tripsOf(Loop), Run = runLength(Depth);
  double Points = std::max(Quota / Inner, double(Run + 2));
  auto At = [&](int64_t Iteration, double Share) {
    double Start = Depth < 2 ? Finder.ticksOf(Loop, 0, Iteration) : 0;
    if (!Depth) {
      StepStart = Time + Start;
      StepTicks = std::max(Finder.ticksOf(Loop, Iteration, Iteration + 1), 1.0);
    }
    Finder.Values.setCounter(Depth, {Iteration, Iteration});
    visit(Depth + 1, Time + Start, Weight * Share,
          Quota / std::min(Points, double(Trips)));
  };
  if (double(Trips) <= Points) {
    for (int64_t Iteration = 0; Iteration != Trips; ++Iteration)
      At(Iteration, 1);
    return;
  }
  At(0, 1);
  At(Trips - 1, 1);
  auto Strata = int64_t(Points - 2) / Run;
  for (int64_t Stratum = 0; Stratum != Strata; ++Stratum) {
    int64_t Begin = 1 + __int128(Trips - 2) * Stratum / Strata;
    int64_t Length = 1 + __int128(Trips - 2) * (Stratum + 1) / Strata - Begin;
    double Shift = !Depth && Choices.Shift ? *Choices.Shift : Dice.fraction();
    for (int64_t Step = 0; Step != Run; ++Step) {
      // This sample stands for the iterations Step, Step + Run and so on of the
      // stratum, and is any one of them with equal chance.
      int64_t Count = divideCeilSigned(Length - Step, Run);
      double Place = std::fmod(Shift + double(Step) / double(Run), 1);
      At(Begin + Step + Run * int64_t(Place * double(Count)), double(Count));
    }
  }
}

SampledRun FunctionSampler::run(const SamplingLimits &Limits) {
  std::vector<uint32_t> Abandoned;
  double Ticks = 0;
  for (const PreparedStatement &S : Finder.body())
    Ticks += Finder.ticksOf(S);
  bool IsHopeless = Finder.isExhausted() || Ticks > 0x1p52;
  Path Current;
  collect(Finder.body(), Current);

  std::vector<double> Priorities;
  for (const Path &Access : make_first_range(Accesses))
    Priorities.push_back(
        Choices.Priority ? Choices.Priority(Access.back()->Source->Site) : 1);
  double All = sum_of(Priorities), Left = All;
  for (auto [Access, Priority] : zip_equal(Accesses, Priorities)) {
    Target = Access.first;
    Scope = Access.second;
    auto Share = uint64_t(
        double(Limits.Work - std::min(Limits.Work, Finder.Values.Work)) *
        Priority / std::max(Left, Priority));
    Left -= Priority;
    size_t Before = Samples.size();
    // A small trial tells how many samples the site's share of work affords.
    auto Try = [&](double Quota) {
      Samples.resize(Before);
      uint64_t Work = Finder.Values.Work;
      Finder.WorkLimit = Work + 2 * Share;
      if (!IsHopeless)
        visit(0, 0, 1, Quota);
      return double(Finder.Values.Work - Work);
    };
    double Work = Try(64);
    std::vector<Sample> Trial(Samples.begin() + Before, Samples.end());
    if (IsHopeless || Finder.isExhausted()) {
      Samples.resize(Before);
      Abandoned.push_back(Target.back()->Source->Site);
      continue;
    }
    double Quota = std::min(
        {double(Limits.SamplesPerSite), double(Limits.Samples) * Priority / All,
         double(Trial.size()) * double(Share) / (Work + 1) / 2});
    if (Quota <= double(Trial.size()))
      continue;
    Try(Quota);
    if (Finder.isExhausted()) {
      Samples.resize(Before);
      append_range(Samples, Trial);
    }
  }
  return {std::move(Samples), std::move(Abandoned), IsHopeless ? 0 : Ticks};
}

SampledRun carl::sampleModel(Model &Function, uint32_t LineSize,
                             const SamplingLimits &Limits,
                             const SamplingChoices &Choices) {
  return FunctionSampler(Function, LineSize, Choices).run(Limits);
}

Expected<StaticProfile> carl::estimateProfile(MutableArrayRef<Model> Functions,
                                              Catalog Program,
                                              uint32_t LineSize) {
  StaticProfile Result;
  std::vector<Sample> Samples;
  double Ticks = 0;
  for (Model &Function : Functions) {
    SampledRun Run = sampleModel(Function, LineSize);
    for (Sample &S : Run.Samples)
      S.Time += Ticks;
    append_range(Samples, Run.Samples);
    append_range(Result.Abandoned, Run.Abandoned);
    Ticks += Run.Ticks;
  }

  Profile &P = Result.Estimate;
  P.LineSize = LineSize;
  P.IsStatic = true;
  P.Sites.resize(Program.Sites.size());
  P.Program = std::move(Program);
  // Weights are fractions and counts are whole. Each rounding error is carried
  // to the next sample of the same site and interval, so that the sums hold.
  std::map<std::pair<uint32_t, uint64_t>, double> Owed;
  for (const Sample &S : Samples) {
    double &Weight = Owed[{S.Site, S.Interval}] += std::min(S.Weight, 0x1p52);
    double Count = std::max(std::round(Weight), 0.0);
    Weight -= Count;
    auto Epoch = uint32_t(std::min(
        S.Time / std::max(Ticks, 1.0) * CarlNumEpochs, CarlNumEpochs - 1.0));
    P.Sites[S.Site].Cells.append(
        {S.Interval, uint64_t(Count), 0, S.Scope, Epoch});
  }
  if (Error E = normalize(P))
    return E;
  return Result;
}
