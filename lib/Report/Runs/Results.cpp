//===- Results.cpp - Printing what was simulated --------------------------===//
//
// The JSON of `carl simulate` has these keys. All but the first three are there
// only if they apply. `carl run --trace` has "results" and the totals too.
//
//   accesses                The program's, less those of "warm_up".
//   results                 A row for each policy, as below.
//   sites                   Each with its "accesses", and its "misses" by
//                           policy.
//   groups                  With --by, the sums of sites.
//   leases_from, unlisted_accesses
//                           The file of given leases, and the accesses of the
//                           sites that it lacks.
//   upper                   Each level in front, with its shape and its
//                           traffic.
//   reaching_accesses       The requests that those passed to the cache under
//                           study.
//   prefetch, blind_prefetches, random_pages
//                           The options of those names.
//   threads, shared_cache, processes
//                           How many made accesses, and whether threads share
//                           the cache.
//   programs                For each of several traces, its "accesses" and its
//                           "misses" by policy. A site's "program" is a
//                           position in this list.
//   partial, partial_because
//                           A live run was cut short.
//   estimated, sample_rate  A live run was sampled.
//   miss_kinds              LRU's "cold", "capacity" and "conflict" misses,
//                           here and at each site. With OPT, also
//                           "only_code_can_save", which are its misses, and
//                           "policy_can_save", which may be negative at a site.
//   scaled_functions        Those that ran, each with its last "sizes", their
//                           "source" ("trace", "assumed" or "none"), and
//                           whether they "varied".
//
// A row of "results" has its "policy", and these:
//
//   misses, miss_ratio  Demands that found no line, and their share of
//                       "accesses".
//   local_miss_ratio    Their share of "reaching_accesses".
//   fetches             Lines read from below, prefetches included.
//   useful_prefetches   Those that brought in a line which a demand then hit in
//                       this cache. One for L1 is seldom useful to the last
//                       level.
//   write_backs         Dirty lines evicted or left at the end, and stores that
//                       bypassed the cache.
//   adapted             Why a policy is not defined for this cache, and what
//                       was changed.
//   scaled              Some of the leases were worked out from sizes.
//   uniform_lease       The lease, if every site has the same.
//   bypasses, evictions, victim, pool, expired
//                       What the lease cache did, and by which rules.
//   no_vacancy_ratio, multiple_vacancy_ratio
//                       The share of evictions at which no line of the set had
//                       expired, and at which two or more had.
//   average_blocks, maximum_blocks
//                       The size of the variable-size cache. The average is a
//                       little below the predicted one, which includes leases
//                       that outlast the run.
//
// With a cache for each thread, counts are sums over the threads, and the
// largest size and the footprint are those of the thread that has the largest.
//
//===----------------------------------------------------------------------===//

#include "Parts.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Report/Describe.h"
#include "carl/Report/Sizes.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

View::View(const Settings &Values, StringRef Title)
    : AsJSON(Values.AsJSON), Top(Values.Top), SourceFolder(Values.SourceFolder),
      Title(Title) {
  for (Grouping Each : AllGroupings)
    if (toString(Each) == Values.By)
      By = Each;
}

/// The lease that every site has, if there is one.
static std::optional<uint64_t> uniformLeaseOf(const PolicyResult &Row) {
  auto IsDefault = [&](const LeaseBook::Row &Own) {
    return Own.Value == Lease::single(Row.Leases->DefaultLease);
  };
  if (Row.Leases && Row.Leases->Others.empty() && !Row.IsScaled &&
      (Row.Stats.Vacancy || Row.Stats.Size) &&
      all_of(Row.Leases->Sites,
             [&](const auto &Site) { return all_of(Site.second, IsDefault); }))
    return Row.Leases->DefaultLease;
  return std::nullopt;
}

static std::string describeLeases(const PolicyResult &Row) {
  std::vector<std::string> Parts;
  if (Row.IsScaled)
    Parts.emplace_back("scaled");
  if (std::optional<uint64_t> Lease = uniformLeaseOf(Row))
    Parts.push_back(formatv("lease {0}", *Lease));
  if (const auto &V = Row.Stats.Vacancy) {
    Parts.push_back(formatv("no vacancy {0}, multiple {1}",
                            formatPercent(V->ratio(V->NoVacancy)),
                            formatPercent(V->ratio(V->MultipleVacancy))));
    if (Row.Evict.Victim != VictimRule::Random)
      Parts.push_back("victim " + Row.Evict.str());
    if (Row.Evict.Expired == ExpiredRule::Oldest)
      Parts.emplace_back("expired oldest");
  }
  if (const auto &Size = Row.Stats.Size)
    Parts.push_back(formatv("{0:F1} blocks on average, {1:F1} at most",
                            Size->Average, Size->Maximum));
  return join(Parts, "; ");
}

