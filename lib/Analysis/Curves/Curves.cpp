//===- Curves.cpp - Miss ratios at all cache sizes ------------------------===//
//
// Simulating each cache size in turn would read the trace once for each.
// Instead one pass gathers what each curve needs: stack distances (Stacks.h),
// reuse intervals (ReuseTimes.h), or a profile from which CARL's leases are
// assigned and predicted for each size. Only carl-max and rl-99 take a second
// pass, to play those leases and see what sizes each reaches (PeakSizes.h).
//
// Those two choose among the leases for the default sizes, whichever sizes are
// asked for. OPT's curve takes time that grows with the largest size. Behind
// prefetchers, a curve counts every request that finds no line, and not only
// the demands.
//
// A profile has the intervals but not the order of the accesses. That is enough
// for ful and carl-avg. It is not for hotl, which also needs the time of each
// block's first and last access.
//
//===----------------------------------------------------------------------===//

#include "PeakSizes.h"
#include "ReuseTimes.h"
#include "carl/Analysis/Study.h"
#include "carl/Cache/Stacks.h"
#include "carl/Lease/Prediction.h"
#include "carl/Support/Files.h"
#include "carl/Support/Random.h"
#include "llvm/ADT/StringExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// The accesses past which a curve may be an estimate.
static constexpr uint64_t LongRun = 1 << 24;

ArrayRef<StringRef> carl::curveNames() {
  static constexpr StringRef Names[] = {
      policy::LRU, policy::OPT, policy::FUL, "hotl",
      "carl-avg",  "carl-max",  "rl-99",     GivenMarksPolicy};
  return Names;
}

ArrayRef<StringRef> carl::profileCurveNames() {
  static constexpr StringRef Names[] = {policy::FUL, "carl-avg"};
  return Names;
}

