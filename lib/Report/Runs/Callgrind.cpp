//===- Callgrind.cpp - A simulation, for KCachegrind ----------------------===//
//
// A site's counts go to the line and function that hold its source. Each call
// through which it was inlined becomes a call in the file, so that a viewer
// also shows the counts at the caller's line. For 50 accesses, 7 of them
// misses, on line 3 of get(), which is inlined on line 9 of main():
//
//   fn=(1) get
//   3 50 7
//   fn=(2) main
//   cfn=(1)
//   calls=1 0
//   9 50 7
//
// A viewer takes a function's inclusive counts from the calls to it, if there
// are any. These would miss its copy that was not inlined, so a made-up root
// calls every compiled function.
//
// The events are the accesses, the misses of each policy, and LRU's cold,
// capacity and conflict misses even if LRU was not asked for. A site with no
// source is in the file "???".
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include <map>

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Unknown = "???";

namespace {

/// One for each event.
using Counts = SmallVector<uint64_t, 8>;
/// A file and a name.
using SourceFunction = std::pair<std::string, std::string>;

struct Frame {
  SourceFunction Function;
  uint32_t Line = 0;
};

struct FunctionCounts {
  std::map<uint32_t, Counts> Lines;
  std::map<std::pair<uint32_t, SourceFunction>, Counts> Calls;
};

/// Numbers names, which also keeps one that starts with "(1)" from being taken
/// for a number.
class NameTable {
public:
  std::string operator()(StringRef Name);

private:
  StringMap<size_t> Numbers;
};

} // namespace

/// The format has no quoting, so a control character is spelled out.
static std::string onOneLine(StringRef Text) {
  std::string Line;
  for (char C : toValidUTF8(Text))
    Line += isASCII(C) && !isPrint(C) ? "\\x" + toHex(StringRef(&C, 1))
                                      : std::string(1, C);
  return Line;
}

std::string NameTable::operator()(StringRef Name) {
  auto [It, IsNew] = Numbers.try_emplace(Name, Numbers.size() + 1);
  return "(" + utostr(It->second) + ")" + (IsNew ? " " + onOneLine(Name) : "");
}

static void add(const Counts &Part, Counts &Sum) {
  Sum.resize(Part.size());
  for (auto [Each, Total] : zip_equal(Part, Sum))
    Total += Each;
}

static Counts countsOf(const RunResult &R, size_t Site) {
  Counts Result = {R.SiteAccesses[Site]};
  for (const PolicyResult &Policy : R.Results)
    Result.push_back(Policy.Stats.SiteMisses[Site]);
  for (const SiteCounts &Each : R.Counts)
    Result.push_back(Each.BySite[Site]);
  return Result;
}

/// The site's own frame, and then those of its calls.
static SmallVector<Frame> framesOf(const Catalog &Program, size_t Index) {
  auto OrUnknown = [](StringRef Name) {
    return (Name.trim().empty() ? StringRef(Unknown) : Name).str();
  };
  // With no debug information, a static function's unit stands for its file.
  uint32_t Function = Program.Sites[Index].Function;
  StringRef Unit =
      Function == NoFunction ? StringRef() : Program.Functions[Function].Unit;
  SmallVector<Frame> Frames;
  auto Add = [&](const SourceLocation &At) {
    Frames.push_back(
        {{OrUnknown(At.File.empty() ? Unit : At.File),
          OrUnknown(At.Function.empty() ? Program.functionName(Index)
                                        : At.Function)},
         At.Line});
  };
  Add(Program.Sites[Index].Location);
  for_each(Program.Sites[Index].InlinedAt, Add);
  return Frames;
}

