//===- Results.cpp - Printing what was simulated --------------------------===//

#include "carl/Report/Results.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Report/JSON.h"
#include "carl/Report/Sizes.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static double ratio(uint64_t Part, uint64_t Whole) {
  return Whole ? double(Part) / double(Whole) : 0;
}

/// The lease that every site has, if there is one.
static std::optional<uint64_t> uniformLeaseOf(const PolicyResult &R) {
  auto IsDefault = [&](const LeaseBook::Row &Row) {
    return Row.Value == Lease::single(R.Leases->DefaultLease);
  };
  if (R.Leases && !R.IsScaled && (R.Stats.Vacancy || R.Stats.Size) &&
      all_of(R.Leases->Sites,
             [&](const auto &Site) { return all_of(Site.second, IsDefault); }))
    return R.Leases->DefaultLease;
  return std::nullopt;
}

static std::string describeLeases(const PolicyResult &R) {
  std::vector<std::string> Parts;
  if (R.IsScaled)
    Parts.emplace_back("scaled");
  if (std::optional<uint64_t> Lease = uniformLeaseOf(R))
    Parts.push_back(formatv("lease {0}", *Lease));
  if (const auto &V = R.Stats.Vacancy) {
    Parts.push_back(formatv("no vacancy {0}, multiple {1}",
                            formatPercent(V->ratio(V->NoVacancy)),
                            formatPercent(V->ratio(V->MultipleVacancy))));
    if (R.Evict.Victim != VictimRule::Random)
      Parts.push_back("victim " + R.Evict.str());
    if (R.Evict.Expired == ExpiredRule::Oldest)
      Parts.emplace_back("expired oldest");
  }
  if (const auto &Size = R.Stats.Size)
    Parts.push_back(formatv("{0:F1} blocks on average, {1:F1} at most",
                            Size->Average, Size->Maximum));
  return join(Parts, "; ");
}

void carl::addThreads(ThreadModel Threads, JSON &Root) {
  if (Threads.Count > 1)
    Root.update(
        {{"threads", Threads.Count}, {"shared_cache", Threads.IsShared}});
}

void carl::printPolicyTable(const Comparison &C, raw_ostream &OS) {
  const PolicyResult *LRU = C.find("lru");
  TextTable Table({{"Policy", TextTable::Left},
                   {"Misses", TextTable::Right},
                   {"Miss ratio", TextTable::Right},
                   {"Of LRU", TextTable::Right},
                   {"Write-backs", TextTable::Right},
                   {"Leases", TextTable::Left}});
  for (const PolicyResult &R : C.Results)
    Table.addRow(
        {R.Policy, formatCount(R.Stats.Misses),
         formatv("{0:F6}", ratio(R.Stats.Misses, C.Accesses)),
         LRU ? formatv("{0:F3}", ratio(R.Stats.Misses, LRU->Stats.Misses)).str()
             : "-",
         formatCount(R.Stats.WriteBacks), describeLeases(R)});
  Table.print(OS);
  if (C.Threads.Count > 1)
    OS << "Note: these are the misses of " << C.Threads.str() << ".\n";
  if (C.WarmUp)
    OS << "Note: the first " << formatCount(C.WarmUp)
       << " accesses were a warm-up, and are not counted.\n";
  for (const PolicyResult &R : C.Results)
    if (!R.Stats.Adapted.empty())
      OS << "Note: " << R.Policy << " is adapted: " << R.Stats.Adapted << ".\n";
  printPlayedSizes(C.Sizes, "Note: ", OS);
}

/// The sites that ran, by descending misses under the first policy.
static std::vector<size_t> sitesByMisses(const Comparison &C) {
  std::vector<size_t> Order = sitesThatRan(C);
  ArrayRef<uint64_t> Misses = C.Results.front().Stats.SiteMisses;
  sort(Order, [&](size_t A, size_t B) {
    return std::tie(Misses[B], A) < std::tie(Misses[A], B);
  });
  return Order;
}

void carl::printComparisonText(const Comparison &C, raw_ostream &OS,
                               size_t MaxRows, Grouping By) {
  OS << "Cache:  " << C.Cache.str() << '\n'
     << "Trace:  " << formatCount(C.Accesses, "access", "accesses") << " at "
     << formatCount(sitesThatRan(C).size(), "site", "sites") << '\n';
  if (!C.Upper.empty())
    OS << "Behind: " << C.Upper.str() << "; "
       << formatCount(C.Reaching, "access reaches", "accesses reach")
       << " the cache\n";
  if (!C.GivenFile.empty())
    OS << "Leases: from " << C.GivenFile << ", which lacks the sites of "
       << formatPercent(ratio(C.UnlistedAccesses, C.Reaching))
       << " of the accesses\n";
  OS << '\n';
  printPolicyTable(C, OS);
  if (C.Kinds.empty() && C.find("lru"))
    OS << "Note: --kinds splits LRU's misses into cold, capacity and "
          "conflict.\n";
  printMissKinds(C, OS);
  printMisses(C, By, MaxRows, OS);
}

