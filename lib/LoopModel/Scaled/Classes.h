//===- Classes.h - A site's reuse as formulas of the sizes ------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_CLASSES_H
#define CARL_LIB_LOOPMODEL_CLASSES_H

#include "Formula.h"
#include "Shape.h"
#include "carl/LoopModel/Samples.h"
#include <map>

namespace carl {

/// As in carl/Format/PlanFormat.h.
struct ReuseClass {
  struct Bin {
    uint32_t Part;
    double Share;
    double Mean;
    double Most;
  };

  Formula Share;
  Formula Interval;
  std::vector<Bin> Bins;
};

/// Gathers one site's samples from all trials.
class SiteClasses {
public:
  void add(const Sample &S, unsigned Trial, const Shape &Loops);

  /// The site is in loop number \p Within, and its nest has \p Parts parts.
  /// Classes with short intervals come first.
  std::vector<ReuseClass> fit(const Shape &Loops, uint32_t Within,
                              unsigned Parts,
                              llvm::ArrayRef<Measurements> Trials) const;
  /// By trial, what its samples stand for.
  std::map<unsigned, double> Totals;

private:
  enum class Reach : uint8_t { Never, Same, Next, Near, Far };
  struct Way {
    Reach Iterations = Reach::Never;
    uint32_t Carrier = Shape::NoLoop;
    uint32_t Holder = Shape::NoLoop;
    unsigned Adjacent = 0;

    bool operator<(const Way &Other) const {
      return std::tie(Iterations, Carrier, Holder, Adjacent) <
             std::tie(Other.Iterations, Other.Carrier, Other.Holder,
                      Other.Adjacent);
    }
  };
  struct Seen {
    unsigned Trial;
    double Interval;
    double Progress;
    double Weight;
  };
  class Fitter;

  std::map<Way, std::vector<Seen>> Ways;
};

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_CLASSES_H