void carl::addThreads(ThreadModel Threads, JSON &Root) {
  if (Threads.Count > 1)
    Root.update(
        {{"threads", Threads.Count}, {"shared_cache", Threads.IsShared}});
  if (Threads.Processes > 1)
    Root["processes"] = Threads.Processes;
}

std::vector<std::string> carl::describeDoubts(const RunResult &R) {
  std::vector<std::string> Doubts;
  if (!R.Loss.empty())
    Doubts.push_back("the result is partial, because " + R.Loss);
  // Beside leases, the notes on their profile say it.
  if (!R.Program.Unrecorded.empty() && !R.Shown)
    Doubts.push_back(describeUnrecorded(R.Program));
  if (R.SampleRate > 1)
    Doubts.push_back("the counts are estimates, from about one part in " +
                     formatCount(R.SampleRate) + " of the run");
  return Doubts;
}

static void addTraffic(const Traffic &Counts, JSON &Entry) {
  Entry.update({{"misses", Counts.Misses},
                {"fetches", Counts.Fetches},
                {"write_backs", Counts.WriteBacks},
                {"useful_prefetches", Counts.UsefulPrefetches}});
}

void carl::addRun(const RunResult &R, JSON &Root) {
  Root["accesses"] = R.Accesses;
  if (R.WarmUp)
    Root["warm_up"] = R.WarmUp;
  if (!R.Loss.empty())
    Root.update({{"partial", true}, {"partial_because", R.Loss}});
  if (!R.Program.Unrecorded.empty())
    Root["unrecorded"] = R.Program.Unrecorded;
  if (R.SampleRate > 1)
    Root.update({{"estimated", true}, {"sample_rate", R.SampleRate}});
  addThreads(R.Threads, Root);
  addUpperLevels(R.Upper, Root);
  for (auto [Level, Counts] : enumerate(R.UpperTraffic))
    addTraffic(Counts, Root["upper"][Level]);
  for (PrefetchKind Kind : R.Memory.Prefetchers)
    Root["prefetch"].push_back(PrefetchNames[size_t(Kind)].str());
  if (R.Memory.IsBlind)
    Root["blind_prefetches"] = true;
  if (R.Memory.PageSeed)
    Root["random_pages"] = *R.Memory.PageSeed;
  if (!R.Upper.empty())
    Root["reaching_accesses"] = R.Reaching;
}

void carl::printPolicyTable(const RunResult &R, raw_ostream &OS) {
  const PolicyResult *LRU = R.find(policy::LRU);
  bool Prefetches = any_of(R.Results, [](const PolicyResult &Row) {
    return Row.Stats.Fetches != Row.Stats.Misses;
  });
  std::vector<TextTable::Column> Columns = {{"Policy", TextTable::Left},
                                            {"Misses", TextTable::Right},
                                            {"Miss ratio", TextTable::Right},
                                            {"Of LRU", TextTable::Right},
                                            {"Write-backs", TextTable::Right}};
  if (Prefetches)
    for (const char *Heading : {"Fetches", "Of LRU", "Useful prefetches"})
      Columns.push_back({Heading, TextTable::Right});
  Columns.push_back({"Leases", TextTable::Left});
  TextTable Table(Columns);
  for (const PolicyResult &Row : R.Results) {
    const CacheStats &Own = Row.Stats;
    auto OfLRU = [&](uint64_t Traffic::*Count) -> std::string {
      return LRU ? formatv("{0:F3}", ratio(Own.*Count, LRU->Stats.*Count)).str()
                 : "-";
    };
    std::vector<std::string> Cells = {
        Row.Policy, formatCount(Own.Misses),
        formatv("{0:F6}", ratio(Own.Misses, R.Accesses)),
        OfLRU(&Traffic::Misses), formatCount(Own.WriteBacks)};
    if (Prefetches)
      append_values(Cells, formatCount(Own.Fetches), OfLRU(&Traffic::Fetches),
                    formatCount(Own.UsefulPrefetches));
    Cells.push_back(describeLeases(Row));
    Table.addRow(Cells);
  }
  Table.print(OS);
  for (auto [Level, Counts] : zip_equal(R.Upper.Levels, R.UpperTraffic))
    if (Counts.Fetches != Counts.Misses)
      OS << "Note: " << Level.str() << " had "
         << formatCount(Counts.Misses, "miss", "misses") << ", "
         << formatCount(Counts.Fetches, "fetch", "fetches") << " and "
         << formatCount(Counts.UsefulPrefetches, "useful prefetch",
                        "useful prefetches")
         << ".\n";
  for (const std::string &Doubt : describeDoubts(R))
    OS << "Note: " << Doubt << ".\n";
  if (R.Threads.Count > 1)
    OS << "Note: these are the misses of " << R.Threads.str() << ".\n";
  if (R.WarmUp)
    OS << "Note: the first " << formatCount(R.WarmUp)
       << " accesses were a warm-up, and are not counted.\n";
  for (const PolicyResult &Row : R.Results)
    if (!Row.Stats.Adapted.empty())
      OS << "Note: " << Row.Policy << " is adapted: " << Row.Stats.Adapted
         << ".\n";
  printPlayedSizes(R.Sizes, "Note: ", OS);
}

