//===- ReuseFinder.h - The next touch of a line -----------------*- C++ -*-===//

#ifndef CARL_LIB_LOOPMODEL_REUSEFINDER_H
#define CARL_LIB_LOOPMODEL_REUSEFINDER_H

#include "carl/LoopModel/Samples.h"
#include "carl/Support/Random.h"
#include "llvm/ADT/SmallVector.h"

namespace carl {

/// A statement, with what is worked out for it once.
struct PreparedStatement {
  struct Term {
    unsigned Depth;
    int64_t Stride;
  };

  const Statement *Source;
  /// How many loops are around it, which names a loop's own counter.
  unsigned Depth;
  std::vector<PreparedStatement> Body;
  /// A bit for each array that it may touch. Beyond 64, arrays share bits.
  uint64_t Arrays = 0;
  /// The counters on which its number of ticks depends, and for a loop those on
  /// which that of one iteration does.
  uint32_t TickCounters = 0;
  uint32_t BodyCounters = 0;
  /// Its number of ticks, if that depends on no counter.
  std::optional<double> Ticks;
  /// The address is the sum of Rest and of each term's stride times its
  /// counter. The longest stride comes first.
  llvm::SmallVector<Term, 3> Terms;
  Expression Rest = 0;
  /// The lines that an access touches, averaged over its alignments.
  double Lines = 1;
};

class ReuseFinder {
public:
  ReuseFinder(Model &Function, uint32_t LineSize);

  llvm::ArrayRef<PreparedStatement> body() const { return Body; }

  // These take the counters around a statement from Values.
  double chanceOf(const PreparedStatement &S);
  int64_t tripsOf(const PreparedStatement &Loop);
  /// The expected ticks of a statement, and of some iterations of a loop.
  double ticksOf(const PreparedStatement &S);
  double ticksOf(const PreparedStatement &Loop, int64_t Begin, int64_t End);

  /// The reuse interval of one line of the access that \p Path leads to from
  /// the top, or NeverReused. Gives up, with any result, once Values.Work
  /// passes WorkLimit.
  uint64_t findInterval(llvm::ArrayRef<const PreparedStatement *> Path,
                        int64_t LineAddress);
  bool isExhausted() const { return Values.Work > WorkLimit; }

private:
  std::vector<PreparedStatement> Body;

public:
  Evaluator Values;
  uint64_t WorkLimit = UINT64_MAX;
  /// Where findInterval last found the line touched.
  ReusePlace Place;

private:
  double averageLines(const PreparedStatement &Access);
  void fixTicks(PreparedStatement &S);
  double ticksOfIteration(const PreparedStatement &Loop, int64_t Iteration);
  bool canReach(llvm::ArrayRef<PreparedStatement::Term> Terms, __int128 Low,
                __int128 High);
  bool mayTouch(const PreparedStatement &S);
  bool mayTouch(const PreparedStatement &Loop, Range Iterations);
  std::optional<int64_t> firstCandidate(const PreparedStatement &Loop,
                                        Range Iterations);
  /// Each adds ticks to Elapsed until the line is touched, and tells whether it
  /// was.
  bool advance(llvm::ArrayRef<PreparedStatement> Statements);
  bool advance(const PreparedStatement &Loop, int64_t From);

  uint32_t LineSize;
  Random Dice{1};
  /// Of the search in progress.
  int64_t Line = 0;
  uint64_t Array = 0;
  double Elapsed = 0;
  /// Once it is found, the touch and the loops around it, from the inside out.
  llvm::SmallVector<const PreparedStatement *, 4> Touch;
  /// Some access straddles lines at some alignments but not at others.
  bool TicksVary = false;
};

} // namespace carl

#endif // CARL_LIB_LOOPMODEL_REUSEFINDER_H
