//===- Sources.cpp - The source files behind a report ---------------------===//

#include "Sources.h"
#include "carl/Report/Describe.h"
#include "carl/Report/Sizes.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include <cmath>

using namespace llvm;
using namespace carl;

SiteFigures::SiteFigures(const RunResult &R) : R(R) {
  for (const Prediction &Part : predict(P, Leases).Sites) {
    Order.push_back(Accesses.size());
    Accesses.push_back(Part.Accesses);
    Misses.push_back(uint64_t(std::round(Part.Misses)));
  }
  // A recorded profile may order its sites otherwise than the trace.
  std::unordered_map<uint64_t, size_t> ByKey;
  for (size_t Site : Order)
    ByKey[P.Program.siteKey(Site)] = Site;
  for (size_t Site = 0; Site != R.Program.Sites.size(); ++Site)
    Profiled.push_back(
        ByKey.try_emplace(R.Program.siteKey(Site), NoSite).first->second);
  auto Align = [&](ArrayRef<uint64_t> ByTraceSite) {
    std::vector<uint64_t> Aligned(Order.size());
    for (auto [Site, Count] : zip(Profiled, ByTraceSite))
      if (Site != NoSite)
        Aligned[Site] = Count;
    return Aligned;
  };
  for (const PolicyResult &Each : R.Results)
    Columns.push_back(Align(Each.Stats.SiteMisses));
  for (const SiteCounts &Each : R.Counts)
    Columns.push_back(Align(Each.BySite));
  if (IsSimulated)
    Misses = Align(R.find(R.Subject)->Stats.SiteMisses);
  sortByMisses(Order, Misses);
}

/// Under \p Folder, tries ever shorter ends of \p Path.
static std::string findSource(StringRef Path, StringRef Folder) {
  for (StringRef End = Path; !Folder.empty() && !End.empty();
       End = End.split('/').second)
    if (std::string Moved = (Folder + "/" + End).str();
        sys::fs::is_regular_file(Moved))
      return Moved;
  return Path.str();
}

Error carl::noteSources(const RunResult &R, const View &How) {
  for (const Catalog *Program : {&R.Shown->Recorded->Program, &R.Program}) {
    FileNames Files(*Program);
    for (StringRef Path : Files.paths())
      if (Error E = noteInput(findSource(Path, How.SourceFolder)))
        return E;
  }
  return Error::success();
}

static Error readLines(SourceFile &File, StringRef Folder) {
  constexpr uint64_t MaxBytes = 64 << 20;
  constexpr size_t ShortFile = 200, Context = SourceFile::Context,
                   MaxWidth = 400;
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
    auto Near = File.Places.lower_bound(std::max(Index + 1, Context) - Context);
    if (Lines.size() <= ShortFile ||
        (Near != File.Places.end() && Near->first <= Index + 1 + Context))
      File.Lines[Index + 1] = toValidUTF8(Line.rtrim().take_front(MaxWidth));
  }
  if (File.Places.rbegin()->first > Lines.size())
    return createStringError("The file has changed since it was compiled.");
  return Error::success();
}

std::vector<SourceFile> carl::readSources(ArrayRef<SourceLocation> Places,
                                          const View &How) {
  std::vector<SourceFile> Files;
  StringMap<size_t> Positions;
  for (auto [Index, At] : enumerate(Places)) {
    if (!At.Line)
      continue;
    auto [It, IsNew] = Positions.try_emplace(At.File, Files.size());
    if (IsNew)
      Files.push_back({At.File});
    Files[It->second].Places[At.Line].push_back(Index);
  }
  for (SourceFile &File : Files) {
    File.Problem = toString(readLines(File, How.SourceFolder));
    for (uint32_t Line : make_first_range(File.Places))
      File.Lines.try_emplace(Line);
  }
  return Files;
}

