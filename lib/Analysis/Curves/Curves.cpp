//===- Curves.cpp - Miss ratios at all cache sizes ------------------------===//
//
// Simulating each cache size in turn would read the trace once for each.
// Instead one pass gathers what each curve needs: stack distances (Stacks.h),
// reuse intervals (ReuseTimes.h), or a profile from which CARL's leases are
// assigned and predicted for each size. Only carl-max takes a second pass, to
// play those leases and find the largest size that each reaches (PeakSizes.h).
//
//===----------------------------------------------------------------------===//

#include "PeakSizes.h"
#include "ReuseTimes.h"
#include "carl/Analysis/Study.h"
#include "carl/Cache/Stacks.h"
#include "carl/Lease/Prediction.h"
#include <cmath>

using namespace llvm;
using namespace carl;

ArrayRef<StringRef> carl::curveNames() {
  static constexpr StringRef Names[] = {
      policy::LRU, policy::OPT, policy::FUL,     "hotl",
      "carl-avg",  "carl-max",  GivenMarksPolicy};
  return Names;
}

static std::vector<uint64_t> sizesUpTo(uint64_t Largest, bool EverySize) {
  std::vector<uint64_t> Sizes = {1};
  while (Sizes.back() < Largest)
    Sizes.push_back(
        Sizes.back() +
        std::max<uint64_t>(EverySize ? 0 : bit_floor(Sizes.back()) / 4, 1));
  return Sizes;
}

/// The sizes of the curves, for a run that has \p Footprint.
static std::vector<uint64_t> sizesFor(const CurveOptions &Options,
                                      uint64_t Footprint) {
  if (!Options.Sizes.empty())
    return Options.Sizes;
  std::vector<uint64_t> Sizes =
      sizesUpTo(std::min(Footprint, Options.MaxSize), Options.EverySize);
  Sizes.back() = std::min(Sizes.back(), Options.MaxSize);
  return Sizes;
}

namespace {

class Curve : public Analysis {
public:
  Curve(StringRef Name, const CurveOptions &Options, unsigned Uses = 0)
      : Analysis(Uses), Name(Name), Options(Options) {}

  Error finish(RunResult &Result) override {
    Result.Curves.Sizes = sizesFor(Options, Result.Footprint);
    Result.Curves.ByName[Name] = {missRatios(Result), IsSampled};
    return Error::success();
  }

protected:
  virtual std::vector<double> missRatios(RunResult &Result) = 0;

  StringRef Name;
  const CurveOptions &Options;
  bool IsSampled = false;
};

/// A curve from a stack, in which a larger cache has all a smaller one's hits.
class StackCurve : public Curve {
public:
  using Curve::Curve;

protected:
  void count(uint32_t Distance, uint64_t Accesses = 1) {
    if (Distance == InfiniteDistance)
      return;
    if (Distance >= Hits.size())
      Hits.resize(size_t(Distance) + 1);
    Hits[Distance] += Accesses;
  }

private:
  std::vector<double> missRatios(RunResult &Result) override {
    std::vector<double> Ratios;
    uint64_t Misses = Result.Ticks, Distance = 0;
    for (uint64_t Size : Result.Curves.Sizes) {
      for (; Distance <= Size && Distance < Hits.size(); ++Distance)
        Misses -= Hits[Distance];
      Ratios.push_back(double(Misses) / double(Result.Ticks));
    }
    return Ratios;
  }

  /// By distance.
  std::vector<uint64_t> Hits;
};

struct LRUCurve final : StackCurve {
  explicit LRUCurve(const CurveOptions &Options)
      : StackCurve(policy::LRU, Options, UsesDistances) {}

  Error take(const Batch &Part) override {
    for (uint32_t Distance : Part.Distances)
      count(Distance);
    return Error::success();
  }
};

struct OPTCurve final : StackCurve {
  explicit OPTCurve(const CurveOptions &Options)
      : StackCurve(policy::OPT, Options) {
    if (!Options.EverySize)
      Sizes = sizesFor(Options, BlockNumbering::MaxBlocks);
  }

