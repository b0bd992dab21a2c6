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

/// The depth of the nearest outer loop known to move \p Site within a line.
static std::optional<size_t>
findNeighbourLoop(const CodeMap &Code, uint32_t Site, uint32_t LineSize) {
  for (size_t Depth = 1, End = Code.loopsAround(Site).size(); Depth < End;
       ++Depth)
    if (uint64_t Bytes = Code.stride(Site, Depth).value_or(0);
        Bytes && Bytes < LineSize)
      return Depth;
  return std::nullopt;
}

bool carl::crossesRows(const Evidence &Seen, const CodeMap &Code, uint32_t Site,
                       uint32_t LineSize) {
  if (Code.step(Site) < 0.9)
    return false;
  if (findNeighbourLoop(Code, Site, LineSize))
    return true;
  // A walk over a line's elements is seen to shift as it reaches the last and
  // as it starts again, so at least twice in LineSize misses.
  return Seen.Sites[Site].Path.isSteady() &&
         Code.shiftShare(Site) * 2 * LineSize > 1;
}

namespace {

class Diagnosis {
public:
  Diagnosis(const Evidence &Seen, const CodeMap &Code,
            const CacheGeometry &Cache);

  Cause causeOf(const LostReuses &Lost) const;

private:
  /// The misses of a sink that speak for one change or another.
  struct Tally {
    uint64_t Conflicts = 0;
    uint64_t TooFarForNeighbour = 0;
    uint64_t AfterOtherLoop = 0;
  };

  bool isForNeighbour(const LostReuses &Lost) const;
  bool isAcrossUnrolledLoop(const LostReuses &Lost) const;
  bool wouldPaddingHelp(const LostReuses &Lost) const;
  std::optional<Cause> asSplitLoops(const LostReuses &Lost) const;
  bool canCarry(const LostReuses &Lost, uint32_t Loop, size_t Depth) const;
  uint32_t findCarrier(const LostReuses &Lost) const;

  const Evidence &Seen;
  const CodeMap &Code;
  const CacheGeometry &Cache;
  std::vector<Tally> Tallies;
};

} // namespace

Diagnosis::Diagnosis(const Evidence &Seen, const CodeMap &Code,
                     const CacheGeometry &Cache)
    : Seen(Seen), Code(Code), Cache(Cache), Tallies(Seen.Sites.size()) {
  for (const LostReuses &Lost : Seen.Lost) {
    Tally &Sum = Tallies[Lost.Sink];
    if (Lost.IsConflict)
      Sum.Conflicts += Lost.Misses;
    else if (isForNeighbour(Lost))
      Sum.TooFarForNeighbour += Lost.Misses;
    else if (asSplitLoops(Lost))
      Sum.AfterOtherLoop += Lost.Misses;
  }
}

bool Diagnosis::isForNeighbour(const LostReuses &Lost) const {
  const std::vector<Site> &Sites = Seen.Program.Sites;
  return Lost.Span == Reach::Inner &&
         Sites[Lost.Source].Function == Sites[Lost.Sink].Function &&
         Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink) &&
         crossesRows(Seen, Code, Lost.Sink, Cache.LineSize);
}

/// Whether the carrier is a loop that the optimizer has unrolled completely.
bool Diagnosis::isAcrossUnrolledLoop(const LostReuses &Lost) const {
  return areLoopCopies(Seen.Program.Sites[Lost.Source],
                       Seen.Program.Sites[Lost.Sink]) &&
         Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink) &&
         Seen.Sites[Lost.Source].FirstTime < Seen.Sites[Lost.Sink].FirstTime;
}

bool Diagnosis::wouldPaddingHelp(const LostReuses &Lost) const {
  if (!Lost.IsConflict || !Seen.Sites[Lost.Sink].Path.isSteady())
    return false;
  // Interchange removes a stride's conflicts along with its other misses.
  const Tally &Sum = Tallies[Lost.Sink];
  if (isForNeighbour(Lost))
    return Sum.TooFarForNeighbour * 4 < Sum.Conflicts;
  // Consecutive lines are spread over the sets already. If they nearly fill the
  // cache, some set overflows wherever they are.
  return Code.step(Lost.Sink) >= 2 ||
         Lost.distance() <= double(Cache.Blocks) / 2;
}

std::optional<Cause> Diagnosis::asSplitLoops(const LostReuses &Lost) const {
  SmallVector<uint32_t> First = Code.loopsAround(Lost.Source),
                        Second = Code.loopsAround(Lost.Sink);
  while (!First.empty() && !Second.empty() && First.back() == Second.back()) {
    First.pop_back();
    Second.pop_back();
  }
  // An outer loop that repeats the sweep, and may call the other, is not fused.
  auto DropRepeats = [&](SmallVector<uint32_t> &Loops, uint32_t Site) {
    while (Loops.size() > 1 &&
           (Code.stride(Site, Loops.size() - 1) == 0 ||
            Lost.interval() <= 2 * Code.loop(Loops.back()).Period))
      Loops.pop_back();
  };
  DropRepeats(First, Lost.Source);
  DropRepeats(Second, Lost.Sink);
  if (First.empty() || Second.empty() ||
      Code.loop(First.back()).FirstTime > Code.loop(Second.back()).FirstTime)
    return std::nullopt;
  // Fused, two irregular loops would evict more of each other's data.
  if (Code.loop(First.back()).isIrregular() &&
      Code.loop(Second.back()).isIrregular())
    return std::nullopt;
  // The two must go through the data in one order, and about as often.
  const Walk &From = Seen.Sites[Lost.Source].Path,
             &To = Seen.Sites[Lost.Sink].Path;
  if (!From.isSteady() || From.moves() > 8 * To.moves() ||
      Lost.InOrder * 5 < Lost.Misses * 4 ||
      crossesRows(Seen, Code, Lost.Source, Cache.LineSize) !=
          crossesRows(Seen, Code, Lost.Sink, Cache.LineSize))
    return std::nullopt;
  return Cause{FindingKind::SplitLoops, Second.back(), First.back()};
}