static void printHeader(const RunResult &R, raw_ostream &OS) {
  OS << "# callgrind format\nversion: 1\ncreator: carl\ncmd: "
     << onOneLine(R.Source) << "\ndesc: Simulated cache: " << R.Cache.str()
     << '\n';
  if (!R.Upper.empty())
    OS << "desc: Upper levels: " << R.Upper.str() << '\n';
  if (!R.Memory.empty())
    OS << "desc: With: " << R.Memory.str() << '\n';
  if (R.Threads.Count > 1)
    OS << "desc: Threads: " << R.Threads.str() << '\n';
  if (R.WarmUp)
    OS << "desc: Warm-up: " << R.WarmUp << " accesses, not counted\n";
  if (!R.GivenFile.empty())
    OS << "desc: Leases: " << onOneLine(R.GivenFile)
       << ", which lacks the sites of " << R.UnlistedAccesses << " accesses\n";
  for (const PolicyResult &Policy : R.Results)
    if (!Policy.Stats.Adapted.empty())
      OS << "desc: " << Policy.Policy << ": " << onOneLine(Policy.Stats.Adapted)
         << '\n';
  for (const std::string &Doubt : describeDoubts(R))
    OS << "desc: Note: " << onOneLine(Doubt) << '\n';
  OS << "positions: line\n";

  SmallVector<std::string> Events;
  auto AddEvent = [&](std::string Name, const Twine &Meaning) {
    // KCachegrind would read a hyphen as a minus.
    replace(Name, '-', '_');
    while (is_contained(Events, Name))
      Name += '_';
    OS << "event: " << Name << " : " << Meaning << '\n';
    Events.push_back(std::move(Name));
  };
  AddEvent("accesses", "Accesses");
  for (const PolicyResult &Policy : R.Results)
    AddEvent(Policy.Policy, "Misses of " + Policy.Policy);
  for (const SiteCounts &Each : R.Counts)
    AddEvent(Each.Name, Each.Group != SiteCounts::MissKinds
                            ? Each.Meaning
                            : toUpper(Each.Name[0]) + Each.Name.substr(1) +
                                  " misses of lru");
  OS << "events: " << join(Events, " ") << '\n';
}

static void printValues(const Counts &Values, raw_ostream &OS) {
  for (uint64_t Value : Values)
    OS << ' ' << Value;
  OS << '\n';
}

void carl::printCallgrind(const RunResult &R, const View &, raw_ostream &OS) {
  bool HasCalls = any_of(R.Program.Sites,
                         [](const Site &S) { return !S.InlinedAt.empty(); });
  std::map<SourceFunction, FunctionCounts> Functions;
  Counts Total;
  for (size_t Site = 0; Site != R.Program.Sites.size(); ++Site) {
    Counts Own = countsOf(R, Site);
    add(Own, Total);
    if (all_of(Own, [](uint64_t Value) { return !Value; }))
      continue;
    SmallVector<Frame> Frames = framesOf(R.Program, Site);
    add(Own, Functions[Frames[0].Function].Lines[Frames[0].Line]);
    if (HasCalls)
      Frames.push_back({{Unknown.str(), "(program)"}});
    for (ArrayRef<Frame> Rest = Frames; Rest.size() > 1;) {
      const Frame &Callee = Rest.consume_front(), &Caller = Rest.front();
      // A function that was inlined into itself counts the site once.
      if (none_of(Rest, [&](const Frame &Outer) {
            return Outer.Function == Callee.Function;
          }))
        add(Own,
            Functions[Caller.Function].Calls[{Caller.Line, Callee.Function}]);
    }
  }

  printHeader(R, OS);
  NameTable Files, Names;
  // callgrind_annotate strips its own folder from a function's file, but not
  // from a callee's, and so sees two functions. It leaves this form alone.
  auto NameFile = [&](const std::string &Path) {
    return Files(HasCalls && Path[0] == '/' ? "/." + Path : Path);
  };
  for (const auto &[Function, Its] : Functions) {
    OS << "\nfl=" << NameFile(Function.first)
       << "\nfn=" << Names(Function.second) << '\n';
    for (const auto &[Line, Values] : Its.Lines)
      printValues(Values, OS << Line);
    for (const auto &[Call, Values] : Its.Calls) {
      const auto &[Line, Callee] = Call;
      if (Callee.first != Function.first)
        OS << "cfi=" << NameFile(Callee.first) << '\n';
      OS << "cfn=" << Names(Callee.second) << "\ncalls=1 0\n";
      printValues(Values, OS << Line);
    }
  }
  printValues(Total, OS << "\ntotals:");
}