  Error take(const Batch &Part) override {
    std::unique_ptr<OPTStack> &Stack = Stacks[Part.Cache];
    if (!Stack)
      Stack = OPTStack::create(Sizes);
    Stack->access(Part.Touches);
    if (!Part.EndsCache)
      return Error::success();
    // The least distance that a size stands for serves as well as any.
    for (auto [Index, Hits] : enumerate(Stack->Hits))
      count(Sizes.empty() || !Index ? Index + 1 : Sizes[Index - 1] + 1, Hits);
    Stacks.erase(Part.Cache);
    return Error::success();
  }

  std::vector<uint64_t> Sizes;
  std::map<unsigned, std::unique_ptr<OPTStack>> Stacks;
};

struct BipartiteCurve final : StackCurve {
  explicit BipartiteCurve(const CurveOptions &Options)
      : StackCurve(GivenMarksPolicy, Options) {}

  Error take(const Batch &Part) override {
    BipartiteStack &Stack = Stacks[Part.Cache];
    Marks.try_emplace(Part.Cache, Options.Marks, /*ProbabilityBits=*/0)
        .first->second.follow(Part, [&](auto Touches, auto Rows) {
          for (Touch T : Touches)
            count(Stack.access(T.Block, Rows[T.Site].marks(T)));
        });
    return Error::success();
  }

  std::map<unsigned, BipartiteStack> Stacks;
  std::map<unsigned, LeaseSchedule> Marks;
};

/// The curves ful and hotl: the mean of the caches' ratios, weighted by their
/// accesses.
struct IntervalCurves final : Curve {
  explicit IntervalCurves(const CurveOptions &Options) : Curve("", Options) {}

  Error take(const Batch &Part) override {
    ReuseTimes &Own = Times[Part.Cache];
    for (Touch T : Part.Touches)
      Own.access(T.Block);
    return Error::success();
  }
  Error finish(RunResult &Result) override {
    for (StringRef Each : {policy::FUL, StringLiteral("hotl")})
      if (is_contained(Options.Names, Name = Each))
        cantFail(Curve::finish(Result));
    return Error::success();
  }
  std::vector<double> missRatios(RunResult &Result) override {
    ArrayRef<uint64_t> Sizes = Result.Curves.Sizes;
    std::vector<double> Ratios(Sizes.size());
    for (const ReuseTimes &Each : make_second_range(Times)) {
      std::vector<double> Own =
          Name == policy::FUL ? Each.uniformLease(Sizes) : Each.hotl(Sizes);
      for (auto [Sum, Ratio] : zip_equal(Ratios, Own))
        Sum += double(Each.accesses()) / double(Result.Ticks) * Ratio;
    }
    return Ratios;
  }

  std::map<unsigned, ReuseTimes> Times;
};

/// CARL's leases for several average sizes, and the misses of each.
struct LeasesBySize {
  LeasesBySize(const Profile &P, ArrayRef<uint64_t> Sizes)
      : Leases(assignCARLBySize(P, Sizes)), Misses(Sizes.size()) {
    for (auto [Site, Recorded] : enumerate(P.Sites)) {
      Histogram H(Recorded);
      for (auto [Each, Sum] : zip_equal(Leases, Misses))
        Sum += predictSite(H, Each[Site], /*RunLength=*/0).Misses;
    }
  }

  std::vector<std::vector<Lease>> Leases;
  std::vector<double> Misses;
};

struct AverageSizeCurve final : Curve {
  AverageSizeCurve(Study &Trace, const CurveOptions &Options)
      : Curve("carl-avg", Options), Trace(Trace) {}