static void printComparisonText(const RunResult &R, const View &How,
                                raw_ostream &OS) {
  OS << "Cache:  " << R.Cache.str() << '\n'
     << "Trace:  " << formatCount(R.Accesses, "access", "accesses") << " at "
     << formatCount(sitesThatRan(R).size(), "site", "sites") << '\n';
  if (!R.Upper.empty())
    OS << "Behind: " << R.Upper.str() << "; "
       << formatCount(R.Reaching, "access reaches", "accesses reach")
       << " the cache\n";
  if (!R.Memory.empty())
    OS << "With:   " << R.Memory.str() << '\n';
  if (!R.GivenFile.empty())
    OS << "Leases: from " << R.GivenFile << ", which lacks the sites of "
       << formatPercent(ratio(R.UnlistedAccesses, R.Reaching))
       << " of the accesses\n";
  OS << '\n';
  printPolicyTable(R, OS);
  if (R.missKinds().empty() && R.find(policy::LRU))
    OS << "Note: --kinds splits LRU's misses into cold, capacity and "
          "conflict.\n";
  printCounts(R, OS);
  printPrograms(R, OS);
  printMisses(R, How, OS);
}

JSON carl::policiesToJSON(const RunResult &R) {
  JSON Rows = JSON::array();
  for (const PolicyResult &Row : R.Results) {
    JSON Entry = {{"policy", Row.Policy},
                  {"misses", Row.Stats.Misses},
                  {"miss_ratio", ratio(Row.Stats.Misses, R.Accesses)}};
    addTraffic(Row.Stats, Entry);
    if (Row.IsScaled)
      Entry["scaled"] = true;
    if (!Row.Stats.Adapted.empty())
      Entry["adapted"] = Row.Stats.Adapted;
    if (!R.Upper.empty())
      Entry["local_miss_ratio"] = ratio(Row.Stats.Misses, R.Reaching);
    if (std::optional<uint64_t> Lease = uniformLeaseOf(Row))
      Entry["uniform_lease"] = *Lease;
    if (const auto &V = Row.Stats.Vacancy) {
      Entry.update({{"bypasses", V->Bypasses},
                    {"evictions", V->Evictions},
                    {"no_vacancy_ratio", V->ratio(V->NoVacancy)},
                    {"multiple_vacancy_ratio", V->ratio(V->MultipleVacancy)},
                    {"victim", toString(Row.Evict.Victim)},
                    {"pool", Row.Evict.Pool},
                    {"expired", toString(Row.Evict.Expired)}});
    }
    if (const auto &Size = Row.Stats.Size)
      Entry.update({{"average_blocks", Size->Average},
                    {"maximum_blocks", Size->Maximum}});
    Rows.push_back(std::move(Entry));
  }
  return Rows;
}

void carl::printComparison(const RunResult &R, const View &How,
                           raw_ostream &OS) {
  if (!How.AsJSON)
    return printComparisonText(R, How, OS);
  JSON Root = {{"version", OutputVersion}, {"cache", cacheToJSON(R.Cache)}};
  addRun(R, Root);
  if (!R.GivenFile.empty())
    Root.update({{"leases_from", R.GivenFile},
                 {"unlisted_accesses", R.UnlistedAccesses}});
  addSizes(R.Sizes, Root);
  Root["results"] = policiesToJSON(R);
  addPrograms(R, Root);
  addCounts(R, Root);
  const PolicyResult &First = R.Results.front();
  if (How.By)
    tabulateMisses(R, *How.By, First).addTo(Root);
  std::vector<size_t> Order = sitesThatRan(R);
  sortByMisses(Order, First.Stats.SiteMisses);
  printJSON(Root, OS, "sites", Order.size(), [&](size_t Rank, JSON &Entry) {
    size_t Site = Order[Rank];
    addSiteName(R.Program, Site, Entry);
    if (!R.Programs.empty())
      Entry["program"] = R.Program.Sites[Site].Owner;
    Entry["accesses"] = R.SiteAccesses[Site];
    for (const PolicyResult &Row : R.Results)
      Entry["misses"][Row.Policy] = Row.Stats.SiteMisses[Site];
    addCounts(R, Entry, Site);
  });
}
