//===- Dump.cpp - Printing profiles and lease tables ----------------------===//

#include "carl/Report/Dump.h"
#include "Describe.h"
#include "carl/Report/TextTable.h"
#include "carl/Table/LeaseTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

void carl::printProfileText(const Profile &P, raw_ostream &OS, size_t MaxSites,
                            size_t MaxIntervals) {
  OS << "Profile:   " << formatCount(P.accesses(), "access", "accesses")
     << " at " << formatCount(P.Sites.size(), "site", "sites") << '\n'
     << "Line size: " << formatCount(P.LineSize, "byte", "bytes") << '\n';
  if (!P.Program.Region.empty())
    OS << "Region:    " << P.Program.Region << '\n';
  OS << '\n';

  std::vector<std::pair<size_t, uint64_t>> Busiest;
  for (auto [Index, S] : enumerate(P.Sites))
    Busiest.emplace_back(Index, S.accesses());
  sort(Busiest, [](auto &A, auto &B) {
    return std::tie(B.second, A.first) < std::tie(A.second, B.first);
  });
  if (MaxSites && Busiest.size() > MaxSites)
    Busiest.resize(MaxSites);

  TextTable Table({{"Source", TextTable::Left},
                   {"Function", TextTable::Left},
                   {"Kind", TextTable::Left},
                   {"Accesses", TextTable::Right},
                   {"No reuse", TextTable::Right},
                   {"Intervals", TextTable::Left}});
  for (auto [Index, Accesses] : Busiest) {
    const Site &S = P.Program.Sites[Index];
    Histogram H(P.Sites[Index]);
    Table.addRow({describeSource(S), describeFunction(P.Program, Index),
                  toString(S.Kind).str(), formatCount(Accesses),
                  formatCount(H.neverReused()),
                  describeIntervals(H, MaxIntervals)});
  }
  Table.print(OS);
  printOmitted(P.Sites.size() - Busiest.size(), OS);
  printProfileNotes(P, OS);
}

void carl::printTableText(const LeaseTable &Table,
                          const std::optional<Verification> &Checked,
                          raw_ostream &OS) {
  OS << "Cache:          " << Table.Cache.str() << '\n'
     << "Default lease:  " << Table.DefaultLease << '\n'
     << "Victim:         " << Table.Evict.str() << '\n'
     << "Scopes:         " << formatCount(Table.numScopes()) << '\n'
     << "Entries:        " << formatCount(Table.Entries.size()) << '\n'
     << "Unplaced sites: " << formatCount(Table.Unplaced.size()) << '\n';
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
    Text.addRow({formatv("{0:x}", Entry.PC), Entry.IsStore ? "store" : "load",
                 Entry.Scope ? utostr(Entry.Scope) : "all",
                 Entry.Length.str()});
  Text.print(OS);
}
