//===- Sampler.cpp - A profile from a model -------------------------------===//
//
// Static sampling (Ding et al., "CARL: Compiler Assigned Reference Leasing",
// section 5.4), by strata. A loop's first and last iterations, where reuse
// differs most, stand for themselves; the others are cut into equal parts, each
// with a random sample. Where an address creeps along a line, a sample is
// enough iterations to cross it, so that each position in the line has its true
// share.
//
//===----------------------------------------------------------------------===//

#include "ReuseFinder.h"
#include "carl/Format/ProfileFormat.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// For one function, in the evaluator's steps of a few nanoseconds.
static constexpr uint64_t MaxWork = 300000000;
static constexpr uint64_t MaxSamples = 150000, MaxSamplesPerSite = 12000;

namespace {

struct Sample {
  uint32_t Site;
  uint32_t Scope;
  uint64_t Interval;
  double Time;
  double Weight;
};

class FunctionSampler {
public:
  FunctionSampler(Model &Function, uint32_t LineSize, std::vector<Sample> &Out)
      : Finder(Function, LineSize), LineSize(LineSize), Samples(Out) {}

  /// Returns the function's ticks.
  double run(double Start, std::vector<uint32_t> &Abandoned);

private:
  using Path = SmallVector<const PreparedStatement *, 4>;

  void collect(ArrayRef<PreparedStatement> Statements, Path &Current);
  int64_t runLength(unsigned Depth) const;
  void visit(unsigned Depth, double Time, double Weight, double Quota);
  void visitLoop(unsigned Depth, double Time, double Weight, double Quota);

  ReuseFinder Finder;
  uint32_t LineSize;
  std::vector<Sample> &Samples;
  Random Dice{2};
  std::vector<std::pair<Path, uint32_t>> Accesses;
  uint32_t Scope = 0;
  ArrayRef<const PreparedStatement *> Target;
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

/// The iterations in a sample of the loop at \p Depth. Only the innermost loop
/// that creeps has more than one.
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
  // Epochs are coarse, so only the outer statements count towards them.
  if (Depth < 2 && S.Source->Trips)
    for (const PreparedStatement *Before =
             Depth ? Target[Depth - 1]->Body.data() : Finder.body().data();
         Before != &S; ++Before)
      Time += Finder.ticksOf(*Before);
  if (S.Source->Trips)
    return visitLoop(Depth, Time, Weight, Quota);
  int64_t Address = Finder.Values(*S.Source->Address).Low;
  for (int64_t Line = Address & -int64_t(LineSize);
       Line < Address + int64_t(S.Source->Size); Line += LineSize)
    Samples.push_back({S.Source->Site, Scope, Finder.findInterval(Target, Line),
                       Time, Weight});
}

void FunctionSampler::visitLoop(unsigned Depth, double Time, double Weight,
                                double Quota) {
  const PreparedStatement &Loop = *Target[Depth];
  // The least that the loops inside need; an outer loop takes most of the rest.
  double Inner = 1;
  for (unsigned Below = Depth + 1; Below + 1 < Target.size(); ++Below)
    Inner *= double(runLength(Below) + 3);
  int64_t Trips = Finder.tripsOf(Loop), Run = runLength(Depth);
  double Points = std::max(Quota / Inner, double(Run + 2));
  auto At = [&](int64_t Iteration, double Share) {
    double Start = Depth < 2 ? Finder.ticksOf(Loop, 0, Iteration) : 0;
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
    auto Offset = int64_t(Dice.fraction() * double(Length - Run + 1));
    for (int64_t Step = 0; Step != Run; ++Step)
      At(Begin + Offset + Step, double(Length) / double(Run));
  }
}

double FunctionSampler::run(double Start, std::vector<uint32_t> &Abandoned) {
  double Ticks = 0;
  for (const PreparedStatement &S : Finder.body())
    Ticks += Finder.ticksOf(S);
  bool IsHopeless = Finder.isExhausted() || Ticks > 0x1p52;
  Path Current;
  collect(Finder.body(), Current);

  for (auto [Index, Access] : enumerate(Accesses)) {
    Target = Access.first;
    Scope = Access.second;
    uint64_t Share = (MaxWork - std::min(MaxWork, Finder.Values.Work)) /
                     (Accesses.size() - Index);
    size_t Before = Samples.size();
    // A small trial tells how many samples the site's share of work affords.
    auto Try = [&](double Quota) {
      Samples.resize(Before);
      uint64_t Work = Finder.Values.Work;
      Finder.WorkLimit = Work + 2 * Share;
      if (!IsHopeless)
        visit(0, Start, 1, Quota);
      return double(Finder.Values.Work - Work);
    };
    double Work = Try(64);
    std::vector<Sample> Trial(Samples.begin() + Before, Samples.end());
    if (IsHopeless || Finder.isExhausted()) {
      Samples.resize(Before);
      Abandoned.push_back(Target.back()->Source->Site);
      continue;
    }
    double Quota =
        std::min({double(MaxSamplesPerSite),
                  double(MaxSamples) / double(Accesses.size()),
                  double(Trial.size()) * double(Share) / (Work + 1) / 2});
    if (Quota <= double(Trial.size()))
      continue;
    Try(Quota);
    if (Finder.isExhausted()) {
      Samples.resize(Before);
      append_range(Samples, Trial);
    }
  }
  return IsHopeless ? 0 : Ticks;
}

Expected<StaticProfile> carl::estimateProfile(MutableArrayRef<Model> Functions,
                                              Catalog Program,
                                              uint32_t LineSize) {
  StaticProfile Result;
  std::vector<Sample> Samples;
  double Ticks = 0;
  for (Model &Function : Functions)
    Ticks += FunctionSampler(Function, LineSize, Samples)
                 .run(Ticks, Result.Abandoned);

  Profile &P = Result.Estimate;
  P.LineSize = LineSize;
  P.IsStatic = true;
  P.Sites.resize(Program.Sites.size());
  P.Program = std::move(Program);
  // What rounding takes from one sample goes to the next of the same interval.
  std::map<std::pair<uint32_t, uint64_t>, double> Owed;
  for (const Sample &S : Samples) {
    double &Weight = Owed[{S.Site, S.Interval}] += std::min(S.Weight, 0x1p52);
    double Count = std::max(std::round(Weight), 0.0);
    Weight -= Count;
    auto Epoch = uint32_t(std::min(
        S.Time / std::max(Ticks, 1.0) * CarlNumEpochs, CarlNumEpochs - 1.0));
    P.Sites[S.Site].Cells.push_back(
        {S.Interval, uint64_t(Count), 0, S.Scope, Epoch});
  }
  if (Error E = normalize(P))
    return E;
  return Result;
}
