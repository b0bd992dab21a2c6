//===- Diff.cpp - Compares two explanations -------------------------------===//
//
// Findings are matched by their ids. If either file has none, they are matched
// by kind, function and the name of the access.
//
// The JSON has two lists. Each of `totals` has name, old and new. Each of
// `findings` has `change`, which is gone, new, changed or same, and under `old`
// and `new` the whole finding from each file that has it.
//
//===----------------------------------------------------------------------===//

#include "carl/Report/Diff.h"
#include "ReadJSON.h"
#include "carl/Report/JSON.h"
#include "carl/Report/TextTable.h"
#include "carl/Support/Files.h"
#include "llvm/Support/FormatVariadic.h"
#include <deque>

using namespace llvm;
using namespace carl;

// These take a value of any type, and give nothing for a key that it lacks.

static const JSON &member(const JSON &Object, const char *Key) {
  static const JSON Null;
  return Object.contains(Key) ? Object[Key] : Null;
}

static uint64_t number(const JSON &Object, const char *Key) {
  const JSON &Value = member(Object, Key);
  return Value.is_number()
             ? uint64_t(std::clamp(Value.get<double>(), 0.0, 1e19))
             : 0;
}

/// With '?' for each control character, those from U+0080 to U+009F included.
static std::string text(const JSON &Object, const char *Key) {
  const JSON &Value = member(Object, Key);
  std::string Text;
  for (unsigned char C : Value.is_string() ? Value.get<std::string>() : "")
    if (C < 0xa0 && StringRef(Text).ends_with("\xc2"))
      Text.back() = '?';
    else
      Text += C < ' ' || C == 0x7f ? '?' : char(C);
  return Text;
}

static Expected<JSON> parse(MemoryBufferRef File) {
  StringRef Name = File.getBufferIdentifier();
  JSON Root;
  if (Error E = readJSON(File, /*MaxDepth=*/16).moveInto(Root))
    return E;
  if (number(Root, "version") > OutputVersion)
    return fileError(Name, "is of version " + Twine(number(Root, "version")) +
                               ", from a newer Carl; compare with that one");
  auto HasMisses = [](const JSON &Part) {
    const JSON &Misses = member(Part, "misses");
    return Misses.is_number() && Misses >= 0;
  };
  const JSON &Findings = member(Root, "findings"),
             &Levels = member(Root, "levels");
  if (!number(Root, "version") || !number(member(Root, "cache"), "size") ||
      !HasMisses(Root) || !Findings.is_array() ||
      !all_of(Findings, HasMisses) || !all_of(Levels, HasMisses) ||
      Levels.is_object())
    return fileError(Name,
                     Twine(Root.is_discarded() ? "is not valid JSON"
                                               : "is not an explanation") +
                         "; write it with 'carl explain --json'");
  return Root;
}

/// Two runs can be compared if this is the same for both.
static std::string describeCaches(const JSON &Root) {
  auto Shape = [](const JSON &Cache) {
    uint64_t Ways = number(Cache, "ways");
    return formatSize(number(Cache, "size")) + ":" +
           std::to_string(Ways == number(Cache, "blocks") ? 0 : Ways);
  };
  std::string Text;
  for (const JSON &Level : member(Root, "levels"))
    Text +=
        (Text.empty() ? "the machine " : ",") + Shape(member(Level, "cache"));
  if (Text.empty())
    Text = "the cache " + Shape(Root["cache"]);
  Text += formatv(" with {0}-byte lines", number(Root["cache"], "line_size"));
  for (const JSON &Level : member(Root, "upper"))
    Text += " behind " + Shape(Level) + ":" + text(Level, "policy");
  if (member(Root, "upper_write_backs") == true)
    Text += ", with write-backs";
  for (const char *Key : {"prefetch", "blind_prefetches", "random_pages"})
    if (Root.contains(Key))
      Text += formatv(", {0} {1}", Key,
                      Root[Key].dump(-1, ' ', /*ensure_ascii=*/true));
  return Text;
}

static JSON compareTotals(const JSON &Old, const JSON &New) {
  JSON Rows = JSON::array();
  auto Add = [&](const std::string &Name, const JSON &A, const JSON &B,
                 const char *Key) {
    if (A.contains(Key) && B.contains(Key))
      Rows.push_back(
          {{"name", Name}, {"old", number(A, Key)}, {"new", number(B, Key)}});
  };
  Add("accesses", Old, New, "accesses");
  Add("misses", Old, New, "misses");
  for (auto [A, B] : zip(member(Old, "levels"), member(New, "levels")))
    Add(text(B, "name") + " misses", A, B, "misses");
  Add("cycles", Old, New, "cycles");
  Add("stall cycles", Old, New, "stall_cycles");
  return Rows;
}

