//===- CodeMap.cpp - A program's loops as they were written ---------------===//

#include "CodeMap.h"
#include "llvm/ADT/Sequence.h"
#include <cmath>
#include <map>

using namespace llvm;
using namespace carl;

CodeMap::CodeMap(const Evidence &Seen)
    : Seen(Seen), Files(Seen.Program), Homes(Seen.Sites.size()) {
  for (const FunctionId &Each : Seen.Program.Functions)
    Symbols.insert(Each.Symbol);
  findInlining();
  mergeLoops();
  chooseContexts();
  countCopies();
  mergeSites();
  for (auto [Site, Each] : enumerate(Seen.Sites))
    if (Each.Accesses)
      addSite(Site);
  for (const Loss &Lost : Seen.Lost) {
    uint32_t &Allocator =
        Allocators.try_emplace(accessOf(Lost.Sink), Lost.Allocator.Value)
            .first->second;
    if (Allocator != Lost.Allocator.Value || Lost.HasManyAllocators)
      Allocator = NoCall;
    uint64_t Irregular = isSteady(Lost.Sink) ? 0 : Lost.Misses;
    for (const Around &Each : loopsAround(Lost.Sink, Lost.Context)) {
      Loops[Each.Loop].Misses += Lost.Misses;
      Loops[Each.Loop].IrregularMisses += Irregular;
    }
  }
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
    Loops[Number].Carries = std::max(Loops[Number].Carries, L.Carries);
    Loops[Number].LeavesEarly |= L.LeavesEarly;
  }
  for (auto [L, Own] : zip(Seen.Program.Loops, drop_begin(FirstCopy)))
    for (uint32_t Number = Own; Number; Number = Loops[Number].Parent)
      for (uint32_t Earlier : L.Needs)
        Loops[Number].Needs.push_back(FirstCopy[Earlier]);
  for (auto [Each, Count] : zip(Seen.Program.Calls, Seen.Unseen))
    if (Count && isUnseen(Each.Callee))
      for (uint32_t Number = FirstCopy[Each.Loop]; Number;
           Number = Loops[Number].Parent)
        Loops[Number].HidesAccesses = true;
}

bool CodeMap::isUnseen(StringRef Callee) const {
  if (Callee.empty() || Symbols.contains(Callee))
    return false;
  // A constructor or destructor has two symbols, of which one is an alias.
  for (size_t At = 1; At < Callee.size(); ++At)
    if (Callee[At] == '1' && StringRef("CD").contains(Callee[At - 1]) &&
        Symbols.contains(Callee.str().replace(At, 1, "2")))
      return false;
  return true;
}

void CodeMap::chooseContexts() {
  std::vector<uint64_t> Misses(Seen.Contexts.size());
  for (const Loss &Lost : Seen.Lost)
    Misses[Lost.Context] += Lost.Misses;
  UsualContexts.resize(Seen.Program.Functions.size());
  for (uint32_t Number : seq<uint32_t>(1, Seen.Contexts.size())) {
    uint32_t Function = Seen.Contexts[Number].Function;
    if (Function == NoFunction)
      continue;
    if (uint32_t &Usual = UsualContexts[Function];
        !Usual || Misses[Number] > Misses[Usual])
      Usual = Number;
  }
}

/// Where the compiler did not say, copies have one place in one loop, move
/// alike, and start within one step of each other.
void CodeMap::countCopies() {
  Copies.assign(Seen.Sites.size(), 1);
  std::map<std::tuple<uint32_t, uint32_t, uint32_t, uint32_t, SiteKind, long>,
           std::vector<uint32_t>>
      Alike;
  for (auto [Index, S] : enumerate(Seen.Program.Sites)) {
    if (uint32_t Factor = S.Loop ? Seen.Program.Loops[S.Loop - 1].Factor : 0)
      Copies[Index] = Factor;
    else if (isSteady(Index) && (S.Loop || S.Location.Line))
      Alike[{S.Function, S.Loop, S.Location.Line, S.Location.Column, S.Kind,
             std::lround(
                 std::log2(std::abs(step(Index)) / Seen.lineSize() + 1))}]
          .push_back(Index);
  }
  for (const std::vector<uint32_t> &Sites : make_second_range(Alike))
    for (uint32_t Site : Sites)
      Copies[Site] = count_if(Sites, [&](uint32_t Other) {
        return double(AbsoluteDifference(Seen.Sites[Site].Path.Lowest,
                                         Seen.Sites[Other].Path.Lowest)) <
               std::max<double>(std::abs(step(Site)), Seen.lineSize());
      });
}

