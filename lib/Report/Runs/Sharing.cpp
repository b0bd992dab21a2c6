//===- Sharing.cpp - Printing programs that share a cache -----------------===//
//
// The JSON of `carl assign --shared` lists the "programs", each with its
// "profile", its share of the cache in "blocks", its "predicted_misses" under
// CARL, and the file of its "leases".
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "carl/Support/Text.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static std::vector<uint64_t> byProgram(const RunResult &R,
                                       ArrayRef<uint64_t> BySite) {
  std::vector<uint64_t> Sums(R.Programs.size());
  for (auto [S, Count] : zip_equal(R.Program.Sites, BySite))
    Sums[S.Owner] += Count;
  return Sums;
}

void carl::addPrograms(const RunResult &R, JSON &Root) {
  if (R.Programs.empty())
    return;
  JSON &Rows = Root["programs"];
  for (auto [Name, Accesses] :
       zip_equal(R.Programs, byProgram(R, R.SiteAccesses)))
    Rows.push_back({{"trace", toValidUTF8(Name)}, {"accesses", Accesses}});
  for (const PolicyResult &Each : R.Results)
    for (auto [Index, Misses] : enumerate(byProgram(R, Each.Stats.SiteMisses)))
      Rows[Index]["misses"][Each.Policy] = Misses;
}

void carl::printPrograms(const RunResult &R, raw_ostream &OS) {
  if (R.Programs.empty())
    return;
  std::vector<TextTable::Column> Columns = {{"Trace", TextTable::Left},
                                            {"Accesses", TextTable::Right}};
  std::vector<std::vector<uint64_t>> Counts = {byProgram(R, R.SiteAccesses)};
  for (const PolicyResult &Each : R.Results) {
    Columns.push_back({Each.Policy, TextTable::Right});
    Counts.push_back(byProgram(R, Each.Stats.SiteMisses));
  }
  TextTable Table(Columns);
  for (auto [Index, Name] : enumerate(R.Programs)) {
    std::vector<std::string> Cells = {toValidUTF8(Name)};
    for (ArrayRef<uint64_t> Column : Counts)
      Cells.push_back(formatCount(Column[Index]));
    Table.addRow(Cells);
  }
  OS << "\nMisses by program:\n";
  Table.print(OS);
}

void carl::printShares(ArrayRef<Share> Shares, ArrayRef<std::string> Programs,
                       ArrayRef<std::string> Files, const View &How,
                       raw_ostream &OS) {
  const Assignment &First = Shares.front().Leases;
  JSON Root = {{"version", OutputVersion},
               {"policy", First.Policy},
               {"cache", cacheToJSON(First.Cache)}};
  TextTable Table({{"Program", TextTable::Left},
                   {"Blocks", TextTable::Right},
                   {"Share", TextTable::Right},
                   {"Misses", TextTable::Right},
                   {"Leases", TextTable::Left}});
  for (auto [Own, Program, File] : zip_equal(Shares, Programs, Files)) {
    Root["programs"].push_back({{"profile", toValidUTF8(Program)},
                                {"blocks", Own.Blocks},
                                {"predicted_misses", Own.Misses},
                                {"leases", toValidUTF8(File)}});
    Table.addRow({Program, formatCount(std::llround(Own.Blocks)),
                  formatPercent(Own.Blocks / double(First.Cache.Blocks)),
                  formatCount(std::llround(Own.Misses)), File});
  }
  if (How.AsJSON)
    return printJSON(Root, OS);
  OS << "Cache: " << First.Cache.str() << "\n\n";
  Table.print(OS);
  OS << "Note: the shares and misses are those that CARL predicts.\n";
}
