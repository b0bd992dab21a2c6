//===- CodeMap.cpp - A program's loops as they were written ---------------===//

#include "CodeMap.h"
#include "llvm/ADT/Sequence.h"
#include <cmath>
#include <map>

using namespace llvm;
using namespace carl;

CodeMap::CodeMap(const Evidence &Seen)
    : Seen(Seen), Files(Seen.Program),
      FunctionMisses(Seen.Program.Functions.size()) {
  findInlining();
  mergeLoops();
  countCopies();
  poolShifts();
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (Each.Accesses)
      addSite(Site);
}

/// A loop was inlined as its sites were, from the call or access in its own
/// body. That is the one that follows the loop's line most closely.
void CodeMap::findInlining() {
  const Catalog &Program = Seen.Program;
  Loops.resize(Program.Loops.size() + 1);
  std::vector<uint32_t> Closest(Loops.size(), UINT32_MAX);
  for (const Site &S : Program.Sites) {
    for (uint32_t Number = S.Loop; Number;
         Number = Program.Loops[Number - 1].Parent) {
      const SourceLocation &Start = Program.Loops[Number - 1].Location;
      for (size_t Depth = 0; Depth <= S.InlinedAt.size(); ++Depth) {
        const SourceLocation &At = Depth ? S.InlinedAt[Depth - 1] : S.Location;
        if (At.Line >= Start.Line && At.Line < Closest[Number] &&
            At.File == Start.File) {
          Closest[Number] = At.Line;
          Loops[Number].InlinedAt = ArrayRef(S.InlinedAt).drop_front(Depth);
        }
      }
    }
  }
}

void CodeMap::mergeLoops() {
  using Places = std::vector<std::tuple<StringRef, uint32_t, uint32_t>>;
  std::map<std::tuple<uint32_t, uint32_t, Places>, uint32_t> Known;
  std::map<Places, uint32_t> Originals;
  FirstCopy = {0};
  for (const SourceLoop &L : Seen.Program.Loops) {
    uint32_t Number = FirstCopy.size(), Parent = FirstCopy[L.Parent];
    Loops[Number].Parent = Parent;
    Places Where = {{L.Location.File, L.Location.Line, L.Location.Column}};
    Loops[Number].Original =
        L.Location.Line ? Originals.try_emplace(Where, Number).first->second
                        : Number;
    for (const SourceLocation &Call : Loops[Number].InlinedAt)
      Where.emplace_back(Call.File, Call.Line, Call.Column);
    if (L.Location.Line)
      Number =
          Known.try_emplace({L.Function, Parent, Where}, Number).first->second;
    FirstCopy.push_back(Number);
  }
}

/// Copies have one place in one loop, move alike, and start within one step of
/// each other.
void CodeMap::countCopies() {
  std::map<std::tuple<uint32_t, uint32_t, uint32_t, uint32_t, SiteKind, long>,
           std::vector<uint32_t>>
      Alike;
  for (auto [Index, S] : enumerate(Seen.Program.Sites))
    if (const Walk &Path = Seen.Sites[Index].Path;
        Path.isSteady() && (S.Loop || S.Location.Line))
      Alike[{S.Function, S.Loop, S.Location.Line, S.Location.Column, S.Kind,
             std::lround(std::log2(Path.step() + 1))}]
          .push_back(Index);
  Copies.assign(Seen.Sites.size(), 1);
  for (const std::vector<uint32_t> &Sites : make_second_range(Alike)) {
    for (uint32_t Site : Sites) {
      const Walk &Path = Seen.Sites[Site].Path;
      Copies[Site] = count_if(Sites, [&](uint32_t Other) {
        return double(AbsoluteDifference(Path.lowest(),
                                         Seen.Sites[Other].Path.lowest())) <=
               std::ceil(Path.step());
      });
    }
  }
}

/// Once an outer loop is unrolled, each copy has its own place in the line.
void CodeMap::poolShifts() {
  auto KeyOf = [&](size_t Index) {
    const Site &S = Seen.Program.Sites[Index];
    return std::tuple(loopOf(Index), S.Location.Line, S.Location.Column,
                      StringRef(S.Variable),
                      S.Loop && S.Location.Line ? 0 : Index + 1);
  };
  std::map<decltype(KeyOf(0)), std::pair<uint64_t, uint64_t>> Sums;
  for (auto [Index, Each] : enumerate(Seen.Sites)) {
    auto &[Shifts, Repeats] = Sums[KeyOf(Index)];
    Shifts += Each.Shifts;
    Repeats += Each.Repeats;
  }
  for (size_t Index : seq(Seen.Sites.size())) {
    auto [Shifts, Repeats] = Sums[KeyOf(Index)];
    ShiftShares.push_back(Shifts ? double(Shifts) / double(Repeats) : 0);
  }
}

