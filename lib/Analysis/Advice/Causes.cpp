//===- Causes.cpp - Why a reuse is lost -----------------------------------===//
//
// The loops that run between a use and its reuse say which change would bring
// the two together (Beyls and D'Hollander, "Discovery of Locality-Improving
// Refactorings by Reuse Path Analysis", LNCS 4208). In
//
//   for (I...) for (J...) for (K...) C[I][J] += A[I][K] * B[K][J];
//   for (I...) for (J...) Sum += C[I][J];
//
// B moves by a row with K, by an element with J, and not at all with I. So J
// carries the reuse of a line of B for its next element, which interchange
// shortens, and I that of the same element, which tiling does. No loop carries
// the reuse of C in the second nest, which only fusion shortens.
//
//===----------------------------------------------------------------------===//

#include "Causes.h"

using namespace llvm;
using namespace carl;

using Nest = CodeMap::Nest;

/// The nearest outer loop that is known to move an access within a line, or 0.
static uint32_t findNeighbourLoop(const Nest &Loops, uint32_t LineSize) {
  for (const CodeMap::Around &Each : drop_begin(Loops, !Loops.empty()))
    if (uint64_t Bytes = AbsoluteValue(Each.Stride.value_or(0));
        Bytes && Bytes < LineSize)
      return Each.Loop;
  return 0;
}

bool carl::crossesRows(const Evidence &Seen, const CodeMap &Code,
                       uint32_t Site) {
  return Code.leavesLine(Site) &&
         (findNeighbourLoop(Code.loopsAround(Site), Seen.lineSize()) ||
          (Code.isSteady(Site) && Code.shiftsInLine(Site)));
}

namespace {

class Diagnosis {
public:
  Diagnosis(const Evidence &Seen, const CodeMap &Code);

  Cause causeOf(const Loss &Lost) const;

private:
  /// The misses of a sink that speak for one change or another.
  struct Tally {
    uint64_t Conflicts = 0;
    uint64_t TooFarForNeighbour = 0;
    uint64_t AfterOtherLoop = 0;
  };

  bool isForNeighbour(const Loss &Lost) const;
  bool isAcrossUnrolledLoop(const Loss &Lost) const;
  bool isConflict(const Loss &Lost) const;
  bool wouldPaddingHelp(const Loss &Lost) const;
  std::optional<Cause> asSplitLoops(const Loss &Lost) const;
  std::optional<uint32_t> findAcross(const Loss &Lost, const Nest &Loops) const;
  bool canCarry(const Loss &Lost, const Nest &Loops, size_t Depth) const;
  uint32_t findCarrier(const Loss &Lost, const Nest &Loops) const;

  const Evidence &Seen;
  const CodeMap &Code;
  std::vector<Tally> Tallies;
};

} // namespace

Diagnosis::Diagnosis(const Evidence &Seen, const CodeMap &Code)
    : Seen(Seen), Code(Code), Tallies(Seen.Sites.size()) {
  for (const Loss &Lost : Seen.Lost) {
    if (Lost.isCold() || !Code.isSteady(Lost.Sink))
      continue;
    Tally &Sum = Tallies[Lost.Sink];
    if (isConflict(Lost))
      Sum.Conflicts += Lost.Misses;
    else if (isForNeighbour(Lost))
      Sum.TooFarForNeighbour += Lost.Misses;
    else if (asSplitLoops(Lost))
      Sum.AfterOtherLoop += Lost.Misses;
  }
}

bool Diagnosis::isForNeighbour(const Loss &Lost) const {
  const std::vector<Site> &Sites = Seen.Program.Sites;
  return Lost.Span == Reach::Inner &&
         Sites[Lost.Source].Function == Sites[Lost.Sink].Function &&
         Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink) &&
         crossesRows(Seen, Code, Lost.Sink);
}

/// Whether the carrier is a loop that the optimizer has unrolled completely.
bool Diagnosis::isAcrossUnrolledLoop(const Loss &Lost) const {
  return areLoopCopies(Seen.Program.Sites[Lost.Source],
                       Seen.Program.Sites[Lost.Sink]) &&
         Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink) &&
         Seen.Sites[Lost.Source].FirstTime < Seen.Sites[Lost.Sink].FirstTime;
}

/// A column that only a lower level could hold is better not walked at all.
bool Diagnosis::isConflict(const Loss &Lost) const {
  return Lost.IsConflict &&
         (Lost.distance() <= double(Seen.Levels.front().Blocks) ||
          !isForNeighbour(Lost));
}