void CodeMap::mergeSites() {
  DenseMap<std::tuple<uint32_t, uint32_t, uint32_t, unsigned, StringRef>,
           uint32_t>
      First;
  // Once an outer loop is unrolled, each copy has its own place in the line.
  std::vector<std::pair<uint64_t, uint64_t>> Sums(Seen.Sites.size());
  for (auto [Index, S, Each] : enumerate(Seen.Program.Sites, Seen.Sites)) {
    uint32_t Access = Index;
    if (S.Loop && S.Location.Line && Each.Accesses)
      Access =
          First
              .try_emplace({FirstCopy[S.Loop], S.Location.Line,
                            S.Location.Column, unsigned(S.Kind), S.Expression},
                           Index)
              .first->second;
    Accesses.push_back(Access);
    Sums[Access].first += Each.Shifts;
    Sums[Access].second += Each.Repeats;
  }
  // Behind upper levels a walk over a line's elements is seen to shift only as
  // it reaches the last and as it starts again.
  uint64_t Rarity = Seen.HasBytes ? 3 : 2 * Seen.lineSize();
  for (uint32_t Access : Accesses)
    Shifts.push_back(Sums[Access].first * Rarity > Sums[Access].second);
}

void CodeMap::addSite(uint32_t Site) {
  const SiteEvidence &Each = Seen.Sites[Site];
  Nest All = usualLoopsAround(Site);
  Homes[Site] = All.empty() ? 0 : All.front().Loop;
  Loop &Own = Loops[Homes[Site]];
  Own.Sites.push_back(Site);
  if (Each.Accesses > 2) {
    // The logarithms were rounded down, by a half on average.
    double Gap =
        std::exp2(double(Each.LogGaps) / double(Each.Accesses - 1) + 0.5);
    Own.Period = Own.Period ? std::min(Own.Period, Gap) : Gap;
  }
  for (const Around &Outer : All) {
    Loop &L = Loops[Outer.Loop];
    L.FirstTime = std::min(L.FirstTime, Each.FirstTime);
    L.MovesData |= Outer.Stride.value_or(0) != 0;
  }
}

std::vector<uint32_t> CodeMap::sitesUnder(uint32_t Number) const {
  auto IsUnder = [&](uint32_t Inner) {
    for (Inner = FirstCopy[Inner]; Inner && Inner != Number;)
      Inner = Loops[Inner].Parent;
    return Inner != 0;
  };
  std::vector<bool> Contexts(Seen.Contexts.size()),
      Functions(Seen.Program.Functions.size());
  for (uint32_t Index : seq<uint32_t>(1, Contexts.size()))
    if (const CallTree::Context &Each = Seen.Contexts[Index];
        Each.Call != NoCall && Each.Function != NoFunction &&
        (Contexts[Each.Parent] || IsUnder(Seen.Program.Calls[Each.Call].Loop)))
      Contexts[Index] = Functions[Each.Function] = true;
  std::vector<uint32_t> Sites;
  for (auto [Index, S] : enumerate(Seen.Program.Sites))
    if (Seen.Sites[Index].Accesses && !S.pc() &&
        (Functions[S.Function] || IsUnder(S.Loop)))
      Sites.push_back(Index);
  return Sites;
}

CodeMap::Nest CodeMap::loopsAround(uint32_t Index, uint32_t Context) const {
  const Catalog &Program = Seen.Program;
  const Site &S = Program.Sites[Index];
  Nest All;
  for (uint32_t Number = S.Loop; Number;
       Number = Program.Loops[Number - 1].Parent) {
    std::optional<int64_t> Stride;
    if (All.size() < S.Strides.size() &&
        S.Strides[All.size()] != Site::UnknownStride)
      Stride = S.Strides[All.size()] /
               std::max<int64_t>(Program.Loops[Number - 1].Factor, 1);
    All.push_back({FirstCopy[Number], 0, Stride, false});
  }
  for (uint32_t Calls = 1; Seen.Contexts[Context].Call != NoCall;
       ++Calls, Context = Seen.Contexts[Context].Parent) {
    const Call &Caller = Program.Calls[Seen.Contexts[Context].Call];
    size_t Depth = 0;
    for (uint32_t Number = Caller.Loop; Number;
         Number = Program.Loops[Number - 1].Parent, ++Depth)
      All.push_back({FirstCopy[Number], Calls, std::nullopt,
                     Depth < Caller.Varies.size() && Caller.Varies[Depth]});
  }
  return All;
}

std::optional<int64_t> CodeMap::strideIn(uint32_t Loop, uint32_t Site) const {
  for (const Around &Each : loopsAround(Site))
    if (Loops[Each.Loop].Original == Loops[Loop].Original)
      return Each.Stride;
  return std::nullopt;
}

/// The stride in its own loop as written, if the compiler could tell that.
static std::optional<double> knownStep(const Site &S, const Catalog &Program) {
  if (!S.Loop || S.Strides.empty() || S.Strides[0] == Site::UnknownStride ||
      !Program.Loops[S.Loop - 1].Factor || S.Form == SiteForm::Block ||
      S.Form == SiteForm::Call)
    return std::nullopt;
  return double(S.Strides[0]) / Program.Loops[S.Loop - 1].Factor;
}

