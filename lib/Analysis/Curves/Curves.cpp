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
#include "carl/Support/Random.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// The accesses past which a curve may be an estimate.
static constexpr uint64_t LongRun = 1 << 24;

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
  return sizesUpTo(Footprint, Options.EverySize);
}

namespace {

class Curve : public Analysis {
public:
  Curve(StringRef Name, const CurveOptions &Options, bool IsSampled = false,
        unsigned Uses = 0)
      : Analysis(Uses), Name(Name), Options(Options), IsSampled(IsSampled) {}

  Error finish(RunResult &Result) override {
    Result.Curves.Sizes = sizesFor(Options, Result.Footprint);
    Result.Curves.ByName[Name] = {missRatios(Result), IsSampled};
    return Error::success();
  }

protected:
  virtual std::vector<double> missRatios(RunResult &Result) = 0;

  StringRef Name;
  const CurveOptions &Options;
  bool IsSampled;
};

/// A curve from a stack, in which a larger cache has all a smaller one's hits.
struct StackCurve : Curve {
  using Curve::Curve;

  void count(uint32_t Distance) {
    if (Distance == InfiniteDistance)
      return;
    if (Distance >= Hits.size())
      Hits.resize(size_t(Distance) + 1);
    ++Hits[Distance];
  }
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
      : StackCurve(policy::LRU, Options, /*IsSampled=*/false, UsesDistances) {}

  Error take(const Batch &Part) override {
    if (Part.Role == AccessBatch::Counted)
      for (auto [T, Distance] : zip_equal(Part.Touches, Part.Distances))
        if (!T.isOwn())
          count(Distance);
    return Error::success();
  }
};

/// OPT on some accesses, in caches of several sizes, or with none of them all.
struct OPTMisses {
  /// The first \p WarmUp of \p Touches are not counted.
  void add(const Batch &Part, ArrayRef<Touch> Touches, size_t WarmUp = 0) {
    std::unique_ptr<OPTStack> &Stack = Stacks[Part.Cache];
    if (!Stack)
      Stack = OPTStack::create(Sizes);
    std::vector<uint64_t> Uncounted;
    Stack->access(Touches.take_front(WarmUp), Uncounted);
    Stack->access(Touches.drop_front(WarmUp), Hits);
    Accesses += Touches.size() - WarmUp;
    if (Part.EndsCache)
      Stacks.erase(Part.Cache);
  }
  /// Appends the misses at the first \p NumSizes, as shares of \p Whole.
  void appendRatios(size_t NumSizes, double Whole, std::vector<double> &To) {
    Hits.resize(NumSizes);
    uint64_t Misses = Accesses;
    for (uint64_t More : Hits)
      To.push_back(
          std::min(double(Misses -= More) / Whole, To.empty() ? 1 : To.back()));
  }

  std::vector<uint64_t> Sizes, Hits;
  uint64_t Accesses = 0;
  std::map<unsigned, std::unique_ptr<OPTStack>> Stacks;
};

/// An estimate comes from two samples, each an eighth of the run. A small cache
/// soon forgets, so it can be judged on bursts of accesses. A large one acts
/// like a cache an eighth its size that sees an eighth of the blocks.
class OPTCurve final : public Curve {
public:
  OPTCurve(const CurveOptions &Options, bool IsSampled)
      : Curve(policy::OPT, Options, IsSampled) {
    if (Options.EverySize)
      return;
    for (uint64_t Size : sizesFor(Options, BlockNumbering::MaxBlocks))
      if (IsSampled && Size > MaxUnscaled)
        Scaled.Sizes.push_back(Size / Share);
      else
        Plain.Sizes.push_back(Size);
  }

  Error take(const Batch &Part) override {
    IsSampled ? sample(Part) : Plain.add(Part, Part.Arrivals);
    return Error::success();
  }

private:
  static constexpr uint32_t Share = 8, MaxUnscaled = 64;

