//===- Planner.cpp - From a function's model to its plan ------------------===//
//
// Sampling a model takes tenths of a second, far too long for a running
// program. But all that it finds out about where lines are reused is the same
// for every size. So the compiler samples the model at many sizes (Trials.cpp),
// and sums up each site's reuse in formulas (Classes.cpp). These are in terms
// of how long each loop takes, which the program can find from the trip counts
// in a few hundred steps (Shape.cpp). The copies of an access in a vectorized
// loop count as one site throughout (Streams.cpp).
//
//===----------------------------------------------------------------------===//

#include "carl/LoopModel/Planner.h"
#include "Classes.h"
#include "Streams.h"
#include "Trials.h"
#include "scaled/Items.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// For all the trials of a function together.
static constexpr SamplingLimits Effort = {240000000, 600000, 192000};

namespace {

class Planner {
public:
  Planner(Model Function, const PlanOptions &Options)
      : Function(std::move(Function)), Options(Options),
        // Each site of a stream would take one of the hardware's dual leases.
        Joined(joinStreams(this->Function, Options.LineSize,
                           /*MayJoin=*/Options.Limits.DualLeases.value_or(0) ==
                               0)),
        Loops(this->Function) {}

  Expected<FunctionPlan> run();

private:
  /// By access.
  using Classes = std::vector<std::vector<ReuseClass>>;

  SampledRun sampleTrial(Model &Bound, const Measurements &Measured,
                         unsigned Trial, size_t NumTrials) const;
  Classes train(const Variant &Sizes, size_t NumTrials);
  unsigned partsOf(uint32_t Loop) const {
    const Shape::Loop &Nest = Loops.Loops[Loops.nestOf(Loop)];
    return Nest.IsUneven || Nest.HasPhases
               ? std::clamp<unsigned>(Options.Phases, 1, CarlMaxParts)
               : 1;
  }
  /// The longest lease up to \p Length that a slot and the hardware can hold.
  uint32_t roundDown(uint64_t Length) const;
  void encodeSite(size_t Access, ArrayRef<ReuseClass> Own);
  void encodeVariant(const Variant &Sizes, const Classes &Found);
  void fillHead();

  Model Function;
  const PlanOptions &Options;
  Streams Joined;
  Shape Loops;
  /// By access.
  std::vector<uint32_t> Slots;
  std::vector<uint32_t> Variants;
  size_t MostBins = 0;
};

} // namespace

SampledRun Planner::sampleTrial(Model &Bound, const Measurements &Measured,
                                unsigned Trial, size_t NumTrials) const {
  // Most sites of vectorized code are in remainders and seldom run. They get
  // few samples, but some, for at other sizes they run more.
  constexpr double LeastPriority = 0.05;
  DenseMap<uint32_t, double> Priorities;
  double All = sum_of(Measured.Ticks) + 1;
  for (auto [Access, Ticks] : zip_equal(Loops.Accesses, Measured.Ticks))
    Priorities[Access.Site] = (std::sqrt(Ticks / All) + LeastPriority) /
                              double(Joined.at(Access.Site).size());
  auto Priority = [&](uint32_t Site) { return Priorities.at(Site); };

  // A trial may afford only one iteration of an outermost loop. Multiples of
  // the golden ratio spread those of all the trials evenly over it.
  double Shift = std::fmod((Trial + 1) * numbers::phi, 1);
  SampledRun Run =
      sampleModel(Bound, Options.LineSize,
                  {Effort.Work / NumTrials, Effort.Samples / NumTrials,
                   Effort.SamplesPerSite / NumTrials},
                  {Trial + 1, Shift, Priority});
  // What is left of such a stream would have the wrong shares.
  DenseSet<uint32_t> Abandoned(from_range, Run.Abandoned);
  erase_if(Run.Samples,
           [&](const Sample &S) { return Abandoned.contains(S.Site); });
  return Run;
}

Planner::Classes Planner::train(const Variant &Sizes, size_t NumTrials) {
  std::map<uint32_t, SiteClasses> BySite;
  DenseSet<uint32_t> InPhases;
  for (const Shape::Access &Access : Loops.Accesses)
    if (Loops.Loops[Loops.nestOf(Access.Loop)].HasPhases)
      InPhases.insert(Access.Site);
  std::vector<Measurements> Trials;
  for (auto [Trial, Values] : enumerate(Sizes.Trials)) {
    Trials.push_back(Loops.measure(Values));
    Model Bound = Function.bind(Values);
    SampledRun Run = sampleTrial(Bound, Trials.back(), Trial, NumTrials);
    for (Sample &S : Run.Samples) {
      if (InPhases.contains(S.Site))
        S.Progress = S.StepProgress;
      BySite[S.Site].add(S, Trial, Loops);
    }
  }

  // With fewer trials than this, a formula would be a guess.
  constexpr size_t LeastTrials = 2;
  Classes Found(Loops.Accesses.size());
  for (auto [Index, Access] : enumerate(Loops.Accesses)) {
    const SiteClasses &Site = BySite[Access.Site];
    if (Site.Totals.size() < LeastTrials)
      continue;
    Found[Index] = Site.fit(Loops, Access.Loop, partsOf(Access.Loop), Trials);
  }
  return Found;
}

uint32_t Planner::roundDown(uint64_t Length) const {
  Length =
      std::min<uint64_t>({Length, Options.Limits.maxLease(), LongestLease});
  unsigned Shift = std::max(bit_width(Length) - CARL_SLOT_STEP_BITS - 1, 0);
  return Length >> Shift << Shift;
}

