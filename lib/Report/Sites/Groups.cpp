//===- Groups.cpp - Sites by line, loop, function or variable -------------===//
//
// A site is an instruction, but people edit source. Unrolling and inlining make
// many sites of one line, and may leave none of them with a large share of the
// misses. So each site gets a key from its debug information, and those with
// equal keys are reported together.
//
// An inlined site has a chain of frames: its own location, then each call
// around it. For `Sum += V[I]` with a std::vector, that may be
// stl_vector.h:1131 in operator[], sum.cpp:7 in total, and sum.cpp:20 in main.
// The first frame outside the system's headers is the one that the user can
// change. So the site counts for line 7 and for the function total, whose
// caller is main.
//
// A site with no line is a group of its own. The compiled copies of a loop are
// one group, and so are the overloads of a function in one file. Namesakes in
// other files are shown with their files.
//
//===----------------------------------------------------------------------===//

#include "carl/Report/Groups.h"
#include "carl/Report/Describe.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

StringRef carl::toString(Grouping By) {
  static constexpr StringRef Names[] = {"line", "loop", "function", "variable",
                                        "site"};
  return Names[size_t(By)];
}

Grouping carl::defaultGrouping(const Catalog &Program) {
  return any_of(Program.Sites, [](const Site &S) { return S.Location.Line; })
             ? Grouping::Line
             : Grouping::Site;
}

static size_t numFrames(const Site &S) { return S.InlinedAt.size() + 1; }

static const SourceLocation &frameOf(const Site &S, size_t Depth) {
  return Depth ? S.InlinedAt[Depth - 1] : S.Location;
}

/// The first frame from \p From on that is the user's, or else \p From.
static size_t ownFrame(const Site &S, size_t From = 0) {
  for (size_t Depth = From; Depth != numFrames(S); ++Depth)
    if (const SourceLocation &At = frameOf(S, Depth);
        At.Line && !isSystemHeader(At.File))
      return Depth;
  return From;
}

const SourceLocation &carl::ownLocation(const Site &S) {
  return frameOf(S, ownFrame(S));
}

/// The frame of \p S in the function that has a loop at \p Start. Functions do
/// not overlap, so it is the one that follows the loop's start most closely.
static std::optional<size_t> frameOfLoop(const Site &S,
                                         const SourceLocation &Start) {
  std::optional<size_t> Best;
  for (size_t Depth = 0; Depth != numFrames(S); ++Depth)
    if (const SourceLocation &At = frameOf(S, Depth);
        At.File == Start.File && At.Line >= Start.Line &&
        (!Best || At.Line <= frameOf(S, *Best).Line))
      Best = Depth;
  return Best;
}

namespace {

/// What one site adds to its group.
struct Membership {
  std::string Key;
  std::string Name;
  StringRef File = {};
  uint32_t Line = 0;
  /// The frame that names its function.
  size_t Depth = 0;
  /// The group's, if it turns out to need one.
  std::string Suffix = {};
};

class Grouper {
public:
  explicit Grouper(const Catalog &Program);

  Membership place(size_t Index, Grouping By) const;
  /// The function that holds a frame of a site.
  std::string functionAt(size_t Index, size_t Depth) const;

private:
  const SourceLocation *homeOf(const Site &S) const {
    return S.Function == NoFunction ? nullptr : Homes[S.Function];
  }
  Membership byFunction(size_t Index) const;
  Membership byLoop(size_t Index) const;

  const Catalog &Program;
  FileNames Files;
  /// By function, a frame in its own source, for its sites that have none.
  std::vector<const SourceLocation *> Homes;
};

} // namespace

Grouper::Grouper(const Catalog &Program)
    : Program(Program), Files(Program), Homes(Program.Functions.size()) {
  for (const Site &S : Program.Sites)
    if (const SourceLocation &Outer = S.outermost();
        S.Function != NoFunction && !Outer.Function.empty())
      Homes[S.Function] = &Outer;
}

std::string Grouper::functionAt(size_t Index, size_t Depth) const {
  const Site &S = Program.Sites[Index];
  if (const std::string &Name = frameOf(S, Depth).Function; !Name.empty())
    return Name;
  return homeOf(S) ? homeOf(S)->Function : Program.functionName(Index);
}

Membership Grouper::byFunction(size_t Index) const {
  const Site &S = Program.Sites[Index];
  size_t Depth = ownFrame(S);
  std::string Name = functionAt(Index, Depth);
  // Without the chain of calls, a site's file may be that of an inlined callee.
  const SourceLocation *At = &frameOf(S, Depth);
  if (S.pc() || At->Function.empty())
    At = homeOf(S);
  StringRef File = At ? StringRef(At->File) : "";
  StringRef Unit = At || S.pc() ? File : Program.Functions[S.Function].Unit;
  return {formatv("function {0}\n{1}", Unit, Name),
          Name.empty() ? "(unknown)" : Name,
          File,
          0,
          Depth,
          Unit.empty() ? "" : (" in " + Files.file(Unit)).str()};
}