bool Diagnosis::wouldPaddingHelp(const Loss &Lost) const {
  if (!isConflict(Lost) || !Code.isSteady(Lost.Sink))
    return false;
  // Interchange removes a stride's conflicts along with its other misses.
  const Tally &Sum = Tallies[Lost.Sink];
  if (isForNeighbour(Lost))
    return Sum.TooFarForNeighbour * 4 < Sum.Conflicts;
  // Consecutive lines are spread over the sets already. If they nearly fill the
  // cache, some set overflows wherever they are.
  double Share = Lost.distance() / double(Seen.Levels[Lost.Depth - 1].Blocks);
  return Share <= 0.5 || (Lost.Depth == 1 && std::abs(Code.step(Lost.Sink)) >=
                                                 2 * Seen.lineSize());
}

std::optional<Cause> Diagnosis::asSplitLoops(const Loss &Lost) const {
  const std::vector<Site> &Sites = Seen.Program.Sites;
  if (Lost.Calls && Sites[Lost.Source].Function == Sites[Lost.Sink].Function)
    return std::nullopt;
  Nest First = Code.loopsAround(Lost.Source),
       Second = Code.loopsAround(Lost.Sink);
  while (!First.empty() && !Second.empty() &&
         First.back().Loop == Second.back().Loop) {
    First.pop_back();
    Second.pop_back();
  }
  // An outer loop that repeats the sweep, and may call the other, is not fused.
  for (Nest *Loops : {&First, &Second})
    while (Loops->size() > 1 &&
           (Loops->back().Stride == 0 ||
            Lost.interval() <= 2 * Code.loop(Loops->back().Loop).Period))
      Loops->pop_back();
  if (First.empty() || Second.empty())
    return std::nullopt;
  const CodeMap::Loop &Earlier = Code.loop(First.back().Loop),
                      &Later = Code.loop(Second.back().Loop);
  // Fused, two irregular loops would evict more of each other's data.
  if (Earlier.FirstTime > Later.FirstTime ||
      (Earlier.isIrregular() && Later.isIrregular()))
    return std::nullopt;
  // The two must go through the data in one order, and about as often.
  if (!Code.isSteady(Lost.Source) ||
      Seen.Sites[Lost.Source].Path.moves() >
          8 * Seen.Sites[Lost.Sink].Path.moves() ||
      Lost.InOrder * 5 < Lost.Misses * 4 ||
      crossesRows(Seen, Code, Lost.Source) !=
          crossesRows(Seen, Code, Lost.Sink))
    return std::nullopt;
  return Cause{FindingKind::SplitLoops, Second.back().Loop, First.back().Loop};
}

std::optional<uint32_t> Diagnosis::findAcross(const Loss &Lost,
                                              const Nest &Loops) const {
  if (!crossesRows(Seen, Code, Lost.Sink))
    return std::nullopt;
  if (uint32_t Known = findNeighbourLoop(Loops, Seen.lineSize()))
    return Known;
  if (!Lost.isCold() && isAcrossUnrolledLoop(Lost))
    return 0;
  for (const CodeMap::Around &Each : drop_begin(Loops, !Loops.empty()))
    if (Each.Calls ? Each.Varies : !Each.Stride)
      return Each.Loop;
  return Code.loopsAround(Lost.Sink).size() < 2 ? std::optional(0)
                                                : std::nullopt;
}

/// Whether the loop at \p Depth around the sink may come back to its line.
bool Diagnosis::canCarry(const Loss &Lost, const Nest &Loops,
                         size_t Depth) const {
  // Only the function that both accesses were called from can.
  if (Loops[Depth].Calls != Lost.Calls)
    return false;
  bool IsSameLoop = Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink);
  if (Lost.Calls)
    return IsSameLoop;
  std::optional<int64_t> Bytes = Loops[Depth].Stride;
  if (Bytes ? AbsoluteValue(*Bytes) < Seen.lineSize()
            : Lost.interval() <= 2 * Code.loop(Loops[Depth].Loop).Period)
    return true;
  // One access may follow another through an array, as A[I - 1][J] does
  // A[I][J]. The data in between is then a few rows, or in the next loop a few
  // planes, and not the whole.
  const Site &From = Seen.Program.Sites[Lost.Source],
             &To = Seen.Program.Sites[Lost.Sink];
  const Walk &Path = Seen.Sites[Lost.Sink].Path;
  double Between = Lost.distance() * Seen.lineSize();
  uint64_t Next = Depth + 1 < Loops.size()
                      ? AbsoluteValue(Loops[Depth + 1].Stride.value_or(0))
                      : 0;
  return Lost.Source != Lost.Sink && IsSameLoop &&
         (To.Expression.empty() || From.Expression != To.Expression) &&
         Between * 2 < double(Path.Highest - Path.Lowest) &&
         (Next < Seen.lineSize() || double(Next) > Between);
}