  Error take(const Batch &) override { return Error::success(); }
  std::vector<double> missRatios(RunResult &Result) override {
    // The profile was foreseen, so it is done.
    const Profile &P = *cantFail(Trace.profile());
    std::vector<double> Ratios;
    // There may be a size for every block, so only some are in memory at once.
    constexpr size_t AtOnce = 256;
    for (ArrayRef<uint64_t> Rest = Result.Curves.Sizes; !Rest.empty();
         Rest = Rest.drop_front(std::min(AtOnce, Rest.size())))
      for (double Misses : LeasesBySize(P, Rest.take_front(AtOnce)).Misses)
        Ratios.push_back(Misses / double(Result.Ticks));
    return Ratios;
  }

  Study &Trace;
};

/// At each size, the best of CARL's assignments that never outgrows it.
struct MaximumSizeCurve final : Curve {
  MaximumSizeCurve(const Profile &P, const RunResult &Result,
                   const CurveOptions &Options)
      : Curve("carl-max", Options), Program(P.Program),
        Assigned(P,
                 sizesUpTo(std::min(Result.Footprint,
                                    sizesFor(Options, Result.Footprint).back()),
                           /*EverySize=*/false)),
        Peaks(Assigned.Leases.size()) {
    IsSampled = Options.MaySample && Result.Ticks > LongRun;
  }

  Error take(const Batch &Part) override {
    // About one look in 62 accesses, out of step with any loop.
    constexpr uint64_t SampledRate = 1061;
    PeakSizes &Own =
        Caches
            .try_emplace(Part.Cache, Program, Assigned.Leases,
                         IsSampled ? SampledRate : PeakSizes::Exact)
            .first->second;
    Own.simulate(Part);
    if (!Part.EndsCache)
      return Error::success();
    for (auto [Index, Peak] : enumerate(Own.finish()))
      Peaks[Index] = std::max(Peaks[Index], Peak);
    Caches.erase(Part.Cache);
    return Error::success();
  }
  std::vector<double> missRatios(RunResult &Result) override {
    std::vector<double> Ratios(Result.Curves.Sizes.size(), 1);
    for (auto [Misses, Peak] : zip_equal(Assigned.Misses, Peaks))
      for (auto [Size, Ratio] : zip_equal(Result.Curves.Sizes, Ratios))
        if (Peak <= double(Size))
          Ratio = std::min(Ratio, std::round(Misses) / double(Result.Ticks));
    return Ratios;
  }

  static constexpr uint64_t LongRun = 1 << 22;
  const Catalog &Program;
  LeasesBySize Assigned;
  std::vector<double> Peaks;
  std::map<unsigned, PeakSizes> Caches;
};

} // namespace

Error carl::planEarlyCurves(Study &Trace, const Query &Asked) {
  const CurveOptions &Options = Asked.Curves;
  auto Wants = [&](StringRef Name) {
    return is_contained(Options.Names, Name);
  };
  for (StringRef Name : Options.Names)
    Trace.result().Curves.ByName.try_emplace(Name);
  if (Wants(policy::OPT))
    Trace.add<OPTCurve>(Options);
  if (Wants(GivenMarksPolicy))
    Trace.add<BipartiteCurve>(Options);
  if (Wants(policy::FUL) || Wants("hotl"))
    Trace.add<IntervalCurves>(Options);
  if (Wants("carl-avg") || Wants("carl-max"))
    Trace.foresee(ProfileKind());
  if (Wants("carl-avg"))
    Trace.add<AverageSizeCurve>(Trace, Options);
  return Error::success();
}

Error carl::planLateCurves(Study &Trace, const Query &Asked) {
  const CurveOptions &Options = Asked.Curves;
  if (is_contained(Options.Names, "carl-max")) {
    auto P = Trace.profile();
    if (!P)
      return P.takeError();
    Trace.add<MaximumSizeCurve>(**P, Trace.result(), Options);
  }
  // Other analyses of the last pass use the same distances.
  if (is_contained(Options.Names, policy::LRU))
    Trace.add<LRUCurve>(Options);
  return Error::success();
}
