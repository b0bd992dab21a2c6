//===- Classes.cpp - A site's reuse as formulas of the sizes --------------===//
//
// A site's intervals change with the sizes, but the ways in which its lines are
// reused do not. So samples are put in classes by the loop that carries their
// reuse and by how many of its iterations that takes. Within a class, the
// interval is a simple function of how long the loops take.
//
//   for (I ...) for (K ...) for (J ...) C[I][J] += A[I][K] * B[K][J];
//
//   B's line is next touched    share              interval
//   by the next J               15/16              an iteration of J
//   by the next I               (1 - 1/M) / 16     an iteration of I
//   never                       1/M / 16
//
// Each class gets a formula for its share and one for its mean interval. Then
// every sample's interval is divided by the formula's, and these ratios, from
// all trials together, are put in bins. In a triangular nest they show how the
// intervals are spread. Elsewhere they show only the formula's error, and so
// lengthen the lease by just what it needs to be safe.
//
//===----------------------------------------------------------------------===//

#include "Classes.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// A lease that falls just short of an interval gains nothing.
static constexpr double Margin = 1.015;
static constexpr double MostRatio = 250;
/// No class that is less of its site in every trial is kept.
static constexpr double LeastShare = 1e-4;

void SiteClasses::add(const Sample &S, unsigned Trial, const Shape &Loops) {
  Way Own;
  if (S.Interval != NeverReused) {
    const ReusePlace &P = S.Place;
    constexpr int64_t MostNear = 4;
    Own.Iterations = P.Distance == 0          ? Reach::Same
                     : P.Distance == 1        ? Reach::Next
                     : P.Distance <= MostNear ? Reach::Near
                                              : Reach::Far;
    if (P.Carrier)
      Own.Carrier = P.Carrier->Number;
    // Innermost loops are not told apart, since the optimizer makes several of
    // one, and the sizes' remainders decide which runs.
    if (uint32_t Loop = P.Holder->Number;
        P.Holder->Trips && (!P.Carrier || Loops.Loops[Loop].End != Loop + 1))
      Own.Holder = Loop;
    Own.Adjacent = Own.Iterations <= Reach::Next ? P.Adjacent : 0;
  }
  Ways[Own].push_back({Trial, double(S.Interval), S.Progress, S.Weight});
  Totals[Trial] += S.Weight;
}

/// Fits one class.
class SiteClasses::Fitter {
public:
  Fitter(const SiteClasses &Site, const Way &How, ArrayRef<Seen> Samples,
         const Shape &Loops, ArrayRef<Measurements> Trials);

  /// In the trial where it is greatest.
  double greatestShare() const;
  /// Comes first, for it also settles how far each trial is trusted.
  Formula fitShare(uint32_t Within);
  Formula fitInterval() const;
  std::vector<ReuseClass::Bin> makeBins(const Formula &Interval,
                                        unsigned Parts) const;

private:
  struct Sums {
    double Weight = 0, Intervals = 0, SquaredWeights = 0;
    /// How much of the class the samples found, from 0 to 1. A trial that met
    /// it only at the ends of a loop tells little of the rest.
    double Found = 1;

    /// From 0 to 1, by how many samples of equal weight they are worth.
    double trust() const {
      return std::min(Weight * Weight / SquaredWeights / 8, 1.0) * Found;
    }
  };

  double leastRatio(const Formula &Interval) const;

  const SiteClasses &Site;
  const Way &How;
  ArrayRef<Seen> Samples;
  const Shape &Loops;
  ArrayRef<Measurements> Trials;
  std::map<unsigned, Sums> ByTrial;
};

SiteClasses::Fitter::Fitter(const SiteClasses &Site, const Way &How,
                            ArrayRef<Seen> Samples, const Shape &Loops,
                            ArrayRef<Measurements> Trials)
    : Site(Site), How(How), Samples(Samples), Loops(Loops), Trials(Trials) {
  for (const Seen &S : Samples) {
    Sums &Own = ByTrial[S.Trial];
    Own.Weight += S.Weight;
    Own.Intervals += S.Weight * S.Interval;
    Own.SquaredWeights += S.Weight * S.Weight;
  }
}