JSON carl::resultsToJSON(const Comparison &C) {
  JSON Rows = JSON::array();
  for (const PolicyResult &R : C.Results) {
    JSON Row = {{"policy", R.Policy},
                {"misses", R.Stats.Misses},
                {"miss_ratio", ratio(R.Stats.Misses, C.Accesses)},
                {"write_backs", R.Stats.WriteBacks}};
    if (R.IsScaled)
      Row["scaled"] = true;
    if (!R.Stats.Adapted.empty())
      Row["adapted"] = R.Stats.Adapted;
    if (!C.Upper.empty())
      Row["local_miss_ratio"] = ratio(R.Stats.Misses, C.Reaching);
    if (std::optional<uint64_t> Lease = uniformLeaseOf(R))
      Row["uniform_lease"] = *Lease;
    if (const auto &V = R.Stats.Vacancy) {
      Row.update({{"bypasses", V->Bypasses},
                  {"evictions", V->Evictions},
                  {"no_vacancy_ratio", V->ratio(V->NoVacancy)},
                  {"multiple_vacancy_ratio", V->ratio(V->MultipleVacancy)},
                  {"victim", toString(R.Evict.Victim)},
                  {"pool", R.Evict.Pool},
                  {"expired", toString(R.Evict.Expired)}});
    }
    if (const auto &Size = R.Stats.Size)
      Row.update({{"average_blocks", Size->Average},
                  {"maximum_blocks", Size->Maximum}});
    Rows.push_back(std::move(Row));
  }
  return Rows;
}

void carl::printComparisonJSON(const Comparison &C, raw_ostream &OS,
                               Grouping By) {
  JSON Root = {{"version", OutputVersion},
               {"cache", cacheToJSON(C.Cache)},
               {"accesses", C.Accesses}};
  if (C.WarmUp)
    Root["warm_up"] = C.WarmUp;
  addThreads(C.Threads, Root);
  addUpperLevels(C.Upper, Root);
  for (auto [Level, Misses] : enumerate(C.UpperMisses))
    Root["upper"][Level]["misses"] = Misses;
  if (!C.Upper.empty())
    Root["reaching_accesses"] = C.Reaching;
  if (!C.GivenFile.empty())
    Root.update({{"leases_from", C.GivenFile},
                 {"unlisted_accesses", C.UnlistedAccesses}});
  addSizes(C.Sizes, Root);
  Root["results"] = resultsToJSON(C);
  addMissKinds(C, Root);
  if (By != Grouping::Site)
    tabulateMisses(C, By, C.Results.front()).addTo(Root);
  JSON &Sites = Root["sites"] = JSON::array();
  for (size_t Index : sitesByMisses(C)) {
    JSON &Row = Sites.emplace_back();
    addSiteName(C.Program, Index, Row);
    Row["accesses"] = C.SiteAccesses[Index];
    for (const PolicyResult &R : C.Results)
      Row["misses"][R.Policy] = R.Stats.SiteMisses[Index];
    addMissKinds(C, Row, Index);
  }
  printJSON(Root, OS);
}

void carl::printCurvesText(const MissCurves &Curves, raw_ostream &OS) {
  OS << "Miss ratios of " << formatCount(Curves.Accesses, "access", "accesses")
     << " to " << formatCount(Curves.Footprint, "block", "blocks");
  if (!Curves.Upper.empty())
    OS << ", behind " << Curves.Upper.str();
  if (Curves.Threads.Count > 1)
    OS << ", by " << Curves.Threads.str();
  OS << "\n\n";
  std::vector<TextTable::Column> Columns = {{"Blocks", TextTable::Right},
                                            {"Size", TextTable::Right}};
  for (const MissCurves::Curve &Each : Curves.Curves)
    Columns.push_back({Each.Name, TextTable::Right});
  TextTable Table(Columns);
  for (auto [Index, Blocks] : enumerate(Curves.Sizes)) {
    std::vector<std::string> Row = {formatCount(Blocks),
                                    formatSize(Blocks * Curves.LineSize)};
    for (const MissCurves::Curve &Each : Curves.Curves)
      Row.push_back(formatv("{0:F6}", Each.MissRatios[Index]));
    Table.addRow(std::move(Row));
  }
  Table.print(OS);
}

void carl::printCurvesCSV(const MissCurves &Curves, raw_ostream &OS) {
  OS << "blocks,bytes";
  for (const MissCurves::Curve &Each : Curves.Curves)
    OS << ',' << Each.Name;
  for (auto [Index, Blocks] : enumerate(Curves.Sizes)) {
    OS << '\n' << Blocks << ',' << Blocks * Curves.LineSize;
    for (const MissCurves::Curve &Each : Curves.Curves)
      OS << ',' << JSON(Each.MissRatios[Index]).dump();
  }
  OS << '\n';
}

void carl::printCurvesJSON(const MissCurves &Curves, raw_ostream &OS) {
  JSON Root = {{"version", OutputVersion},
               {"accesses", Curves.Accesses},
               {"footprint", Curves.Footprint},
               {"line_size", Curves.LineSize}};
  addThreads(Curves.Threads, Root);
  addUpperLevels(Curves.Upper, Root);
  JSON &Points = Root["points"] = JSON::array();
  for (auto [Index, Blocks] : enumerate(Curves.Sizes)) {
    JSON &Row = Points.emplace_back(JSON::object({{"blocks", Blocks}}));
    for (const MissCurves::Curve &Each : Curves.Curves)
      Row[Each.Name] = Each.MissRatios[Index];
  }
  printJSON(Root, OS);
}