bool CurveOptions::playsLeases() const {
  return has("carl-max") || has("rl-99");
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
  /// It gives those of \p Names that are wanted.
  Curve(ArrayRef<StringRef> Names, const CurveOptions &Options,
        bool IsSampled = false, unsigned Uses = 0)
      : Analysis(Uses), Options(Options), IsSampled(IsSampled), Names(Names) {}

  Error finish(RunResult &Result) override {
    Result.Curves.Sizes = sizesFor(Options, Result.Footprint);
    for (StringRef Name : Names)
      if (Options.has(Name))
        Result.Curves.ByName[Name] = {missRatios(Name, Result), IsSampled};
    return Error::success();
  }

protected:
  virtual std::vector<double> missRatios(StringRef Name, RunResult &Result) = 0;

  const CurveOptions &Options;
  bool IsSampled;

private:
  SmallVector<StringRef, 2> Names;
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
  std::vector<double> missRatios(StringRef, RunResult &Result) override {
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
      : StackCurve({policy::LRU}, Options, /*IsSampled=*/false, UsesDistances) {
  }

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
      : Curve({policy::OPT}, Options, IsSampled) {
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
  std::vector<double> missRatios(StringRef, RunResult &Result) override {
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
      : StackCurve({GivenMarksPolicy}, Options) {}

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
  explicit IntervalCurves(const CurveOptions &Options)
      : Curve({policy::FUL, "hotl"}, Options) {}

  Error take(const Batch &Part) override {
    ReuseTimes &Own = Times[Part.Cache];
    IsSampled |= Options.MaySample && Own.accesses() > LongRun;
    for (Touch T : Part.Arrivals)
      Own.access(T.Block, /*Rounds=*/IsSampled);
    return Error::success();
  }
  std::vector<double> missRatios(StringRef Name, RunResult &Result) override {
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

} // namespace

/// \p Known may be null.
static std::vector<double>
averageSizeCurve(const Profile &P, const RunResult &Result,
                 std::shared_ptr<LeasesBySize> Known) {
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

namespace {

struct AverageSizeCurve final : Curve {
  /// \p Known may be null.
  AverageSizeCurve(Study &Trace, std::shared_ptr<LeasesBySize> Known,
                   const CurveOptions &Options)
      : Curve({"carl-avg"}, Options), Trace(Trace), Known(std::move(Known)) {}

  std::vector<double> missRatios(StringRef, RunResult &Result) override {
    // The profile was foreseen, so it is done.
    return averageSizeCurve(*cantFail(Trace.profile()), Result, Known);
  }

  Study &Trace;
  std::shared_ptr<LeasesBySize> Known;
};

/// At each size, the best of CARL's assignments that never outgrows it, which
/// is carl-max, or does so after at most 1% of the accesses, which is rl-99.
/// These are RL-MAX and RL-99% of Ding et al., "CARL: Compiler Assigned
/// Reference Leasing", section 5.3.
struct PlayedCurves final : Curve {
  /// \p Limits are the curves' sizes if rl-99 is wanted, and otherwise empty.
  PlayedCurves(const Catalog &Program, std::shared_ptr<LeasesBySize> Leases,
               ArrayRef<uint64_t> Limits, const CurveOptions &Options,
               bool IsSampled)
      : Curve({"carl-max", "rl-99"}, Options, IsSampled), Program(Program),
        Assigned(std::move(Leases)), Limits(Limits),
        Peaks(Assigned->Sizes.size()),
        Within(Peaks.size(), std::vector<uint64_t>(Limits.size())) {}

  Error take(const Batch &Part) override {
    // About one look in 16 accesses, out of step with any loop.
    uint64_t Rate = IsSampled ? 4111 : PeakSizes::Exact;
    PeakSizes &Own =
        Caches.try_emplace(Part.Cache, Program, Assigned->Leases, Rate, Limits)
            .first->second;
    Own.simulate({Part.Arrivals, {}, Part.Blocks, Part.Program});
    if (!Part.EndsCache)
      return Error::success();
    for (auto [Index, Peak] : enumerate(Own.finish())) {
      Peaks[Index] = std::max(Peaks[Index], Peak);
      for (auto [Sum, More] : zip_equal(Within[Index], Own.looksWithin(Index)))
        Sum += More;
    }
    Caches.erase(Part.Cache);
    return Error::success();
  }
  std::vector<double> missRatios(StringRef Name, RunResult &Result) override {
    std::vector<double> Ratios;
    for (auto [Index, Size] : enumerate(Result.Curves.Sizes)) {
      // A peak that fits between two looks could decide a small cache's ratio.
      double &Ratio = Ratios.emplace_back(IsSampled && Size < 32 ? NAN : 1);
      for (auto [Misses, Peak, Looks] :
           zip_equal(Assigned->Misses, Peaks, Within))
        if (Name == "rl-99" ? Result.Ticks - Looks[Index] <= Result.Ticks / 100
                            : Peak <= double(Size))
          Ratio = std::min(Ratio, std::round(Misses) / double(Result.Ticks));
    }
    return Ratios;
  }

  const Catalog &Program;
  std::shared_ptr<LeasesBySize> Assigned;
  std::vector<uint64_t> Limits;
  std::vector<double> Peaks;
  /// By assignment and limit, the accesses after which their cache fitted.
  std::vector<std::vector<uint64_t>> Within;
  std::map<unsigned, PeakSizes> Caches;
};

} // namespace

Error carl::planEarlyCurves(Study &Trace, const Query &Asked) {
  for (StringRef Name : Asked.Curves.Names)
    Trace.result().Curves.ByName.try_emplace(Name);
  if (Asked.Curves.has("carl-avg") || Asked.Curves.playsLeases())
    Trace.foresee(ProfileKind());
  if (Asked.Curves.has(policy::FUL) || Asked.Curves.has("hotl"))
    Trace.add<IntervalCurves>(Asked.Curves);
  // Other analyses of the first pass use the same distances.
  if (Asked.Curves.has(policy::LRU))
    Trace.add<LRUCurve>(Asked.Curves);
  return Error::success();
}

Error carl::planLateCurves(Study &Trace, const Query &Asked) {
  const CurveOptions &Options = Asked.Curves;
  RunResult &Result = Trace.result();
  auto P = Options.playsLeases() ? Trace.profile() : nullptr;
  if (!P)
    return P.takeError();
  // The length is known if the trace has been read for its profile.
  bool Samples = Options.MaySample && !Options.has("rl-99") &&
                 Result.Ticks > LongRun && Result.Footprint > 4096;
  // CARL's curves mostly need the leases for the same sizes.
  std::shared_ptr<LeasesBySize> Assigned;
  if (*P) {
    std::vector<uint64_t> Sizes = sizesFor(Options, Result.Footprint);
    Assigned = std::make_shared<LeasesBySize>(
        **P, sizesUpTo(std::min(Result.Footprint, Sizes.back()),
                       /*EverySize=*/false));
    if (!Options.has("rl-99"))
      Sizes.clear();
    Trace.add<PlayedCurves>((*P)->Program, Assigned, Sizes, Options, Samples);
  }
  if (Options.has("carl-avg"))
    Trace.add<AverageSizeCurve>(Trace, Assigned, Options);
  if (Options.has(policy::OPT))
    Trace.add<OPTCurve>(Options, Samples);
  if (Options.has(GivenMarksPolicy))
    Trace.add<BipartiteCurve>(Options);
  return Error::success();
}

Expected<RunResult> carl::curvesOfProfile(TraceFile &File,
                                          const CurveOptions &Options) {
  for (StringRef Name : Options.Names)
    if (!is_contained(profileCurveNames(), Name))
      return fileError(File.name(),
                       "does not list each access, which the curve " + Name +
                           " needs; give a trace, or choose from " +
                           join(profileCurveNames(), ", "));
  Study Source(File);
  auto Recorded = Source.profile();
  if (!Recorded)
    return Recorded.takeError();
  const Profile &P = **Recorded;
  Histogram All = Histogram::merged(P);
  if (!All.accesses())
    return fileError(File.name(), "the profile has no accesses, and so no miss "
                                  "ratio; record a run that makes some");

  RunResult Result = std::move(Source.result());
  Result.Program = P.Program;
  Result.Accesses = P.programAccesses();
  Result.Ticks = Result.Reaching = All.accesses();
  // Each block has one last access, in each thread or run that was added up.
  Result.Footprint = All.neverReused();
  Result.SampleRate = P.SampleRate;
  if (P.Incomplete)
    Result.Loss = "the recorder stopped before the program did";
  // A sample may miss the last accesses, but a run has at least as many blocks
  // as wait for their reuse on average.
  if (!All.buckets().empty()) {
    uint64_t Longest = All.buckets().back().Interval;
    BlockTime Waits =
        All.cost(Longest) - BlockTime(Longest) * All.neverReused();
    Result.Footprint =
        std::max<uint64_t>(Result.Footprint, (Waits - 1) / All.accesses() + 1);
  }
  Result.Curves.Sizes = sizesFor(Options, Result.Footprint);
  for (StringRef Name : Options.Names)
    Result.Curves.ByName[Name] = {
        Name == policy::FUL ? uniformLeaseCurve(All, Result.Curves.Sizes)
                            : averageSizeCurve(P, Result, /*Known=*/nullptr),
        /*IsSampled=*/P.IsStatic || P.SampleRate > 1};
  return Result;
}