double SiteClasses::Fitter::greatestShare() const {
  double Greatest = 0;
  for (auto [Trial, Own] : ByTrial)
    Greatest = std::max(Greatest, Own.Weight / Site.Totals.at(Trial));
  return Greatest;
}

/// A class is a fixed share of a loop's iterations, or those at its ends.
Formula SiteClasses::Fitter::fitShare(uint32_t Within) {
  std::vector<Product> Candidates = {{}};
  for (uint32_t Loop = Within; Loop != Shape::NoLoop;
       Loop = Loops.Loops[Loop].Parent)
    for (size_t I = 0, End = Candidates.size(); I != End; ++I)
      if (!Candidates[I].second)
        Candidates.emplace_back(Loops.measureOf(Loop, CarlInverseTrips),
                                Candidates[I].first);

  // The error of a count grows with its square root. That of the first fit is
  // used for the second, since a rare class is not seen in every trial.
  std::vector<Observation> Observed;
  for (auto [Trial, Total] : Site.Totals) {
    auto Own = ByTrial.find(Trial);
    Observed.push_back({Trials[Trial].Measures,
                        Own == ByTrial.end() ? 0 : Own->second.Weight / Total,
                        std::sqrt(greatestShare())});
  }
  Formula Rough = fitFormula(Observed, Candidates, INFINITY);
  for (Observation &O : Observed)
    O.Tolerance = std::sqrt(Rough.evaluate(O.Measures) + LeastShare);
  Formula Share = fitFormula(Observed, Candidates, 0.002);
  for (auto &[Trial, Own] : ByTrial)
    Own.Found =
        Own.Weight /
        std::max(Own.Weight, Site.Totals.at(Trial) *
                                 Share.evaluate(Trials[Trial].Measures));
  return Share;
}

Formula SiteClasses::Fitter::fitInterval() const {
  if (How.Iterations == Reach::Never)
    return {};
  bool IsCarried = How.Carrier != Shape::NoLoop;
  std::vector<Product> Candidates = {{}};
  uint32_t End = IsCarried ? Loops.Loops[How.Carrier].End : Loops.Loops.size();
  for (uint32_t Loop = IsCarried ? How.Carrier : 0; Loop != End; ++Loop) {
    Candidates.emplace_back(Loops.measureOf(Loop, CarlTicksOfIteration), 0);
    if (Loop != How.Carrier || How.Iterations == Reach::Far)
      Candidates.emplace_back(Loops.measureOf(Loop, CarlTicksOfLoop), 0);
  }
  // As in A[I + Lag], a size may give the distance.
  if (IsCarried && How.Iterations == Reach::Far)
    for (uint32_t Size = 0; Size != Loops.Head.NumSizes; ++Size)
      Candidates.emplace_back(
          Loops.measureOf(How.Carrier, CarlTicksOfIteration), 1 + Size);

  std::vector<Observation> Observed;
  for (auto [Trial, Own] : ByTrial) {
    double Mean = Own.Intervals / Own.Weight;
    Observed.push_back(
        {Trials[Trial].Measures, Mean, Mean / std::sqrt(Own.trust())});
  }
  return fitFormula(Observed, Candidates, 0.005);
}

/// The model's arrays start at a line, so an iteration of a vectorized loop may
/// finish with each line that it begins. Where they start elsewhere, it leaves
/// a line to the next iteration, and the lease must last until then.
double SiteClasses::Fitter::leastRatio(const Formula &Interval) const {
  if (!Loops.TicksVary || How.Iterations != Reach::Same ||
      How.Carrier == Shape::NoLoop ||
      Loops.Loops[How.Carrier].End != How.Carrier + 1)
    return 0;
  ArrayRef<double> Measures = Trials[Samples.back().Trial].Measures;
  return Measures[Loops.measureOf(How.Carrier, CarlTicksOfIteration)] /
         std::max(Interval.evaluate(Measures), 1.0);
}

