//===- Findings.cpp - Findings as text and JSON ---------------------------===//
//
// The JSON has cache, accesses, misses, summary, notes and findings. The
// accesses are the program's; behind upper levels, reaching_accesses are those
// that the cache saw. Where there are any, it adds the misses that were
// prefetched, and those of false_sharing and true_sharing. A machine adds
// cycles, stall_cycles and levels, each of which has name, cache, misses, and
// the foreseen ones as hidden.
//
// In a finding, an access or a loop is an object with file, line, name and
// label. These keys are in every finding:
//
//   kind, id             The id lasts as long as the kind, the function and
//                        the text of the access do.
//   file, line,          The access that misses most.
//   function, access
//   misses, cold         The misses, and the first touches among them.
//   lines, data          The same misses by source line, and by variable and
//                        allocated_at.
//   change, avoidable    The change, as nameOf spells it, and the misses that
//                        it saves.
//   cost, cover, cause,  The sentences of the text.
//   advice
//
// These are there where they apply:
//
//   level, hidden,       On a machine: the last level that the costliest
//   cycles,              misses miss, the foreseen misses, the time of all,
//   avoidable_cycles     and the time that the change saves.
//   previous_access      The access that used the line before.
//   bytes_between,       The mean size of the data in between, and a sample
//   between              of it as a list of variable and share.
//   stride_bytes         The measured stride.
//   used_share, fields   How much of each line is used, and by which fields.
//   loop, carrier        The access's loop, and the one in whose later
//                        iteration the line is used again.
//   fuse_with            A list of the one loop to fuse with the first.
//   prefetch_in,         The loop to prefetch in, and how many iterations
//   prefetch_distance    ahead.
//   tile_rows, tile_row_bytes, padding_bytes, structure, names, new_bytes
//                        The sizes, fields or arrays that the advice names.
//   checked              What was checked, or why a change is not advised.
//   alternatives,        Lists of other changes, each with the keys of a
//   rejected             change.
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static StringRef nameOf(FindingKind Kind) {
  static constexpr StringLiteral Names[] = {
      "stride",        "long-reuse", "split-loops", "conflict", "unused-bytes",
      "false-sharing", "indirect",   "irregular",   "streaming"};
  static_assert(std::size(Names) == size_t(FindingKind::Streaming) + 1);
  return Names[size_t(Kind)];
}

static StringRef nameOf(ChangeKind Kind) {
  static constexpr StringLiteral Names[] = {
      "none",    "interchange", "tile",    "fuse",     "pad",      "split",
      "reorder", "pack",        "compact", "separate", "prefetch", "merge"};
  static_assert(std::size(Names) == size_t(ChangeKind::Merge) + 1);
  return Names[size_t(Kind)];
}

static std::string nameLevel(size_t Level) { return "L" + utostr(Level); }

static std::string summarize(const RunResult &R) {
  const Explanation &Result = *R.Explained;
  std::string Text =
      formatv("{0} has {1} in {2}", Result.Levels.empty() ? "LRU" : "L1",
              formatCount(Result.Misses, "miss", "misses"),
              formatCount(R.Accesses, "access", "accesses"));
  if (Result.Prefetched)
    Text += ", besides " + formatCount(Result.Prefetched) +
            " that the program's prefetches avoid";
  Text += ". ";
  if (uint64_t Shared = Result.FalseSharing + Result.TrueSharing)
    Text += "Threads cause each other " + formatCount(Shared) + " of them. ";
  if (Result.Cycles)
    Text += "Misses take about " +
            formatPercent(ratio(Result.StallCycles, Result.Cycles)) +
            " of the time. ";
  if (Result.Findings.empty() ||
      Result.Findings.front().Advised.Kind == ChangeKind::None)
    return Text + "Carl found no change that would save much.";
  return Text + "The first change could save " +
         describeSaving(Result.Findings.front().Advised, Result) + ".";
}