/// The loop around both accesses that tiling could shorten the reuse in, or 0.
uint32_t Diagnosis::findCarrier(const Loss &Lost, const Nest &Loops) const {
  if (Lost.Span == Reach::Iteration)
    return 0;
  Nest AroundSource = Code.loopsAround(Lost.Source);
  // The loop that comes back sooner may be in a callee, and is then passed by.
  bool SkipsOne = Lost.Span == Reach::Outer &&
                  (!Lost.Calls || Code.loopsAround(Lost.Sink).size() < 2);
  for (size_t Depth = 1; Depth < Loops.size(); ++Depth) {
    uint32_t Number = Loops[Depth].Loop;
    if (!canCarry(Lost, Loops, Depth) || std::exchange(SkipsOne, false) ||
        (!Lost.Calls && none_of(AroundSource, [&](const CodeMap::Around &Each) {
          return Each.Loop == Number;
        })))
      continue;
    // A loop that only repeats several sweeps cannot be tiled for one of them,
    // and one that makes the same call again needs what the last one did.
    bool IsMain = Code.loop(Loops[Depth - 1].Loop).Misses * 10 >=
                  Code.loop(Number).Misses * 9;
    bool CanTile = Lost.Calls
                       ? IsMain && Loops[Depth].Varies
                       : IsMain || (Code.loop(Number).MovesData &&
                                    Code.loopOf(Lost.Source) == Loops[0].Loop);
    return CanTile ? Number : 0;
  }
  return 0;
}

Cause Diagnosis::causeOf(const Loss &Lost) const {
  Nest Loops = Code.loopsAround(Lost.Sink, Lost.Context);
  uint32_t Loop = Loops.empty() ? 0 : Loops.front().Loop;
  std::optional<uint32_t> Across = findAcross(Lost, Loops);
  const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
  if (!Lost.isCold() && wouldPaddingHelp(Lost))
    return {FindingKind::Conflict, Loop, 0, Across};
  if (!Lost.isCold() && Across && isForNeighbour(Lost))
    return {FindingKind::Stride, Loop, *Across, Across};
  if (!Code.isSteady(Lost.Sink) && (Sink.Path.moves() || !Lost.isCold()))
    return {FindingKind::Irregular, Loop};
  const Cause Streaming = {FindingKind::Streaming, Loop, 0, Across};
  if (Lost.isCold())
    return Streaming;
  // A loop that runs many times cannot be fused with one that ran once.
  if (Tallies[Lost.Sink].AfterOtherLoop * 5 >= Sink.Misses * 3)
    if (std::optional<Cause> Split = asSplitLoops(Lost))
      return {Split->Kind, Split->Loop, Split->Other,
              Split->Loop == Loop ? Across : std::nullopt};
  // Irregular accesses would sweep any tile out of the cache.
  if (Code.loop(Loop).isIrregular())
    return Streaming;
  if (uint32_t Carrier = findCarrier(Lost, Loops))
    return {FindingKind::LongReuse, Loop, Carrier, Across};
  // Tiling needs the copies to follow each other, with no other sweep between.
  if (isAcrossUnrolledLoop(Lost) && Lost.Span == Reach::Inner &&
      all_of(make_first_range(Lost.Between), [&](uint32_t Site) {
        return Code.loopOf(Site) == Loop ||
               Seen.Sites[Site].Misses * 10 < Sink.Misses;
      }))
    return {FindingKind::LongReuse, Loop, 0, Across};
  return Streaming;
}

std::vector<Cause> carl::findCauses(const Evidence &Seen, const CodeMap &Code) {
  Diagnosis Doctor(Seen, Code);
  std::vector<Cause> Causes;
  Causes.reserve(Seen.Lost.size());
  for (const Loss &Lost : Seen.Lost)
    Causes.push_back(Doctor.causeOf(Lost));
  return Causes;
}