void CodeMap::addSite(uint32_t Site) {
  const SiteEvidence &Each = Seen.Sites[Site];
  Loop &Own = Loops[loopOf(Site)];
  Own.Sites.push_back(Site);
  if (Each.Accesses > 2) {
    // The logarithms were rounded down, by a half on average.
    double Gap =
        std::exp2(double(Each.LogGaps) / double(Each.Accesses - 1) + 0.5);
    Own.Period = Own.Period ? std::min(Own.Period, Gap) : Gap;
  }
  for (auto [Depth, Number] : enumerate(loopsAround(Site))) {
    Loop &L = Loops[Number];
    L.Misses += Each.Misses;
    if (!Each.Path.isSteady())
      L.IrregularMisses += Each.Misses;
    if (!L.Parent)
      FunctionMisses[Seen.Program.Loops[Number - 1].Function] += Each.Misses;
    L.FirstTime = std::min(L.FirstTime, Each.FirstTime);
    L.HasLoads |= Seen.Program.Sites[Site].Kind == SiteKind::Load;
    L.MovesData |= stride(Site, Depth).value_or(0) != 0;
  }
}

bool CodeMap::isMainLoop(uint32_t Number) const {
  const Loop &L = Loops[Number];
  uint64_t All = L.Parent
                     ? Loops[L.Parent].Misses
                     : FunctionMisses[Seen.Program.Loops[Number - 1].Function];
  return L.Misses * 10 >= All * 9;
}

SmallVector<uint32_t> CodeMap::loopsAround(uint32_t Site) const {
  SmallVector<uint32_t> Around;
  for (uint32_t Number = loopOf(Site); Number; Number = Loops[Number].Parent)
    Around.push_back(Number);
  return Around;
}

std::optional<uint64_t> CodeMap::stride(uint32_t Index, size_t Depth) const {
  ArrayRef<int64_t> Strides = Seen.Program.Sites[Index].Strides;
  if (Depth >= Strides.size() || Strides[Depth] == Site::UnknownStride)
    return std::nullopt;
  return std::abs(Strides[Depth]);
}

double CodeMap::step(uint32_t Index) const {
  double Lines = Seen.Sites[Index].Path.step();
  // A long copy is a touch of each line, but skips none of its elements.
  SiteForm Form = Seen.Program.Sites[Index].Form;
  if (Lines <= 1 && (Form == SiteForm::Block || Form == SiteForm::Call))
    return Lines / 2;
  return Lines / Copies[Index];
}

/// A line of a header says little without the call that led there.
std::string CodeMap::label(const SourceLocation &At,
                           ArrayRef<SourceLocation> InlinedAt) const {
  if (InlinedAt.empty() || !InlinedAt.back().Line)
    return Files.line(At);
  return Files.line(At) + " (inlined at " + Files.line(InlinedAt.back()) + ")";
}

CodePlace CodeMap::placeOfSite(uint32_t Index) const {
  const Site &S = Seen.Program.Sites[Index];
  CodePlace Place = {S.Location,
                     S.Expression.empty() ? S.Variable : S.Expression, ""};
  // An access that the optimizer made from several has no line of its own.
  if (!Place.Location.Line && S.Loop)
    Place.Location = Seen.Program.Loops[S.Loop - 1].Location;
  if (Place.Location.Function.empty())
    Place.Location.Function = Seen.Program.functionName(Index);
  if (Place.Location.Line)
    Place.Label = label(Place.Location, S.InlinedAt);
  else if (S.pc())
    Place.Label = Files.site(S);
  else
    Place.Label = describeFunction(Seen.Program, Index) + ", site " +
                  std::to_string(S.Ordinal);
  return Place;
}

std::optional<CodePlace> CodeMap::placeOfLoop(uint32_t Number) const {
  if (!Number)
    return std::nullopt;
  const SourceLoop &L = Seen.Program.Loops[Number - 1];
  return CodePlace{L.Location, L.Counter,
                   L.Location.Line
                       ? label(L.Location, Loops[Number].InlinedAt)
                       : Seen.Program.Functions[L.Function].displayName() +
                             ", loop " + std::to_string(Number)};
}
