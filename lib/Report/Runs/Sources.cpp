//===- Sources.cpp - The source files behind a report ---------------------===//

#include "Sources.h"
#include "carl/Report/Describe.h"
#include "carl/Report/Misses.h"
#include "carl/Report/SiteReport.h"
#include "carl/Report/Sizes.h"
#include "carl/Report/TextTable.h"
#include "carl/Support/Files.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

/// Under \p Folder, tries ever shorter ends of \p Path.
static std::string findSource(StringRef Path, StringRef Folder) {
  for (StringRef End = Path; !Folder.empty() && !End.empty();
       End = End.split('/').second)
    if (std::string Moved = (Folder + "/" + End).str();
        sys::fs::is_regular_file(Moved))
      return Moved;
  return Path.str();
}

static Error readLines(SourceFile &File, StringRef Folder) {
  constexpr uint64_t MaxBytes = 64 << 20;
  constexpr size_t ShortFile = 200, Context = 3, MaxWidth = 400;
  std::string Path = findSource(File.Path, Folder), Storage;
  if (!sys::fs::is_regular_file(Path))
    return createStringError("The file was not found; give --source-dir.");
  auto Buffer = readFile(Path, MaxBytes);
  if (!Buffer)
    return Buffer.takeError();
  Expected<StringRef> Text = decodeText(**Buffer, Storage);
  if (!Text)
    return Text.takeError();

  SmallVector<StringRef, 0> Lines;
  Text->rtrim("\r\n").split(Lines, Text->contains('\n') ? '\n' : '\r');
  for (auto [Index, Line] : enumerate(Lines)) {
    auto Near = File.Sites.lower_bound(std::max(Index + 1, Context) - Context);
    if (Lines.size() <= ShortFile ||
        (Near != File.Sites.end() && Near->first <= Index + 1 + Context))
      File.Lines[Index + 1] = toValidUTF8(Line.rtrim().take_front(MaxWidth));
  }
  if (File.Sites.rbegin()->first > Lines.size())
    return createStringError("The file has changed since it was compiled.");
  return Error::success();
}

std::vector<SourceFile> carl::readSources(const RunReport &Report,
                                          size_t MaxSites) {
  std::vector<SourceFile> Files;
  StringMap<size_t> Positions;
  const Catalog &Program = Report.Main.Recorded->Program;
  for (auto [Index, Row] :
       enumerate(ArrayRef(Report.Sites).take_front(MaxSites))) {
    const SourceLocation &At = ownLocation(Program.Sites[Row.Site]);
    if (!At.Line)
      continue;
    auto [It, IsNew] = Positions.try_emplace(At.File, Files.size());
    if (IsNew)
      Files.push_back({At.File});
    Files[It->second].Sites[At.Line].push_back(Index);
  }
  for (SourceFile &File : Files) {
    File.Problem = toString(readLines(File, Report.SourceFolder));
    for (uint32_t Line : make_first_range(File.Sites))
      File.Lines.try_emplace(Line);
  }
  return Files;
}

static void printFile(const RunReport &Report, const SourceFile &File,
                      raw_ostream &OS) {
  TextTable Table(
      {{"Accesses", TextTable::Right},
       {Report.Simulated ? "Misses" : "Lost after", TextTable::Right},
       {"Lease", TextTable::Left},
       {"Line", TextTable::Right},
       {File.Path, TextTable::Left}});
  uint32_t Previous = 0;
  for (const auto &[Number, Text] : File.Lines) {
    if (std::exchange(Previous, Number) + 1 != Number)
      Table.addRow({"", "", "", "...", ""});
    std::vector<std::string> Row = {"", "", "", utostr(Number),
                                    join(split(Text, '\t'), "    ")};
    if (auto It = File.Sites.find(Number); It != File.Sites.end()) {
      uint64_t Accesses = 0, Misses = 0;
      for (size_t Index : It->second) {
        Accesses += Report.Sites[Index].Accesses;
        Misses += Report.Sites[Index].Misses;
      }
      Row[0] = formatCount(Accesses);
      Row[1] = formatCount(Misses);
      Row[2] = describeLease(Report.Main.Leases,
                             Report.Sites[It->second.front()].Site);
    }
    Table.addRow(std::move(Row));
  }
  OS << '\n';
  Table.print(OS);
  if (!File.Problem.empty())
    OS << "note: " << File.Problem << '\n';
}

void carl::printRunNotes(const RunReport &Report, raw_ostream &OS) {
  printProfileNotes(*Report.Main.Recorded, OS);
  printShownSizes(Report.Sizes, OS);
  if (Report.Simulated && Report.Simulated->Threads.Count > 1)
    OS << "note: these are the misses of " << Report.Simulated->Threads.str()
       << '\n';
  if (Report.Simulated)
    printPlayedSizes(Report.Simulated->Sizes, "note: ", OS);
  if (!Report.Simulated && Report.Main.Leases.Curves)
    OS << "note: these are the misses of the plain leases that stand beside "
          "the curves; give a trace for those of the curves\n";
  if (Report.Simulated && Report.Simulated->WarmUp)
    OS << "note: the misses leave out a warm-up of "
       << formatCount(Report.Simulated->WarmUp, "access", "accesses")
       << ", which the counts of accesses and the charts include\n";
}

static void printWorst(const RunReport &Report, raw_ostream &OS) {
  constexpr size_t MaxRows = 10;
  const Assignment &Leases = Report.Main.Leases;
  Grouping By = Report.grouping();
  if (const auto &C = Report.Simulated) {
    printMissKinds(*C, OS);
    OS << "\nMisses by " << toString(By) << ":\n";
    tabulateMisses(*C, By, *C->find(Leases.Policy)).print(OS, MaxRows);
    return;
  }
  OS << "\nReuses lost after each " << toString(By) << ":\n";
  SiteReport(*Report.Main.Recorded, Leases).tabulate(By).print(OS, MaxRows);
}

void carl::printAnnotatedSource(const RunReport &Report, raw_ostream &OS) {
  const Assignment &Leases = Report.Main.Leases;
  OS << (Report.Simulated ? "Simulated misses" : "Lost reuses") << " under "
     << Leases.Policy << " in " << Leases.Cache.str()
     << ".\nA line's lease is that of its worst site.\n";
  if (!Report.Simulated)
    OS << LostReuseMeaning << '\n';
  printRunNotes(Report, OS);
  printWorst(Report, OS);
  std::vector<SourceFile> Files = readSources(Report, Report.Sites.size());
  size_t Unlocated = Report.Sites.size();
  for (const SourceFile &File : Files) {
    printFile(Report, File, OS);
    for (const auto &Line : File.Sites)
      Unlocated -= Line.second.size();
  }
  if (Unlocated)
    OS << "\nnote: no source line is known for "
       << formatCount(Unlocated, "site", "sites") << "; compile with -g\n";
}