static void printFile(const SiteFigures &Report, const SourceFile &File,
                      raw_ostream &OS) {
  TextTable Table(
      {{"Accesses", TextTable::Right},
       {Report.IsSimulated ? "Misses" : "Lost after", TextTable::Right},
       {"Lease", TextTable::Left},
       {"Line", TextTable::Right},
       {File.Path, TextTable::Left}});
  uint32_t Previous = 0;
  for (const auto &[Number, Text] : File.Lines) {
    if (std::exchange(Previous, Number) + 1 != Number)
      Table.addRow({"", "", "", "...", ""});
    std::vector<std::string> Row = {"", "", "", utostr(Number),
                                    join(split(Text, '\t'), "    ")};
    if (auto It = File.Places.find(Number); It != File.Places.end()) {
      uint64_t Accesses = 0, Misses = 0;
      for (size_t Index : It->second) {
        Accesses += Report.Accesses[Report.Order[Index]];
        Misses += Report.Misses[Report.Order[Index]];
      }
      Row[0] = formatCount(Accesses);
      Row[1] = formatCount(Misses);
      Row[2] = describeLease(Report.Leases, Report.Order[It->second.front()]);
    }
    Table.addRow(std::move(Row));
  }
  OS << '\n';
  Table.print(OS);
  if (!File.Problem.empty())
    OS << "note: " << File.Problem << '\n';
}

void carl::printRunNotes(const RunResult &R, raw_ostream &OS) {
  const Assignment &Leases = R.Shown->Leases;
  for (const std::string &Doubt : describeDoubts(R))
    OS << "note: " << Doubt << '\n';
  printProfileNotes(*R.Shown->Recorded, OS);
  printShownSizes(R.Shown->Sizes, OS);
  if (!R.Memory.empty())
    OS << "note: these are the misses of loads and stores, with "
       << R.Memory.str() << '\n';
  if (R.Threads.Count > 1)
    OS << "note: these are the misses of " << R.Threads.str() << '\n';
  printPlayedSizes(R.Sizes, "note: ", OS);
  if (R.Results.empty() && !Leases.isPlain())
    OS << "note: these are the misses of the plain leases that stand beside "
          "the "
       << Leases.gradeName() << "; give a trace for those of the "
       << Leases.gradeName() << '\n';
  if (R.WarmUp)
    OS << "note: the misses leave out a warm-up of "
       << formatCount(R.WarmUp, "access", "accesses")
       << ", which the counts of accesses, the curves and the lease cache's "
          "charts include\n";
}

void carl::printAnnotatedSource(const RunResult &R, const View &How,
                                raw_ostream &OS) {
  constexpr size_t MaxRows = 10;
  SiteFigures Report(R);
  OS << (Report.IsSimulated ? "Simulated misses" : "Lost reuses") << " under "
     << R.Subject << " in " << Report.Leases.Cache.str()
     << ".\nA line's lease is that of its worst site.\n";
  if (!Report.IsSimulated)
    OS << LostReuseMeaning << '\n';
  if (R.Subject != Report.Leases.Policy)
    OS << "note: the misses are those of " << R.Subject
       << ", and the leases those of " << Report.Leases.Policy << '\n';
  printRunNotes(R, OS);
  if (Grouping By = How.grouping(Report.P.Program); Report.IsSimulated) {
    printCounts(R, OS);
    OS << "\nMisses by " << toString(By) << ":\n";
    tabulateMisses(R, By, *R.find(R.Subject)).print(OS, MaxRows);
  } else {
    OS << "\nReuses lost after each " << toString(By) << ":\n";
    reportOn(*R.Shown).tabulate(By).print(OS, MaxRows);
  }
  std::vector<SourceLocation> Places;
  Places.reserve(Report.Order.size());
  for (size_t Site : Report.Order)
    Places.push_back(ownLocation(Report.P.Program.Sites[Site]));
  for (const SourceFile &File : readSources(Places, How))
    printFile(Report, File, OS);
  if (size_t Unlocated = count_if(Places, [](auto &At) { return !At.Line; }))
    OS << "\nnote: no source line is known for "
       << formatCount(Unlocated, "site", "sites") << "; compile with -g\n";
}