static std::string describeCost(const Finding &F, const Explanation &Result) {
  std::string Text =
      formatv("{0} ({1} of all)", formatCount(F.Misses, "miss", "misses"),
              formatPercent(ratio(F.Misses, Result.Misses)));
  if (F.Hidden)
    Text += ", of which prefetchers foresee " +
            formatPercent(ratio(F.Hidden, F.Misses));
  if (F.Level)
    Text += formatv(
        ". They take about {0} of the time, most of it by missing {1}",
        formatPercent(ratio(F.Cycles, Result.Cycles)), nameLevel(F.Level));
  if (F.Advised.Kind != ChangeKind::None)
    Text += ". The change saves " + describeSaving(F.Advised, Result);
  return Text + ".";
}

static ArrayRef<Finding> firstFindings(const Explanation &Result,
                                       size_t Count) {
  return ArrayRef(Result.Findings).take_front(Count ? Count : SIZE_MAX);
}

static void printCaches(const RunResult &R, raw_ostream &OS) {
  if (R.Explained->Levels.empty()) {
    OS << "Cache: " << R.Cache.str();
    if (!R.Upper.empty())
      OS << ", behind " << R.Upper.str();
    if (!R.Memory.empty())
      OS << ", with " << R.Memory.str();
    OS << '\n';
    return;
  }
  TextTable Table({{"Level", TextTable::Left},
                   {"Size", TextTable::Right},
                   {"Ways", TextTable::Right},
                   {"Misses", TextTable::Right},
                   {"Foreseen by prefetchers", TextTable::Right}});
  for (auto [Index, Level] : enumerate(R.Explained->Levels))
    Table.addRow({nameLevel(Index + 1), formatSize(Level.Cache.bytes()),
                  formatCount(Level.Cache.ways()), formatCount(Level.Misses),
                  formatPercent(ratio(Level.Hidden, Level.Misses))});
  Table.print(OS);
  OS << '\n';
}

void carl::printExplanation(const RunResult &R, const View &How,
                            raw_ostream &OS) {
  if (How.AsJSON)
    return printJSON(explanationToJSON(R, 0), OS);
  const Explanation &Result = *R.Explained;
  printCaches(R, OS);
  auto Print = [&](std::string Text, unsigned Indent = 0) {
    printWrapped(std::string(Indent, ' '), std::move(Text), Indent, OS);
  };
  Print(summarize(R));
  for (const std::string &Doubt : describeDoubts(R))
    Print("Note: " + Doubt + ".");
  for (const std::string &Note : Result.Notes)
    Print(Note);
  ArrayRef<Finding> Shown = firstFindings(Result, How.Top.value_or(5));
  for (auto [Index, F] : enumerate(Shown)) {
    OS << '\n';
    Print(formatv("{0}. {1} at {2}", Index + 1, nameOf(F.Kind), F.Sink.Label));
    for (std::string Text : {describeCost(F, Result), describeCover(F),
                             describeCause(F), describeAdvice(F, R)})
      Print(std::move(Text), 3);
  }
  if (size_t Omitted = Result.Findings.size() - Shown.size())
    OS << '\n'
       << formatCount(Omitted, "more finding is", "more findings are")
       << " not shown; --top 0 shows all.\n";
}

static JSON toJSON(const CodePlace &Place) {
  return {{"file", Place.Location.File},
          {"line", Place.Location.Line},
          {"name", Place.Name},
          {"label", Place.Label}};
}

static void addPlace(JSON &Row, const char *Key,
                     const std::optional<CodePlace> &Place) {
  if (Place)
    Row[Key] = toJSON(*Place);
}