Membership Grouper::byLoop(size_t Index) const {
  const Site &S = Program.Sites[Index];
  if (!S.Loop) {
    Membership Rest = byFunction(Index);
    Rest.Name = "(no loop)";
    return Rest;
  }
  const SourceLoop &Loop = Program.Loops[S.Loop - 1];
  const SourceLocation *At = &Loop.Location;
  if (!At->Line) {
    std::string Name = formatv("loop {0}", S.Loop);
    return {Name, Name};
  }
  size_t Depth = numFrames(S) - 1;
  // A loop in std::fill, say, counts for the call of that.
  if (std::optional<size_t> Inner = frameOfLoop(S, *At))
    if (Depth = ownFrame(S, *Inner); Depth != *Inner)
      At = &frameOf(S, Depth);
  std::string Name = Files.line(*At);
  if (At == &Loop.Location && !Loop.Counter.empty())
    Name += " (" + Loop.Counter + ")";
  return {formatv("{0}:{1}:{2}", At->File, At->Line, At->Column),
          Name,
          At->File,
          At->Line,
          Depth,
          formatv(" at column {0}", At->Column)};
}

Membership Grouper::place(size_t Index, Grouping By) const {
  const Site &S = Program.Sites[Index];
  size_t Depth = ownFrame(S);
  const SourceLocation &At = frameOf(S, Depth);
  switch (By) {
  case Grouping::Loop:
    return byLoop(Index);
  case Grouping::Function:
    return byFunction(Index);
  case Grouping::Variable:
    return {S.Variable, S.Variable.empty() ? "(unnamed)" : S.Variable, "", 0,
            Depth};
  case Grouping::Line:
    if (At.Line)
      return {formatv("{0}:{1}", At.File, At.Line), Files.line(At), At.File,
              At.Line, Depth};
    break;
  case Grouping::Site:
    break;
  }
  return {std::to_string(Index), Files.site(S), S.Location.File,
          S.Location.Line};
}

uint64_t carl::sumOver(const SiteGroup &Group, ArrayRef<uint64_t> BySite) {
  uint64_t Sum = 0;
  for (size_t Index : Group.Sites)
    Sum = SaturatingAdd(Sum, BySite[Index]);
  return Sum;
}

/// Drops the empty and the repeated names.
static void keepDistinct(std::vector<std::string> &Names) {
  StringSet<> Seen;
  erase_if(Names, [&](const std::string &Name) {
    return Name.empty() || !Seen.insert(Name).second;
  });
}

std::vector<SiteGroup> carl::groupSites(const Catalog &Program,
                                        ArrayRef<size_t> Sites,
                                        ArrayRef<uint64_t> Weights,
                                        Grouping By) {
  std::vector<size_t> Order = Sites;
  sort(Order, [&](size_t A, size_t B) {
    return std::tie(Weights[B], A) < std::tie(Weights[A], B);
  });

  Grouper Places(Program);
  StringMap<size_t> Positions;
  std::vector<SiteGroup> Groups;
  for (size_t Index : Order) {
    const Site &S = Program.Sites[Index];
    Membership M = Places.place(Index, By);
    auto [It, IsNew] = Positions.try_emplace(M.Key, Groups.size());
    if (IsNew) {
      Groups.push_back({std::move(M.Name), M.File.str(), M.Line});
      Groups.back().Suffix = std::move(M.Suffix);
    }
    SiteGroup &Group = Groups[It->second];
    Group.Sites.push_back(Index);
    Group.Functions.push_back(Places.functionAt(Index, M.Depth));
    if (M.Depth + 1 != numFrames(S))
      Group.Callers.push_back(
          Places.functionAt(Index, ownFrame(S, M.Depth + 1)));
    Group.Expressions.push_back(S.Expression);
  }

  auto LookOf = [](const SiteGroup &Group) {
    return Group.Name + "\n" + Group.Functions.front();
  };
  StringMap<size_t> Looks;
  for (const SiteGroup &Group : Groups)
    ++Looks[LookOf(Group)];
  std::vector<std::pair<uint64_t, size_t>> Ranks;
  for (auto [Position, Group] : enumerate(Groups)) {
    if (Looks[LookOf(Group)] == 1)
      Group.Suffix.clear();
    for (auto *Names : {&Group.Functions, &Group.Callers, &Group.Expressions})
      keepDistinct(*Names);
    Ranks.emplace_back(UINT64_MAX - sumOver(Group, Weights), Position);
  }
  sort(Ranks);
  std::vector<SiteGroup> Sorted;
  for (size_t Position : make_second_range(Ranks))
    Sorted.push_back(std::move(Groups[Position]));
  return Sorted;
}

StringRef carl::describeMissingNames(const Catalog &Program, Grouping By) {
  auto NoSite = [&](auto Has) { return none_of(Program.Sites, Has); };
  if (By == Grouping::Line && defaultGrouping(Program) != By)
    return "no source lines are known, so each row is a site; compile with -g";
  if (By == Grouping::Loop && Program.Loops.empty())
    return "no loops are known; they are recorded by this version's plugin";
  if (By == Grouping::Function &&
      NoSite([](const Site &S) { return !S.Location.Function.empty(); }))
    return "inlining is not known, so inlined code counts for its caller; it "
           "is recorded by this version's plugin, with -g";
  if (By == Grouping::Variable &&
      NoSite([](const Site &S) { return !S.Variable.empty(); }))
    return "no variables are known; they are recorded by this version's "
           "plugin, with -g";
  return "";
}
