//===- Streams.cpp - Sites that must share a lease ------------------------===//
//
// Vectorizing or unrolling makes several sites of one access, and they take
// turns along its array:
//
//   for (J = 0; J < N; J += 4) {
//     load A[J] and A[J + 1];
//     load A[J + 2] and A[J + 3];
//   }
//
// The last touch of a line waits long for its reuse, and the others do not.
// Whether that is the first site or the second depends on where the array
// starts, which a plan does not know. If each were taken to have half of the
// long reuses, a budget for half of the lines would buy all of them or none.
// Together the sites have the same reuse wherever the array starts. So such
// sites are a stream, which is planned as one site and has one slot.
//
// Addresses that differ only in how they are written are not equal expressions.
// They are therefore compared at a few random sizes and iterations.
//
//===----------------------------------------------------------------------===//

#include "Streams.h"
#include "carl/Support/Random.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include <numeric>

using namespace llvm;
using namespace carl;

namespace {

class Joiner {
public:
  Joiner(const Model &Function, uint32_t LineSize, bool MayJoin);

  /// \p Depth loops are around \p Body.
  void join(std::vector<Statement> &Body, unsigned Depth);

  Streams Found;

private:
  bool takeTurns(Expression A, Expression B, unsigned Counter,
                 Evaluator &Probe) const;

  uint64_t LineSize;
  bool MayJoin;
  std::vector<Evaluator> Probes;
};

} // namespace

Joiner::Joiner(const Model &Function, uint32_t LineSize, bool MayJoin)
    : LineSize(LineSize), MayJoin(MayJoin) {
  constexpr unsigned NumProbes = 4, Large = 4096;
  Random Dice(4);
  while (Probes.size() != NumProbes) {
    std::vector<int32_t> Sizes(Function.NumSizes);
    for (int32_t &Size : Sizes)
      Size = int32_t(Large + Dice.below(Large));
    Evaluator &Probe = Probes.emplace_back(Function.Pool, std::move(Sizes));
    for (unsigned Depth = 0; Depth != MaxLoopDepth; ++Depth) {
      int64_t Iteration = Dice.below(Large / 4);
      Probe.setCounter(Depth, {Iteration, Iteration});
    }
  }
}

/// Whether two addresses share out one walk, as \p Counter advances.
bool Joiner::takeTurns(Expression A, Expression B, unsigned Counter,
                       Evaluator &Probe) const {
  int64_t Here = Probe(A).Low;
  uint64_t Gap = AbsoluteDifference<__int128>(Probe(B).Low, Here);
  int64_t Next = Probe.counter(Counter).Low + 1;
  Probe.setCounter(Counter, {Next, Next});
  uint64_t Step = AbsoluteDifference<__int128>(Probe(A).Low, Here);
  if (!Step || !Gap)
    return !Gap;
  // The widest loops take four vectors of a line each.
  if (Step <= 4 * LineSize)
    return Gap < std::max(Step, LineSize);
  // Down a column, neighbours in a row differ in their reuse. Only the copies
  // that unrolling makes, up to eight, are joined.
  constexpr uint64_t MostCopies = 8;
  return Gap < Step && Step / std::gcd(Step, Gap) <= MostCopies;
}

void Joiner::join(std::vector<Statement> &Body, unsigned Depth) {
  SmallVector<const Statement *> Firsts;
  for (Statement &S : Body) {
    if (S.Trips) {
      join(S.Body, Depth + 1);
      continue;
    }
    uint32_t Own = S.Site;
    if (MayJoin && S.Address) {
      auto *First = find_if(Firsts, [&](const Statement *Other) {
        return all_of(Probes, [&](Evaluator &Probe) {
          return takeTurns(*Other->Address, *S.Address, Depth - 1, Probe);
        });
      });
      if (First == Firsts.end())
        Firsts.push_back(&S);
      else
        S.Site = (*First)->Site;
    }
    Found[S.Site].push_back(Own);
  }
}

Streams carl::joinStreams(Model &Function, uint32_t LineSize, bool MayJoin) {
  Joiner Work(Function, LineSize, MayJoin);
  Work.join(Function.Body, 0);
  return std::move(Work.Found);
}
