//===- Formula.h - A short sum that fits some trials ------------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_FORMULA_H
#define CARL_LIB_LOOPMODEL_FORMULA_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include <vector>

namespace carl {

/// The numbers of two measures, of which 0 stands for 1.
using Product = std::pair<uint32_t, uint32_t>;

struct Formula {
  struct Term {
    double Coefficient;
    Product Factors;
  };

  llvm::SmallVector<Term, 3> Terms;

  double evaluate(llvm::ArrayRef<double> Measures) const;
  bool isConstant() const;
  void encode(std::vector<uint32_t> &Words) const;
};

struct Observation {
  llvm::ArrayRef<double> Measures;
  double Value;
  /// The error in it that counts as 1.
  double Tolerance;
};

/// Takes a further term only while the mean error is above \p GoodEnough. Of
/// candidates that fit equally well, the first is taken.
Formula fitFormula(llvm::ArrayRef<Observation> Observed,
                   llvm::ArrayRef<Product> Candidates, double GoodEnough);

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_FORMULA_H