bool CodeMap::isSteady(uint32_t Index) const {
  const Walk &Path = Seen.Sites[Index].Path;
  const Site &S = Seen.Program.Sites[Index];
  // One move of a vectorized access stands for several along its row.
  uint64_t Moves = Path.moves();
  if (std::abs(knownStep(S, Seen.Program).value_or(HUGE_VAL)) < Seen.lineSize())
    Moves = std::max(Moves, Path.Accesses * AbsoluteValue(S.Strides[0]) /
                                Seen.lineSize());
  return Path.moves() && (Path.Far - Path.Repeated) * 3 <= Moves;
}

double CodeMap::step(uint32_t Index) const {
  const Walk &Path = Seen.Sites[Index].Path;
  const Site &S = Seen.Program.Sites[Index];
  if (std::optional<double> Known = knownStep(S, Seen.Program))
    return *Known;
  // A gather is seen lane by lane.
  double Iterations = S.Form == SiteForm::Indexed ? 1 : Copies[Index];
  if (Path.Far * 3 > Path.Accesses)
    return double(Path.UsualFar.Value) / Iterations;
  // A long copy is a touch of each line, but skips none of its elements.
  if (S.Form == SiteForm::Block || S.Form == SiteForm::Call)
    Iterations *= 2;
  double Lines = double(Path.Near) / std::max(double(Path.Accesses), 1.0);
  bool Descends = Path.Highest - Path.First < Path.First - Path.Lowest;
  return (Descends ? -Lines : Lines) * Seen.lineSize() / Iterations;
}

bool CodeMap::skipsElements(uint32_t Site) const {
  const SiteFacts &Facts = Seen.Program.Sites[Site].Facts;
  return isSteady(Site) &&
         (!Facts.Work || Facts.Address == AddressKind::Steady) &&
         std::abs(step(Site)) >= 2 * double(elementBytes(Site));
}

uint64_t CodeMap::elementBytes(uint32_t Site) const {
  uint32_t Known = Seen.Program.Sites[Site].Facts.ElementBytes;
  return Known ? Known : sizeof(double);
}

/// A line of a library says little, so \p Place moves to the user's line that
/// led there. One of the user's own inlined functions gains its outermost call.
void CodeMap::locate(CodePlace &Place, ArrayRef<SourceLocation> InlinedAt,
                     uint32_t Context) const {
  Place.Label = Files.line(Place.Location);
  if (!isSystemHeader(Place.Location.File)) {
    if (!InlinedAt.empty() && InlinedAt.back().Line)
      Place.Label += " (inlined at " + Files.line(InlinedAt.back()) + ")";
    return;
  }
  SmallVector<const SourceLocation *> Chain(make_pointer_range(InlinedAt));
  for (; Seen.Contexts[Context].Call != NoCall;
       Context = Seen.Contexts[Context].Parent) {
    const Call &Caller = Seen.Program.Calls[Seen.Contexts[Context].Call];
    Chain.push_back(&Caller.Location);
    append_range(Chain, make_pointer_range(Caller.InlinedAt));
  }
  for (auto [Depth, At] : enumerate(Chain)) {
    if (!At->Line || isSystemHeader(At->File))
      continue;
    Place.Location = *At;
    Place.Label = Files.line(*At) + " (in " + Place.Label + ")";
    // The name is then the library's own.
    if (Depth >= InlinedAt.size() || StringRef(Place.Name).contains("__"))
      Place.Name.clear();
    return;
  }
}

CodePlace CodeMap::placeOfSite(uint32_t Index, uint32_t Context) const {
  const Site &S = Seen.Program.Sites[Index];
  CodePlace Place = {S.Location,
                     S.Expression.empty() ? S.Variable : S.Expression, ""};
  // An access that the optimizer made from several has no line of its own.
  if (!Place.Location.Line && S.Loop)
    Place.Location = Seen.Program.Loops[S.Loop - 1].Location;
  if (Place.Location.Function.empty())
    Place.Location.Function = Seen.Program.functionName(Index);
  if (Place.Location.Line)
    locate(Place, S.InlinedAt, Context ? Context : usualContext(S.Function));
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
  CodePlace Place = {L.Location, L.Counter, ""};
  if (L.Location.Line)
    locate(Place, Loops[Number].InlinedAt, usualContext(L.Function));
  else
    Place.Label = Seen.Program.Functions[L.Function].displayName() + ", loop " +
                  std::to_string(Number);
  return Place;
}

std::optional<CodePlace> CodeMap::placeOfCall(uint32_t Number) const {
  if (Number == NoCall)
    return std::nullopt;
  const Call &Made = Seen.Program.Calls[Number];
  CodePlace Place = {Made.Location, "", ""};
  if (Made.Location.Line)
    locate(Place, Made.InlinedAt, usualContext(Made.Function));
  else
    Place.Label = Seen.Program.Functions[Made.Function].displayName();
  return Place;
}