  void sample(const Batch &Part) {
    size_t Length = Part.Arrivals.size() / Share;
    Plain.add(Part, Part.Arrivals.slice(Dice.below(Share) * Length, Length),
              /*WarmUp=*/Length / 4);
    // One block is drawn from each group of consecutive numbers.
    Drawn.resize_for_overwrite(Part.Arrivals.size());
    size_t Size = 0;
    for (Touch T : Part.Arrivals) {
      Drawn[Size].Block = T.Block / Share;
      Size += T.Block % Share == (T.Block / Share * 0x9e3779b9u) >> 29;
    }
    Scaled.add(Part, ArrayRef(Drawn).take_front(Size));
  }
  std::vector<double> missRatios(RunResult &Result) override {
    std::vector<double> Ratios;
    size_t NumSizes = Result.Curves.Sizes.size();
    Plain.appendRatios(IsSampled ? Plain.Sizes.size() : NumSizes,
                       double(Plain.Accesses), Ratios);
    Scaled.appendRatios(NumSizes - Ratios.size(), double(Result.Ticks) / Share,
                        Ratios);
    // OPT misses no more than LRU, whose curve is exact.
    for (auto [Own, LRU] :
         zip(Ratios, Result.Curves.ByName.lookup(policy::LRU).MissRatios))
      Own = std::min(Own, LRU);
    return Ratios;
  }

  OPTMisses Plain, Scaled;
  Random Dice{1};
  SmallVector<Touch, 0> Drawn;
};

struct BipartiteCurve final : StackCurve {
  explicit BipartiteCurve(const CurveOptions &Options)
      : StackCurve(GivenMarksPolicy, Options) {}

