//===- Shape.h - A model's loops, as steps of a plan ------------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_SHAPE_H
#define CARL_LIB_LOOPMODEL_SHAPE_H

#include "carl/Format/PlanFormat.h"
#include "carl/LoopModel/Model.h"

namespace carl {

/// A plan's real number, as in runtime/scaled/Real.h.
uint32_t encodeReal(double Value);

/// What the program will measure for some sizes.
struct Measurements {
  std::vector<double> Measures;
  /// By access.
  std::vector<double> Ticks;
};

class Shape {
public:
  static constexpr uint32_t NoLoop = UINT32_MAX;

  /// Loops are numbered in the order in which they start.
  struct Loop {
    uint32_t Parent;
    /// Those inside it are the ones up to this.
    uint32_t End;
    /// Its iterations differ in their number of ticks.
    bool IsUneven;
    /// Its iterations are all alike, as time steps are, and each goes through
    /// several loops or an uneven one.
    bool HasPhases = false;
  };
  /// It stands for all the statements that have its site.
  struct Access {
    uint32_t Site;
    uint32_t Loop;
  };

  /// Numbers the loops of \p Function, whose body must hold nothing else.
  explicit Shape(Model &Function);

  /// Whether the program can measure it in a bounded time and memory.
  bool isSmallEnough() const;
  Measurements measure(llvm::ArrayRef<int32_t> Sizes) const;
  uint32_t measureOf(uint32_t Loop, CarlMeasure Kind) const {
    return 1 + Head.NumSizes + CarlMeasuresOfLoop * Loop + Kind;
  }
  uint32_t nestOf(uint32_t Loop) const;
  /// The start of a plan: \p Head, and the steps.
  std::vector<uint32_t> words() const;

  CarlPlan Head = {};
  std::vector<uint32_t> Steps;
  std::vector<Loop> Loops;
  std::vector<Access> Accesses;
  /// Some access touches one line or two, as its alignment decides.
  bool TicksVary = false;

private:
  class Encoder;

  /// How many steps the program takes.
  double Work = 0;
};

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_SHAPE_H
