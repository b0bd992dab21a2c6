//===- Describe.cpp - Where a finding's misses are, and on what -----------===//

#include "Changes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>
#include <dlfcn.h>

using namespace llvm;
using namespace carl;

static StringRef labelOf(const Finding::Part &P) {
  return P.Place ? StringRef(P.Place->Label) : "";
}

/// Adds \p More to the part that has its name and label.
static void addPart(std::vector<Finding::Part> &Parts, Finding::Part More) {
  auto Found = find_if(Parts, [&](const Finding::Part &Old) {
    return Old.Name == More.Name && labelOf(Old) == labelOf(More);
  });
  if (Found == Parts.end())
    Parts.push_back(std::move(More));
  else
    Found->Misses += More.Misses;
}

static void addSite(const Inquiry &Run, uint32_t Site, uint32_t Context,
                    uint32_t Allocator, uint64_t Misses, Finding &F) {
  CodePlace Place = Run.Code.placeOfSite(Site, Context);
  StringRef Variable = Run.Seen.Program.Sites[Site].Variable;
  // A library's name for the user's data would only puzzle.
  bool IsOwnName = !Place.Name.empty() && !Variable.starts_with("__");
  addPart(F.Data, {IsOwnName ? Variable.str() : "",
                   Run.Code.placeOfCall(Allocator), Misses});
  if (Place.Location.Line)
    Place.Label = StringRef(Place.Label).split(" (in").first.str();
  Place.Name.clear();
  addPart(F.Lines, {"", std::move(Place), Misses});
  F.Sites[Site] += Misses;
  F.Misses += Misses;
}

static void sortParts(Finding &F) {
  for (std::vector<Finding::Part> *Parts : {&F.Lines, &F.Data})
    sort(*Parts, [](const Finding::Part &A, const Finding::Part &B) {
      return std::tuple(B.Misses, A.Name, labelOf(A)) <
             std::tuple(A.Misses, B.Name, labelOf(B));
    });
}

static void addBetween(const Inquiry &Run, ArrayRef<uint32_t> Losses,
                       Finding &F) {
  constexpr size_t MaxNames = 4;
  constexpr double LeastShare = 0.05;
  double Distances = 0, Total = 0;
  std::map<StringRef, double> Lines;
  for (uint32_t Index : Losses) {
    const Loss &Lost = Run.Seen.Lost[Index];
    Distances += Lost.DistanceSum;
    for (auto [Site, Count] : Lost.Between) {
      double Weight = double(Lost.Misses) * Count;
      Lines[Run.Seen.Program.Sites[Site].Variable] += Weight;
      Total += Weight;
    }
  }
  F.BytesBetween =
      std::llround(Distances / double(F.Misses - F.Cold)) * Run.Seen.lineSize();
  for (auto [Name, Weight] : Lines)
    if (!Name.empty() && !Name.starts_with("__") &&
        Weight >= LeastShare * Total)
      F.Between.emplace_back(Name, Weight / Total);
  sort(F.Between, [](const auto &A, const auto &B) {
    return std::tie(B.second, A.first) < std::tie(A.second, B.first);
  });
  F.Between.resize(std::min(F.Between.size(), MaxNames));
}