/// Findings with the same name are paired in the order of their ranks.
static JSON compareFindings(const JSON &Old, const JSON &New) {
  auto HasId = [](const JSON &F) { return F.contains("id"); };
  bool ById = all_of(Old, HasId) && all_of(New, HasId);
  auto NameOf = [&](const JSON &F) {
    return ById ? F["id"].dump()
                : text(F, "kind") + "\n" + text(F, "function") + "\n" +
                      text(member(F, "access"), "name");
  };
  std::map<std::string, std::deque<const JSON *>> Unpaired;
  for (const JSON &F : Old)
    Unpaired[NameOf(F)].push_back(&F);
  JSON Kept = JSON::array(), Rows = JSON::array();
  for (const JSON &F : New) {
    std::deque<const JSON *> &Same = Unpaired[NameOf(F)];
    if (Same.empty()) {
      Kept.push_back({{"change", "new"}, {"new", F}});
      continue;
    }
    const JSON &Was = *Same.front();
    Same.pop_front();
    bool IsSame = all_of(
        std::array{"misses", "avoidable", "level", "cycles"},
        [&](const char *Key) { return member(Was, Key) == member(F, Key); });
    Kept.push_back(
        {{"change", IsSame ? "same" : "changed"}, {"old", Was}, {"new", F}});
  }
  for (const JSON &F : Old)
    if (is_contained(Unpaired[NameOf(F)], &F))
      Rows.push_back({{"change", "gone"}, {"old", F}});
  Rows.insert(Rows.end(), Kept.begin(), Kept.end());
  return Rows;
}

/// In per cent; infinite from nothing to something.
static double growth(uint64_t Old, uint64_t New) {
  return Old == New ? 0
         : !Old     ? HUGE_VAL
                    : 100 * (double(New) - double(Old)) / double(Old);
}

static void printText(const JSON &Diff, raw_ostream &OS) {
  TextTable Table({{"Total", TextTable::Left},
                   {"Old", TextTable::Right},
                   {"New", TextTable::Right},
                   {"Change", TextTable::Right}});
  for (const JSON &Row : Diff["totals"]) {
    uint64_t Old = number(Row, "old"), New = number(Row, "new");
    Table.addRow({text(Row, "name"), formatCount(Old), formatCount(New),
                  !Old && New ? "-"
                              : (New > Old ? "+" : "") +
                                    formatPercent(growth(Old, New) / 100)});
  }
  Table.print(OS);
  size_t Same = 0;
  for (const JSON &Row : Diff["findings"]) {
    if (Row["change"] == "same") {
      ++Same;
      continue;
    }
    const JSON &Latest = Row[Row.contains("new") ? "new" : "old"];
    std::string Function = text(Latest, "function");
    OS << '\n'
       << text(Row, "change") << ": " << text(Latest, "kind")
       << (Function.empty() ? "" : " in ") << Function << '\n';
    for (auto [Key, Label] :
         {std::pair("old", "   was "), {"new", "   now "}}) {
      if (!Row.contains(Key))
        continue;
      const JSON &F = Row[Key];
      OS << Label << formatCount(number(F, "misses"), "miss", "misses");
      if (F.contains("level"))
        OS << " (" << text(F, "level") << "), "
           << formatCount(number(F, "cycles"), "cycle", "cycles");
      OS << " at " << text(member(F, "access"), "label") << '\n';
    }
    if (std::string Advice = text(member(Row, "new"), "advice");
        !Advice.empty())
      printWrapped("   ", Advice, 3, OS);
  }
  if (Same)
    OS << '\n'
       << formatCount(Same, "finding is", "findings are") << " unchanged.\n";
}

Error carl::printDiff(MemoryBufferRef OldFile, MemoryBufferRef NewFile,
                      std::optional<double> MaxGrowth, bool AsJSON,
                      raw_ostream &OS) {
  StringRef OldName = OldFile.getBufferIdentifier(),
            NewName = NewFile.getBufferIdentifier();
  JSON Old, New;
  if (Error E = parse(OldFile).moveInto(Old))
    return E;
  if (Error E = parse(NewFile).moveInto(New))
    return E;
  if (describeCaches(Old) != describeCaches(New))
    return fileError(NewName, "is for " + describeCaches(New) + ", but " +
                                  OldName + " for " + describeCaches(Old) +
                                  "; explain both on one, as with --machine "
                                  "SIZE:WAYS,... in place of host");
  for (auto [Name, Root] : {std::pair(OldName, &Old), {NewName, &New}}) {
    if (member(*Root, "estimated") == true)
      warn(Name +
           ": its counts are estimates, so a small change may be chance");
    if (member(*Root, "partial") == true)
      warn(Name + ": is partial, because " + text(*Root, "partial_because"));
  }
  // An edit that lets a loop be vectorized often halves its accesses.
  uint64_t Before = number(Old, "accesses"), After = number(New, "accesses");
  if (std::max(Before, After) / 3 > std::min(Before, After))
    warn(NewName + ": has " + formatCount(After, "access", "accesses") +
         ", but " + OldName + " has " + formatCount(Before) +
         "; unless a loop was vectorized, check that both runs had the same "
         "input");

  JSON Diff = {{"version", OutputVersion},
               {"totals", compareTotals(Old, New)},
               {"findings", compareFindings(Old["findings"], New["findings"])}};
  AsJSON ? printJSON(Diff, OS) : printText(Diff, OS);
  if (!MaxGrowth)
    return Error::success();
  Before = number(Old, "misses");
  After = number(New, "misses");
  if (growth(Before, After) > *MaxGrowth)
    return fileError(NewName, "the misses grew from " + formatCount(Before) +
                                  " to " + formatCount(After) +
                                  ", by more than --fail-above allows");
  if (member(New, "partial") == true)
    return fileError(
        NewName,
        "is partial, so it cannot pass --fail-above; explain a whole run");
  return Error::success();
}