static void addChange(JSON &Row, const Change &C, const Explanation &Result) {
  Row["change"] = nameOf(C.Kind);
  Row["avoidable"] = C.Avoidable;
  if (Result.Cycles)
    Row["avoidable_cycles"] = C.AvoidableCycles;
  addPlace(Row, C.Kind == ChangeKind::Prefetch ? "prefetch_in" : "loop",
           C.Loop);
  if (C.Kind != ChangeKind::Fuse)
    addPlace(Row, "carrier", C.Other);
  else if (C.Other)
    Row["fuse_with"].push_back(toJSON(*C.Other));
  for (auto [Key, Value] : {std::pair("tile_rows", C.TileRows),
                            {"tile_row_bytes", C.TileRowBytes},
                            {"padding_bytes", C.PaddingBytes},
                            {"prefetch_distance", C.Distance},
                            {"new_bytes", C.NewBytes}})
    if (Value)
      Row[Key] = Value;
  if (C.Kind != ChangeKind::Prefetch && !C.Subject.empty())
    Row["structure"] = C.Subject;
  if (!C.Names.empty())
    Row["names"] = C.Names;
  if (!C.Checked.empty())
    Row["checked"] = C.Checked;
}

static JSON toJSON(const Finding &F, const RunResult &R) {
  const Explanation &Result = *R.Explained;
  JSON Row = {{"kind", nameOf(F.Kind)},
              {"id", F.Id},
              {"file", F.Sink.Location.File},
              {"line", F.Sink.Location.Line},
              {"function", F.Sink.Location.Function},
              {"misses", F.Misses},
              {"cold", F.Cold},
              {"access", toJSON(F.Sink)}};
  if (F.Level)
    Row.update({{"level", nameLevel(F.Level)},
                {"hidden", F.Hidden},
                {"cycles", F.Cycles}});
  addPlace(Row, "previous_access", F.Source);
  addPlace(Row, "loop", F.Loop);
  addChange(Row, F.Advised, Result);
  for (const Finding::Part &Line : F.Lines) {
    JSON &Item = Row["lines"].emplace_back(toJSON(Line.Place.value_or(F.Sink)));
    Item.erase("name");
    Item["misses"] = Line.Misses;
  }
  for (const Finding::Part &Data : F.Data)
    addPlace(Row["data"].emplace_back(
                 JSON{{"variable", Data.Name}, {"misses", Data.Misses}}),
             "allocated_at", Data.Place);
  for (auto [Key, Value] : {std::pair("bytes_between", F.BytesBetween),
                            {"stride_bytes", F.StrideBytes}})
    if (Value)
      Row[Key] = Value;
  for (const auto &[Name, Share] : F.Between)
    Row["between"].push_back({{"variable", Name}, {"share", Share}});
  if (F.UsedShare)
    Row["used_share"] = F.UsedShare;
  if (!F.Fields.empty())
    Row["fields"] = F.Fields;
  for (auto [Key, Changes] :
       {std::pair("alternatives", &F.Alternatives), {"rejected", &F.Rejected}})
    for (const Change &Each : *Changes)
      addChange(Row[Key].emplace_back(), Each, Result);
  Row["cost"] = describeCost(F, Result);
  Row["cover"] = describeCover(F);
  Row["cause"] = describeCause(F);
  Row["advice"] = describeAdvice(F, R);
  return Row;
}

JSON carl::explanationToJSON(const RunResult &R, size_t MaxFindings) {
  const Explanation &Result = *R.Explained;
  JSON Root = {{"version", OutputVersion}, {"cache", cacheToJSON(R.Cache)}};
  addRun(R, Root);
  Root["misses"] = Result.Misses;
  for (auto [Key, Value] : {std::pair("prefetched", Result.Prefetched),
                            {"false_sharing", Result.FalseSharing},
                            {"true_sharing", Result.TrueSharing}})
    if (Value)
      Root[Key] = Value;
  for (auto [Index, Level] : enumerate(Result.Levels))
    Root["levels"].push_back({{"name", nameLevel(Index + 1)},
                              {"cache", cacheToJSON(Level.Cache)},
                              {"misses", Level.Misses},
                              {"hidden", Level.Hidden}});
  if (!Result.Levels.empty())
    Root.update(
        {{"cycles", Result.Cycles}, {"stall_cycles", Result.StallCycles}});
  Root["summary"] = summarize(R);
  Root["notes"] = Result.Notes;
  JSON &Rows = Root["findings"] = JSON::array();
  for (const Finding &F : firstFindings(Result, MaxFindings))
    Rows.push_back(toJSON(F, R));
  return Root;
}