Finding carl::describeLosses(const Inquiry &Run, ArrayRef<uint32_t> Losses) {
  const Evidence &Seen = Run.Seen;
  const CodeMap &Code = Run.Code;
  Finding F;
  MapVector<std::tuple<uint32_t, uint32_t, uint32_t>, uint64_t> Misses;
  std::array<double, Hierarchy::MaxLevels + 1> ByDepth = {};
  for (uint32_t Index : Losses) {
    const Loss &Lost = Seen.Lost[Index];
    Misses[{Lost.Sink, Lost.Context, Lost.Allocator.Value}] += Lost.Misses;
    F.Cold += Lost.isCold() ? Lost.Misses : 0;
    F.Hidden += Lost.Hidden;
    ByDepth[Lost.Depth] += Run.Stalls[Index];
  }
  for (auto [Key, Count] : Misses)
    addSite(Run, std::get<0>(Key), std::get<1>(Key), std::get<2>(Key), Count,
            F);
  sortParts(F);
  if (Seen.IsMachine) {
    F.Cycles = std::llround(Run.stall(Losses));
    F.Level = max_element(ByDepth) - ByDepth.begin();
  }

  // The main access is on the line that misses most.
  const SourceLocation &Top = F.Lines.front().Place->Location;
  DenseSet<std::pair<uint32_t, uint32_t>> OnTop;
  for (auto [Site, Context, Allocator] : make_first_range(Misses))
    if (SourceLocation At = Code.placeOfSite(Site, Context).Location;
        At.Line == Top.Line && At.File == Top.File)
      OnTop.insert({Site, Context});
  LossList Nearest;
  copy_if(Losses, std::back_inserter(Nearest), [&](uint32_t Index) {
    return OnTop.contains({Seen.Lost[Index].Sink, Seen.Lost[Index].Context});
  });
  uint32_t Index = Run.mainLoss(Nearest);
  const Loss &Main = Seen.Lost[Index];
  const Cause &Why = Run.Causes[Index];
  F.Sink = Code.placeOfSite(Main.Sink, Main.Context);
  F.Loop = Code.placeOfLoop(Why.Loop);
  F.CrossesRows = Why.Across.has_value();
  if (Code.isSteady(Main.Sink) && Code.leavesLine(Main.Sink))
    F.StrideBytes = std::llround(std::abs(Code.step(Main.Sink)));
  if (!Main.isCold()) {
    F.Source = Code.placeOfSite(Main.Source,
                                Main.Source == Main.Sink ? Main.Context : 0);
    addBetween(Run, Losses, F);
  }
  return F;
}

std::vector<Finding> carl::describeSharing(const Inquiry &Run) {
  const Evidence &Seen = Run.Seen;
  // One change mends all the sites that meet on the same data.
  std::map<std::set<std::string>, std::vector<const Contention *>> Groups;
  for (const Contention &Each : Seen.Shared) {
    std::set<std::string> Data;
    for (uint32_t Site : Each.Sites) {
      const std::string &Variable = Seen.Program.Sites[Site].Variable;
      Data.insert(Variable.empty() ? Run.Code.placeOfSite(Site).Label
                                   : Variable);
    }
    if (Each.IsFalse)
      Groups[Data].push_back(&Each);
  }
  std::vector<Finding> All;
  for (const std::vector<const Contention *> &Pairs :
       make_second_range(Groups)) {
    Finding &F = All.emplace_back();
    F.Kind = FindingKind::FalseSharing;
    for (const Contention *Each : Pairs)
      for (size_t Side : {0, 1})
        addSite(Run, Each->Sites[Side], 0,
                Seen.Heap.find(Each->Addresses[Side]),
                (Each->Misses + Side) / 2, F);
    sortParts(F);
    const Contention &Main = **max_element(
        Pairs, [](auto *A, auto *B) { return A->Misses < B->Misses; });
    std::array<uint32_t, 2> Sites = Main.Sites;
    if (Seen.Program.Sites[Sites[0]].Kind != SiteKind::Store)
      std::swap(Sites[0], Sites[1]);
    F.Sink = Run.Code.placeOfSite(Sites[0]);
    F.Source = Run.Code.placeOfSite(Sites[1]);
    F.Loop = Run.Code.placeOfLoop(Run.Code.loopOf(Sites[0]));
    if (Seen.IsMachine) {
      F.Cycles = std::llround(double(F.Misses) * Timing::Transfer);
      F.Level = std::max<size_t>(Seen.Levels.size() - 1, 1);
    }
    F.Advised = {ChangeKind::Separate, F.Misses, F.Cycles};
    // Threads that each go along the array take every other element.
    F.Advised.GoesAlongRows = all_of(
        Sites, [&](uint32_t Site) { return Run.Code.skipsElements(Site); });
    F.Advised.PaddingBytes = Seen.lineSize() - Main.gap();
    for (uint32_t Index : Sites) {
      const SiteFacts &Facts = Seen.Program.Sites[Index].Facts;
      if (!Facts.Layout)
        continue;
      const Layout &Struct = Seen.Program.Layouts[Facts.Layout - 1];
      F.Advised.Subject = Struct.Name == "(unnamed)" ? "" : Struct.Name;
      for (uint32_t Field : Facts.Fields)
        if (!is_contained(F.Fields, Struct.Fields[Field].Name))
          F.Fields.push_back(Struct.Fields[Field].Name);
    }
    F.Advised.Names = F.Fields;
    for (const Finding::Part &Data : F.Data)
      if (F.Fields.empty() && !Data.Name.empty() &&
          !is_contained(F.Advised.Names, Data.Name))
        F.Advised.Names.push_back(Data.Name);
  }
  return All;
}

