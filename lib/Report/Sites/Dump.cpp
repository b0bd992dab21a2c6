//===- Dump.cpp - Printing a profile --------------------------------------===//

#include "carl/Report/Dump.h"
#include "carl/Report/Describe.h"
#include "carl/Report/TextTable.h"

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
  FileNames Files(P.Program);
  for (auto [Index, Accesses] : Busiest) {
    const Site &S = P.Program.Sites[Index];
    Histogram H(P.Sites[Index]);
    Table.addRow({Files.site(S), describeFunction(P.Program, Index),
                  toString(S.Kind).str(), formatCount(Accesses),
                  formatCount(H.neverReused()),
                  describeIntervals(H, MaxIntervals)});
  }
  Table.print(OS);
  printOmitted(P.Sites.size() - Busiest.size(), OS);
  printProfileNotes(P, OS);
}