std::vector<ReuseClass::Bin>
SiteClasses::Fitter::makeBins(const Formula &Interval, unsigned Parts) const {
  // By part, each ratio and its weight.
  std::vector<std::vector<std::pair<double, double>>> Ratios(Parts);
  double Total = 0, Longest = 0;
  for (const Seen &S : Samples) {
    const Sums &Own = ByTrial.at(S.Trial);
    double Expected = Interval.evaluate(Trials[S.Trial].Measures);
    double Weight = S.Weight / Own.Weight * Own.trust();
    Ratios[std::min(unsigned(S.Progress * Parts), Parts - 1)].emplace_back(
        Interval.Terms.empty()
            ? 1
            : std::min(S.Interval / std::max(Expected, 1.0), MostRatio),
        Weight);
    Total += Weight;
    Longest = std::max(Longest, S.Interval);
  }

  // Intervals so short cost too little for their spread to matter.
  constexpr double Short = 12, Narrowest = 1.05, Widest = 1.6;
  unsigned Wanted = Longest <= Short ? 1 : Parts > 1 ? 4 : 6;
  // Which accesses straddle lines is not known, and that matters to a short
  // interval.
  constexpr double SlackTicks = 8, MostSlack = 0.25;
  double Stretch =
      Margin +
      (Loops.TicksVary ? std::min(SlackTicks / Longest, MostSlack) : 0);
  double Least = leastRatio(Interval);
  std::vector<ReuseClass::Bin> Bins;
  for (auto [Part, Own] : enumerate(Ratios)) {
    if (Own.empty())
      continue;
    sort(Own);
    auto Quantile = [&, &Own = Own](double Share) {
      double Left = Share * sum_of(make_second_range(Own));
      return find_if(drop_end(Own),
                     [&](auto &R) { return (Left -= R.second) < 0; })
          ->first;
    };
    // Bins of equal width on a scale of logarithms go down from the top. What
    // is above that has one bin more, and the lowest takes all that is below.
    double Top = Wanted == 1 ? Own.back().first : Quantile(0.985);
    double Width = std::clamp(std::pow(Top / Quantile(0.05), 1.0 / Wanted),
                              Narrowest, Widest);
    std::map<int, ReuseClass::Bin, std::greater<>> ByStep;
    for (auto [Ratio, Weight] : Own) {
      int Step =
          int(std::clamp(std::floor(std::log(Top / Ratio) / std::log(Width)),
                         -1.0, Wanted - 1.0));
      ReuseClass::Bin &B = ByStep[Step];
      B = {uint32_t(Part), B.Share + Weight, B.Mean + Weight * Ratio, Ratio};
    }
    for (const ReuseClass::Bin &B : make_second_range(ByStep))
      Bins.push_back(
          {B.Part, B.Share / Total, B.Mean / B.Share,
           std::min(std::max(B.Most * Stretch, Least), MostRatio * Margin)});
  }
  sort(Bins, [](auto &A, auto &B) {
    return std::tie(A.Most, A.Part) < std::tie(B.Most, B.Part);
  });
  return Bins;
}

std::vector<ReuseClass> SiteClasses::fit(const Shape &Loops, uint32_t Within,
                                         unsigned Parts,
                                         ArrayRef<Measurements> Trials) const {
  std::vector<Fitter> Fitters;
  std::multimap<double, size_t, std::greater<>> ByShare;
  for (const auto &[How, Samples] : Ways) {
    Fitters.emplace_back(*this, How, Samples, Loops, Trials);
    ByShare.emplace(Fitters.back().greatestShare(), Fitters.size() - 1);
  }

  std::multimap<double, ReuseClass> ByInterval;
  for (auto [Share, Index] : ByShare) {
    if (Share < LeastShare || ByInterval.size() == CarlMaxClasses)
      break;
    ReuseClass Class = {Fitters[Index].fitShare(Within),
                        Fitters[Index].fitInterval()};
    Class.Bins = Fitters[Index].makeBins(Class.Interval, Parts);
    double Typical =
        Class.Interval.Terms.empty()
            ? INFINITY
            : Class.Interval.evaluate(Trials[Trials.size() / 2].Measures);
    ByInterval.emplace(Typical, std::move(Class));
  }
  auto Classes = make_second_range(ByInterval);
  return {Classes.begin(), Classes.end()};
}