/// A call of a language's own library touches little, unless it is a scan. Of
/// any other library nothing is known.
static bool isStandard(StringRef Symbol, StringRef Name) {
  static void *const CLibrary = dlopen("libc.so.6", RTLD_LAZY | RTLD_NOLOAD);
  return Name.contains("std::") || Name.starts_with("operator") ||
         (Name == Symbol && Name.starts_with("_")) ||
         (CLibrary && dlsym(CLibrary, Symbol.str().c_str()));
}

/// The functions without sites that may make a good part of the traffic.
static std::set<std::string> findUnseen(const Inquiry &Run, uint64_t Misses) {
  const Evidence &Seen = Run.Seen;
  std::map<std::pair<StringRef, CallKind>, uint64_t> Sums;
  for (auto [Each, Count] : zip(Seen.Program.Calls, Seen.Unseen))
    if (Count && Run.Code.isUnseen(Each.Callee))
      Sums[{Each.Callee, Each.Kind}] += Count;
  std::set<std::string> Names;
  for (auto [Key, Count] : Sums) {
    auto [Symbol, Kind] = Key;
    std::string Name = demangle(Symbol);
    Name = Name.substr(0, Name.find('('));
    if (Kind == CallKind::Scan)
      Count /= Seen.lineSize();
    if ((Kind != CallKind::Scan && !isStandard(Symbol, Name)) ||
        Count * 10 >= Misses * Seen.SampleRate)
      Names.insert(Name == "bcmp" ? "memcmp" : Name);
  }
  return Names;
}

std::vector<std::string> carl::describeGaps(const Inquiry &Run,
                                            const Explanation &Totals) {
  constexpr size_t MaxNames = 6;
  const Evidence &Seen = Run.Seen;
  const Catalog &Program = Seen.Program;
  std::vector<std::string> Notes;
  if (std::set<std::string> Names = findUnseen(Run, Totals.Misses);
      !Names.empty())
    Notes.push_back(formatv(
        "Much of the traffic may be in libraries that were not instrumented, "
        "and is not counted. The program calls {0}{1}.",
        join(Names.begin(),
             std::next(Names.begin(), std::min(Names.size(), MaxNames)), ", "),
        Names.size() > MaxNames ? " and others" : ""));
  if (Totals.TrueSharing * 10 > Totals.Misses) {
    const Contention &Main = *max_element(Seen.Shared, [](auto &A, auto &B) {
      return std::pair(!A.IsFalse, A.Misses) < std::pair(!B.IsFalse, B.Misses);
    });
    Notes.push_back("Many misses are true sharing, which padding cannot help: "
                    "threads write the same bytes that others use, most of all "
                    "through " +
                    Run.Code.placeOfSite(Main.Sites[0]).asAccess() + ".");
  }
  if (Seen.JoinsSources)
    Notes.emplace_back(
        "So many pairs of sites lose reuses that the previous access of a "
        "finding may be only one of many. Narrow the region.");
  if (none_of(Program.Sites, [](const Site &S) { return S.Location.Line; }))
    Notes.emplace_back(
        "The trace has no source lines. Build with -g, and for another tool's "
        "trace give --binary.");
  if (Program.Loops.empty())
    Notes.emplace_back(
        "The trace names no loops, so misses that tiling or fusion would save "
        "count as streaming, and a stride's saving is an upper bound.");
  if (none_of(Program.Sites, [](const Site &S) { return S.Facts.Work; }))
    Notes.emplace_back(
        "The trace is from an older Carl or another tool, and lacks calls, "
        "allocations, prefetches, the fields of structures and where addresses "
        "come from. Findings that need those are missing.");
  return Notes;
}