void Planner::encodeSite(size_t Access, ArrayRef<ReuseClass> Own) {
  FixedLease Fixed;
  ArrayRef<uint32_t> Sites = Joined.at(Loops.Accesses[Access].Site);
  for (FixedLease Each : map_range(Sites, Options.FixedOf)) {
    Fixed.Length = std::max(Fixed.Length, Each.Length);
    Fixed.Cost += Each.Cost / double(Sites.size());
  }
  append_values(
      Variants, Slots[Access], roundDown(Fixed.Length),
      uint32_t(std::min<double>(std::round(Fixed.Cost), LongestLease)),
      uint32_t(Own.size()));
  for (const ReuseClass &Class : Own)
    Class.Share.encode(Variants);
  auto Units = [](double Value, int Bits) {
    return uint32_t(std::round(std::ldexp(Value, Bits)));
  };
  for (const ReuseClass &Class : Own) {
    Class.Interval.encode(Variants);
    Variants.push_back(Class.Bins.size());
    for (const ReuseClass::Bin &B : Class.Bins)
      append_values(Variants,
                    B.Part | Units(B.Share, CarlShareBits) << CarlPartBits,
                    Units(B.Mean, CarlRatioBits), Units(B.Most, CarlRatioBits));
  }
}

void Planner::encodeVariant(const Variant &Sizes, const Classes &Found) {
  size_t Start = Variants.size();
  append_values(Variants, 0u, uint32_t(Sizes.Guards.size()));
  for (auto [Size, Least, Most] : Sizes.Guards)
    append_values(Variants, Size, Least, Most);

  std::map<uint32_t, std::vector<size_t>> ByNest;
  for (auto [Index, Access] : enumerate(Loops.Accesses))
    ByNest[Loops.nestOf(Access.Loop)].push_back(Index);
  Variants.push_back(ByNest.size());
  for (const auto &[Nest, Accesses] : reverse(ByNest)) {
    append_values(Variants, uint32_t(Accesses.front()), partsOf(Nest),
                  uint32_t(Accesses.size()));
    // Each site has one bin more, for its least lease.
    size_t Bins = Accesses.size();
    for (size_t Access : Accesses) {
      encodeSite(Access, Found[Access]);
      for (const ReuseClass &Class : Found[Access])
        Bins += Class.Bins.size();
    }
    MostBins = std::max(MostBins, Bins);
    Loops.Head.NumItems =
        std::max<uint32_t>(Loops.Head.NumItems, Accesses.size());
  }
  Variants[Start] = Variants.size() - Start;
  ++Loops.Head.NumVariants;
}

void Planner::fillHead() {
  CarlPlan &Head = Loops.Head;
  Head.Flags = Options.IsGraded ? CarlPlanGraded : 0;
  Head.ScratchWords =
      alignTo(2 * Head.NumRegisters + carlNumMeasures(&Head) + Head.NumAccesses,
              2) +
      (Head.NumItems * sizeof(Item) + MostBins * sizeof(Bin)) /
          sizeof(uint32_t);
  Head.Blocks = std::min<uint64_t>(Options.Blocks, INT32_MAX);
  Head.MostLease = roundDown(UINT64_MAX);
  Head.ProbabilityBits = std::min<uint64_t>(
      Options.Limits.ProbabilityBits.value_or(32), CARL_SLOT_CHANCE_BITS);
  Head.DualLeases = std::min<uint64_t>(
      Options.Limits.DualLeases.value_or(UINT32_MAX), UINT32_MAX);
}

Expected<FunctionPlan> Planner::run() {
  if (!Loops.isSmallEnough())
    return createStringError(
        "its function has too many loops to follow while it runs");
  if (Options.Limits.minLease() > roundDown(UINT64_MAX))
    return createStringError("a scaled lease cannot be as long as the least");
  Loops.Head.LeastLease =
      carl_lease_of_code(carlCodeOfLease(Options.Limits.minLease()));

  std::vector<Variant> Sizes = chooseTrials(Function, Options.LineSize);
  std::vector<Classes> Found;
  Found.reserve(Sizes.size());
  size_t NumTrials = 0;
  for (const Variant &V : Sizes)
    NumTrials += V.Trials.size();
  for (const Variant &V : Sizes)
    Found.push_back(train(V, NumTrials));

  std::map<uint32_t, uint32_t> BySite;
  bool Varies = any_of(Sizes, [](const Variant &V) { return V.HasIncrement; });
  for (auto [Index, Access] : enumerate(Loops.Accesses)) {
    bool IsFollowed = false;
    for (const Classes &Each : Found) {
      for (const ReuseClass &Class : Each[Index]) {
        IsFollowed = true;
        Varies |= !Class.Interval.isConstant();
      }
    }
    Slots.push_back(IsFollowed ? Loops.Head.NumSlots++ : uint32_t(CarlNoSlot));
    if (IsFollowed)
      for (uint32_t Site : Joined.at(Access.Site))
        BySite[Site] = Slots.back();
  }
  if (BySite.empty())
    return createStringError("no reuse in its function could be followed");

  for (auto [V, Each] : zip_equal(Sizes, Found))
    encodeVariant(V, Each);
  fillHead();
  std::vector<uint32_t> Words = Loops.words();
  append_range(Words, Variants);
  return FunctionPlan{Plan::seal(std::move(Words)), std::move(BySite), Varies,
                      Sizes.front().Trials.back()};
}

Expected<FunctionPlan> carl::makePlan(const Model &Function,
                                      const PlanOptions &Options) {
  assert(Function.NumSizes <= CarlMaxSizes && "there are too many sizes");
  Model Nests = Function;
  erase_if(Nests.Body, [](const Statement &S) { return !S.Trips; });
  return Planner(std::move(Nests), Options).run();
}