  Error take(const Batch &Part) override {
    BipartiteStack &Stack = Stacks[Part.Cache];
    Marks.try_emplace(Part.Cache, Options.Marks, /*ProbabilityBits=*/0)
        .first->second.follow(Part, [&](auto Touches, auto Rows) {
          for (Touch T : Touches)
            if (uint32_t Distance =
                    Stack.access(T.Block, Rows[T.Site].marks(T));
                !T.isOwn())
              count(Distance);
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
    IsSampled |= Options.MaySample && Own.accesses() > LongRun;
    for (Touch T : Part.Arrivals)
      Own.access(T.Block, /*Rounds=*/IsSampled);
    return Error::success();
  }
  Error finish(RunResult &Result) override {
    for (StringRef Each : Options.Names) {
      Name = Each;
      if (Name == policy::FUL || Name == "hotl")
        cantFail(Curve::finish(Result));
    }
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
      : Sizes(Sizes), Leases(assignCARLBySize(P, Sizes)), Misses(Sizes.size()) {
    for (auto [Site, Recorded] : enumerate(P.Sites)) {
      Histogram H(Recorded);
      for (auto [Each, Sum] : zip_equal(Leases, Misses))
        Sum += predictSite(H, Each[Site], /*RunLength=*/0).Misses;
    }
  }

  std::vector<uint64_t> Sizes;
  std::vector<std::vector<Lease>> Leases;
  std::vector<double> Misses;
};

struct AverageSizeCurve final : Curve {
  /// \p Known may be null.
  AverageSizeCurve(Study &Trace, std::shared_ptr<LeasesBySize> Known,
                   const CurveOptions &Options)
      : Curve("carl-avg", Options), Trace(Trace), Known(std::move(Known)) {}

  std::vector<double> missRatios(RunResult &Result) override {
    // The profile was foreseen, so it is done.
    const Profile &P = *cantFail(Trace.profile());
    std::vector<double> Ratios;
    // There may be a size for every block, so only some are in memory at once.
    for (ArrayRef<uint64_t> Rest = Result.Curves.Sizes; !Rest.empty();) {
      ArrayRef<uint64_t> Some = Rest.take_front(256);
      if (!Known || Some != ArrayRef(Known->Sizes))
        Known = std::make_shared<LeasesBySize>(P, Some);
      for (double Misses : Known->Misses)
        Ratios.push_back(Misses / double(Result.Ticks));
      Rest = Rest.drop_front(Some.size());
    }
    return Ratios;
  }

  Study &Trace;
  std::shared_ptr<LeasesBySize> Known;
};

/// At each size, the best of CARL's assignments that never outgrows it.
struct MaximumSizeCurve final : Curve {
  MaximumSizeCurve(const Catalog &Program, std::shared_ptr<LeasesBySize> Leases,
                   const CurveOptions &Options, bool IsSampled)
      : Curve("carl-max", Options, IsSampled), Program(Program),
        Assigned(std::move(Leases)), Peaks(Assigned->Sizes.size()) {}

  Error take(const Batch &Part) override {
    // About one look in 16 accesses, out of step with any loop.
    uint64_t Rate = IsSampled ? 4111 : PeakSizes::Exact;
    PeakSizes &Own =
        Caches.try_emplace(Part.Cache, Program, Assigned->Leases, Rate)
            .first->second;
    Own.simulate({Part.Arrivals, {}, Part.Blocks, Part.Program});
    if (!Part.EndsCache)
      return Error::success();
    for (auto [Index, Peak] : enumerate(Own.finish()))
      Peaks[Index] = std::max(Peaks[Index], Peak);
    Caches.erase(Part.Cache);
    return Error::success();
  }
  std::vector<double> missRatios(RunResult &Result) override {
    // A peak that fits between two looks could decide a small cache's ratio.
    std::vector<double> Ratios(Result.Curves.Sizes.size());
    for (auto [Size, Ratio] : zip_equal(Result.Curves.Sizes, Ratios))
      Ratio = IsSampled && Size < 32 ? NAN : 1;
    for (auto [Misses, Peak] : zip_equal(Assigned->Misses, Peaks))
      for (auto [Size, Ratio] : zip_equal(Result.Curves.Sizes, Ratios))
        if (Peak <= double(Size))
          Ratio = std::min(Ratio, std::round(Misses) / double(Result.Ticks));
    return Ratios;
  }

  const Catalog &Program;
  std::shared_ptr<LeasesBySize> Assigned;
  std::vector<double> Peaks;
  std::map<unsigned, PeakSizes> Caches;
};

} // namespace

static bool wants(const Query &Asked, StringRef Name) {
  return is_contained(Asked.Curves.Names, Name);
}

Error carl::planEarlyCurves(Study &Trace, const Query &Asked) {
  for (StringRef Name : Asked.Curves.Names)
    Trace.result().Curves.ByName.try_emplace(Name);
  if (wants(Asked, "carl-avg") || wants(Asked, "carl-max"))
    Trace.foresee(ProfileKind());
  if (wants(Asked, policy::FUL) || wants(Asked, "hotl"))
    Trace.add<IntervalCurves>(Asked.Curves);
  // Other analyses of the first pass use the same distances.
  if (wants(Asked, policy::LRU))
    Trace.add<LRUCurve>(Asked.Curves);
  return Error::success();
}

Error carl::planLateCurves(Study &Trace, const Query &Asked) {
  const CurveOptions &Options = Asked.Curves;
  RunResult &Result = Trace.result();
  auto P = wants(Asked, "carl-max") ? Trace.profile() : nullptr;
  if (!P)
    return P.takeError();
  // The length is known if the trace has been read for its profile.
  bool Samples =
      Options.MaySample && Result.Ticks > LongRun && Result.Footprint > 4096;
  // Both of CARL's curves mostly need the leases for the same sizes.
  std::shared_ptr<LeasesBySize> Assigned;
  if (*P) {
    uint64_t Largest = sizesFor(Options, Result.Footprint).back();
    Assigned = std::make_shared<LeasesBySize>(
        **P,
        sizesUpTo(std::min(Result.Footprint, Largest), /*EverySize=*/false));
    Trace.add<MaximumSizeCurve>((*P)->Program, Assigned, Options, Samples);
  }
  if (wants(Asked, "carl-avg"))
    Trace.add<AverageSizeCurve>(Trace, Assigned, Options);
  if (wants(Asked, policy::OPT))
    Trace.add<OPTCurve>(Options, Samples);
  if (wants(Asked, GivenMarksPolicy))
    Trace.add<BipartiteCurve>(Options);
  return Error::success();
}
