//===- Formula.cpp - A short sum that fits some trials --------------------===//
//
// A formula must hold far outside the trials, and a term that only fits their
// noise may dwarf the others there. So terms are added one at a time, each the
// one that lowers the squared error most, and only if it lowers it greatly.
// After each, every earlier term may be swapped for a better.
//
// Say intervals of 155, 355 and 755 were seen where an iteration took 200, 400
// and 800 ticks. The best single term is 0.85 iterations, which is 8% off. With
// a constant it becomes one iteration less 45, which is exact, and so stays.
//
//===----------------------------------------------------------------------===//

#include "Formula.h"
#include "Shape.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static constexpr size_t MaxTerms = 4, ObservationsPerTerm = 3;
/// A further term must leave less than this share of the squared error.
static constexpr double Improvement = 0.5;

double Formula::evaluate(ArrayRef<double> Measures) const {
  double Sum = 0;
  for (auto [Coefficient, Factors] : Terms)
    Sum += Coefficient * Measures[Factors.first] * Measures[Factors.second];
  return std::max(Sum, 0.0);
}

bool Formula::isConstant() const {
  return all_of(Terms, [](const Term &T) { return T.Factors == Product(); });
}

void Formula::encode(std::vector<uint32_t> &Words) const {
  Words.push_back(Terms.size());
  for (auto [Coefficient, Factors] : Terms)
    append_values(Words, encodeReal(std::abs(Coefficient)),
                  Factors.first | Factors.second << CarlFactorBits |
                      uint32_t(Coefficient < 0) << 31);
}

namespace {

struct Fit {
  SmallVector<size_t, MaxTerms> Chosen;
  std::array<double, MaxTerms> Coefficients = {};
  double Error = INFINITY;
};

/// Each column has a candidate's value, over the tolerance, in every
/// observation.
struct LeastSquares {
  std::vector<std::vector<double>> Columns;
  std::vector<double> Values;

  Fit solve(ArrayRef<size_t> Chosen) const;
  /// The best fit that differs from \p From at most in term number \p Place.
  Fit bestAt(Fit From, size_t Place) const;
};

} // namespace

static double dot(ArrayRef<double> A, ArrayRef<double> B) {
  return std::inner_product(A.begin(), A.end(), B.begin(), 0.0);
}

/// Eliminates in the normal equations. Their last row and column are for the
/// values, and end as the squared error.
Fit LeastSquares::solve(ArrayRef<size_t> Chosen) const {
  size_t N = Chosen.size();
  auto Column = [&](size_t I) -> ArrayRef<double> {
    return I == N ? Values : Columns[Chosen[I]];
  };
  double Rows[MaxTerms + 1][MaxTerms + 1], Norms[MaxTerms + 1];
  for (size_t I = 0; I <= N; ++I) {
    for (size_t J = 0; J <= I; ++J)
      Rows[I][J] = Rows[J][I] = dot(Column(I), Column(J));
    Norms[I] = Rows[I][I];
  }
  Fit Result = {to_vector<MaxTerms>(Chosen)};
  for (size_t I = 0; I != N; ++I) {
    // A term that is nearly a sum of the others would only fit noise.
    if (!(Rows[I][I] > 1e-4 * Norms[I]))
      return Result;
    for (size_t J = 0; J <= N; ++J) {
      double Factor = J == I ? 0 : Rows[J][I] / Rows[I][I];
      for (size_t K = 0; K <= N; ++K)
        Rows[J][K] -= Factor * Rows[I][K];
    }
  }
  for (size_t I = 0; I != N; ++I)
    Result.Coefficients[I] = Rows[I][N] / Rows[I][I];
  Result.Error = std::max(Rows[N][N], 0.0) + 1e-9 * Norms[N];
  return Result;
}

Fit LeastSquares::bestAt(Fit From, size_t Place) const {
  SmallVector<size_t, MaxTerms> Chosen = From.Chosen;
  if (Place == Chosen.size()) {
    Chosen.emplace_back();
    From.Error = INFINITY;
  }
  for (size_t Candidate = 0; Candidate != Columns.size(); ++Candidate) {
    Chosen[Place] = Candidate;
    if (Fit Other = solve(Chosen); Other.Error < 0.95 * From.Error)
      From = std::move(Other);
  }
  return From;
}

Formula carl::fitFormula(ArrayRef<Observation> Observed,
                         ArrayRef<Product> Candidates, double GoodEnough) {
  LeastSquares Problem;
  for (const Observation &O : Observed)
    Problem.Values.push_back(O.Value / O.Tolerance);
  for (auto [First, Second] : Candidates) {
    std::vector<double> &Column = Problem.Columns.emplace_back();
    for (const Observation &O : Observed)
      Column.push_back(O.Measures[First] * O.Measures[Second] / O.Tolerance);
  }

  Fit Best = Problem.bestAt({}, 0);
  while (Best.Error > GoodEnough * GoodEnough * double(Observed.size()) &&
         Best.Chosen.size() <
             std::min(MaxTerms, Observed.size() / ObservationsPerTerm)) {
    Fit Longer = Problem.bestAt(Best, Best.Chosen.size());
    for (size_t Place = 0; Place + 1 < Longer.Chosen.size(); ++Place)
      Longer = Problem.bestAt(Longer, Place);
    if (!(Longer.Error < Improvement * Best.Error))
      break;
    Best = std::move(Longer);
  }

  Formula Result;
  for (auto [Candidate, Coefficient] :
       zip_first(Best.Chosen, Best.Coefficients))
    Result.Terms.push_back({Coefficient, Candidates[Candidate]});
  return Result;
}
