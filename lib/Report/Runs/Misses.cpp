//===- Misses.cpp - Where the misses are, and of what kind ----------------===//

#include "Parts.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

/// What is counted at \p Site, or else at all.
static uint64_t countAt(ArrayRef<uint64_t> BySite,
                        std::optional<size_t> Site = {}) {
  return Site ? BySite[*Site] : sum_of(BySite, uint64_t(0));
}

static uint64_t lruMisses(const RunResult &R, std::optional<size_t> Site = {}) {
  uint64_t Misses = 0;
  for (const SiteCounts &Kind : R.missKinds())
    Misses += countAt(Kind.BySite, Site);
  return Misses;
}

std::vector<size_t> carl::sitesThatRan(const RunResult &R) {
  std::vector<size_t> Sites;
  for (auto [Site, Accesses] : enumerate(R.SiteAccesses))
    if (Accesses)
      Sites.push_back(Site);
  return Sites;
}

GroupTable carl::tabulateMisses(const RunResult &R, Grouping By,
                                const PolicyResult &First) {
  GroupTable Table(R.Program, sitesThatRan(R), First.Stats.SiteMisses, By);
  Table.addCounts("Accesses", "accesses", R.SiteAccesses);
  for (const PolicyResult &Each : R.Results) {
    Table.addCounts(Each.Policy, "misses/" + Each.Policy,
                    Each.Stats.SiteMisses);
    if (&Each == &First && By != Grouping::Site)
      Table.addShare();
  }
  for (const SiteCounts &Each : R.Counts)
    Table.addCounts(Each.CanOccur ? Each.Name : "",
                    Each.Group + "/" + Each.Name, Each.BySite);
  return Table;
}

void carl::printMisses(const RunResult &R, const View &How, raw_ostream &OS) {
  Grouping By = How.grouping(R.Program);
  OS << "\nMisses by " << toString(By)
     << (R.missKinds().empty() ? ":\n"
                               : ", under each policy and LRU's by kind:\n");
  tabulateMisses(R, By, R.Results.front()).print(OS, How.maxRows());
}

std::string carl::describeSavings(const RunResult &R) {
  const PolicyResult *OPT = R.find(policy::OPT);
  if (R.missKinds().empty() || !OPT)
    return "";
  uint64_t Misses = lruMisses(R), Optimal = OPT->Stats.Misses;
  if (Optimal > Misses)
    return "OPT misses more than LRU after the warm-up, so it does not tell "
           "what a policy could save.";
  return formatv(
      "A better replacement policy could save {0} of LRU's misses ({1}).\n"
      "The other {2}, which OPT has too, need a change to the code.\nOf those, "
      "the {3} cold ones need less data.",
      formatCount(Misses - Optimal),
      formatPercent(ratio(Misses - Optimal, Misses)), formatCount(Optimal),
      formatCount(countAt(R.missKinds().begin()->BySite)));
}

void carl::printCounts(const RunResult &R, raw_ostream &OS) {
  for (const SiteCounts &Each : R.Counts)
    if (Each.Group != SiteCounts::MissKinds)
      OS << Each.Meaning << ": " << formatCount(countAt(Each.BySite)) << '\n';
  if (R.missKinds().empty())
    return;
  TextTable Table({{"Kind", TextTable::Left},
                   {"LRU's misses", TextTable::Right},
                   {"Share", TextTable::Right},
                   {"Cause", TextTable::Left}});
  for (const SiteCounts &Kind : R.missKinds())
    Table.addRow({Kind.Name, formatCount(countAt(Kind.BySite)),
                  formatPercent(ratio(countAt(Kind.BySite), lruMisses(R))),
                  Kind.Meaning});
  OS << '\n';
  Table.print(OS);
  if (std::string Savings = describeSavings(R); !Savings.empty())
    OS << Savings << '\n';
}

void carl::addCounts(const RunResult &R, JSON &Parent,
                     std::optional<size_t> Site) {
  for (const SiteCounts &Each : R.Counts)
    Parent[Each.Group][Each.Name] = countAt(Each.BySite, Site);
  const PolicyResult *OPT = R.find(policy::OPT);
  if (R.missKinds().empty() || !OPT)
    return;
  uint64_t Optimal = countAt(OPT->Stats.SiteMisses, Site);
  Parent[SiteCounts::MissKinds.str()].update(
      {{"policy_can_save", int64_t(lruMisses(R, Site) - Optimal)},
       {"only_code_can_save", Optimal}});
}