/// Whether \p Loop, at \p Depth around the sink, may come back to its line.
bool Diagnosis::canCarry(const LostReuses &Lost, uint32_t Loop,
                         size_t Depth) const {
  std::optional<uint64_t> Bytes = Code.stride(Lost.Sink, Depth);
  if (Bytes && *Bytes < Cache.LineSize)
    return true;
  if (!Bytes && Lost.interval() <= 2 * Code.loop(Loop).Period)
    return true;
  // One access may follow another through an array, as A[I - 1][J] does
  // A[I][J]. The data in between is then a few rows, or in the next loop a few
  // planes, and not the whole.
  const Site &From = Seen.Program.Sites[Lost.Source],
             &To = Seen.Program.Sites[Lost.Sink];
  uint64_t Next = Code.stride(Lost.Sink, Depth + 1).value_or(0);
  return Lost.Source != Lost.Sink &&
         Code.loopOf(Lost.Source) == Code.loopOf(Lost.Sink) &&
         (To.Expression.empty() || From.Expression != To.Expression) &&
         Lost.distance() * 2 < double(Seen.Sites[Lost.Sink].Path.extent()) &&
         (Next < Cache.LineSize ||
          double(Next) > Lost.distance() * Cache.LineSize);
}

/// The loop around both accesses that tiling could shorten the reuse in, or 0.
uint32_t Diagnosis::findCarrier(const LostReuses &Lost) const {
  if (Lost.Span == Reach::Iteration)
    return 0;
  SmallVector<uint32_t> Around = Code.loopsAround(Lost.Sink),
                        AroundSource = Code.loopsAround(Lost.Source);
  bool SkipsOne = Lost.Span == Reach::Outer;
  for (size_t Depth = 1; Depth < Around.size(); ++Depth) {
    uint32_t Number = Around[Depth];
    if (!canCarry(Lost, Number, Depth) || std::exchange(SkipsOne, false) ||
        !is_contained(AroundSource, Number))
      continue;
    // A loop that only repeats several sweeps cannot be tiled for one of them.
    bool CanTile =
        Code.isMainLoop(Around[Depth - 1]) ||
        (Code.loop(Number).MovesData && Code.loopOf(Lost.Source) == Around[0]);
    return CanTile ? Number : 0;
  }
  return 0;
}

Cause Diagnosis::causeOf(const LostReuses &Lost) const {
  uint32_t Loop = Code.loopOf(Lost.Sink);
  if (wouldPaddingHelp(Lost))
    return {FindingKind::Conflict, Loop};
  if (isForNeighbour(Lost)) {
    SmallVector<uint32_t> Around = Code.loopsAround(Lost.Sink);
    if (auto Depth = findNeighbourLoop(Code, Lost.Sink, Cache.LineSize))
      return {FindingKind::Stride, Loop, Around[*Depth]};
    for (size_t Depth = 1; Depth < Around.size(); ++Depth)
      if (!Code.stride(Lost.Sink, Depth))
        return {FindingKind::Stride, Loop, Around[Depth]};
    // With no outer loop in sight, it is a caller's.
    if (Around.size() < 2 || isAcrossUnrolledLoop(Lost))
      return {FindingKind::Stride, Loop};
  }
  const SiteEvidence &Sink = Seen.Sites[Lost.Sink];
  if (!Sink.Path.isSteady())
    return {FindingKind::Irregular};
  // A loop that runs many times cannot be fused with one that ran once.
  if (Tallies[Lost.Sink].AfterOtherLoop * 5 >= Sink.Misses * 3)
    if (std::optional<Cause> Split = asSplitLoops(Lost))
      return *Split;
  // Irregular accesses would sweep any tile out of the cache.
  if (Code.loop(Loop).isIrregular())
    return {FindingKind::Streaming};
  if (uint32_t Carrier = findCarrier(Lost))
    return {FindingKind::LongReuse, Loop, Carrier};
  // Tiling needs the copies to follow each other, with no other sweep between.
  if (isAcrossUnrolledLoop(Lost) && Lost.Span == Reach::Inner &&
      Code.isMainLoop(Loop))
    return {FindingKind::LongReuse, Loop};
  return {FindingKind::Streaming};
}

std::vector<Cause> carl::findCauses(const Evidence &Seen, const CodeMap &Code,
                                    const CacheGeometry &Cache) {
  Diagnosis Doctor(Seen, Code, Cache);
  std::vector<Cause> Causes;
  Causes.reserve(Seen.Lost.size());
  for (const LostReuses &Lost : Seen.Lost)
    Causes.push_back(Doctor.causeOf(Lost));
  return Causes;
}
