//===- TableDump.cpp - Printing a binary's lease table --------------------===//
//
// The JSON describes the cache, the default lease and any curves or default
// hint as a lease file does (carl/Lease/LeaseFile.h), and has these keys too:
//
//   entries           By "pc", the link-time address: the lease as in a lease
//                     file, the "scope" or 0 for all, and the site's "key" as
//                     in `carl show --json`. One that was lengthened also has
//                     the leases that were "assigned". In a scaled binary each
//                     says whether it is "scaled".
//   scopes            Where each is entered: "pc", "number" and its nest's
//                     "iteration".
//   unplaced          The keys of the sites that have no instruction in the
//                     binary.
//   scaled_functions  As in Results.cpp.
//   verification      With --verify, the members of a Verification.
//
//===----------------------------------------------------------------------===//

#include "carl/Report/TableDump.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Report/Describe.h"
#include "carl/Report/JSON.h"
#include "carl/Report/Sizes.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <set>

using namespace llvm;
using namespace carl;

namespace {
/// What a table has that follows sizes.
struct ScaledParts {
  std::vector<FunctionSizes> Functions;
  /// The addresses of the scaled instructions whose sizes are not assumed.
  std::set<uint64_t> Unknown;

  explicit ScaledParts(const LeaseTable &Table) {
    if (!Table.Scaled)
      return;
    for (const ScaledFunction &Function : Table.Scaled->Functions) {
      Functions.push_back(Table.Scaled->assumedOf(Function));
      if (Functions.back().Source == SizeSource::None)
        for (const ScaledFunction::Instruction &Each : Function.Instructions)
          Unknown.insert(Each.PC);
    }
  }

  const char *describe(const TableEntry &Entry) const {
    if (!Entry.IsScaled)
      return "";
    return Unknown.count(Entry.PC) ? ", until it is scaled" : ", scaled";
  }
};
} // namespace

void carl::printTableText(const LeaseTable &Table,
                          const std::optional<Verification> &Checked,
                          raw_ostream &OS) {
  OS << "Cache:          " << Table.Cache.str() << '\n';
  if (!Table.Upper.empty())
    OS << "Behind:         " << Table.Upper.str() << '\n';
  if (Table.Curves)
    OS << "Curves:         " << Table.Curves->ByKey.size() << '\n';
  if (Table.DefaultHint)
    OS << "Default hint:   " << +*Table.DefaultHint << '\n';
  OS << "Default lease:  " << Table.DefaultLease << '\n'
     << "Victim:         " << Table.Evict.str() << '\n'
     << "Expired:        " << toString(Table.Evict.Expired) << '\n'
     << "Scopes:         " << formatCount(Table.numScopes()) << '\n'
     << "Entries:        " << formatCount(Table.Entries.size()) << '\n'
     << "Unplaced sites: " << formatCount(Table.Unplaced.size()) << '\n';
  ScaledParts Scaled(Table);
  for (const FunctionSizes &Each : Scaled.Functions)
    OS << "Scaled:         " << Each.str() << '\n';
  if (Checked) {
    OS << formatv(
        "Verified:       {0:N} of {1:N} addresses are memory instructions\n"
        "Without entry:  {2:N} memory instructions in leased functions, "
        "{3:N} in all\n",
        Checked->Addresses - Checked->Wrong.size(), Checked->Addresses,
        Checked->WithoutEntryInLeased, Checked->WithoutEntry);
    return;
  }
  OS << '\n';

  TextTable Text({{"Address", TextTable::Left},
                  {"Kind", TextTable::Left},
                  {"Scope", TextTable::Right},
                  {"Lease", TextTable::Left}});
  for (const TableEntry &Entry : Table.Entries)
    Text.addRow(
        {formatv("{0:x}", Entry.PC), Entry.IsStore ? "store" : "load",
         Entry.Scope ? utostr(Entry.Scope) : "all",
         describeLease(Table, Entry.Length) +
             (Entry.Assigned ? ", assigned " + Entry.Assigned->str() : "") +
             Scaled.describe(Entry)});
  Text.print(OS);
}

void carl::printTableJSON(const LeaseTable &Table,
                          const std::optional<Verification> &Checked,
                          raw_ostream &OS) {
  JSON Root = {{"version", OutputVersion},
               {"cache", cacheToJSON(Table.Cache)},
               {"default_lease", Table.DefaultLease},
               {"victim", toString(Table.Evict.Victim)},
               {"pool", Table.Evict.Pool},
               {"expired", toString(Table.Evict.Expired)}};
  addUpperLevels(Table.Upper, Root);
  addGrades(Table, Root);
  ScaledParts Scaled(Table);
  addSizes(Scaled.Functions, Root);
  if (Checked)
    Root["verification"] = {
        {"addresses", Checked->Addresses},
        {"wrong", Checked->Wrong},
        {"without_entry", Checked->WithoutEntry},
        {"without_entry_in_leased", Checked->WithoutEntryInLeased}};
  JSON &Scopes = Root["scopes"] = JSON::array();
  for (const auto &[PC, Entry] : Table.Scopes)
    Scopes.push_back(
        {{"pc", PC}, {"number", Entry.Table}, {"iteration", Entry.Iteration}});
  JSON &Entries = Root["entries"] = JSON::array();
  for (const TableEntry &Entry : Table.Entries) {
    Entries.push_back({{"pc", Entry.PC},
                       {"lease", Entry.Length.Short},
                       {"long_lease", Entry.Length.Long},
                       {"long_probability", Entry.Length.LongProbability},
                       {"kind", Entry.IsStore ? "store" : "load"},
                       {"scope", Entry.Scope},
                       {"mru", toString(Entry.Length.Mark)},
                       {"key", formatv("{0:x-16}", Entry.SiteKey).str()}});
    if (Table.Scaled)
      Entries.back()["scaled"] = Entry.IsScaled;
    if (Entry.Assigned)
      Entries.back()["assigned"] = {{"lease", Entry.Assigned->Short},
                                    {"long_lease", Entry.Assigned->Long}};
    addGrade(Table, Entry.Length, Entries.back());
  }

  std::vector<uint64_t> Keys(Table.Unplaced.begin(), Table.Unplaced.end());
  sort(Keys);
  JSON &Unplaced = Root["unplaced"] = JSON::array();
  for (uint64_t Key : Keys)
    Unplaced.push_back(formatv("{0:x-16}", Key).str());
  printJSON(Root, OS);
}
