//===- Misses.cpp - Where the misses are, and of what kind ----------------===//

#include "carl/Report/Misses.h"
#include "carl/Report/JSON.h"
#include "carl/Report/TextTable.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

namespace {

struct KindInfo {
  StringRef Name;
  uint64_t MissKinds::*Count;
  StringRef Meaning;
};

} // namespace

static constexpr KindInfo AllKinds[] = {
    {"cold", &MissKinds::Cold, "The block had never been touched"},
    {"capacity", &MissKinds::Capacity,
     "More data came since its last use than the cache holds"},
    {"conflict", &MissKinds::Conflict,
     "The cache had room for that data, but the block's set did not"}};

static MissKinds totalKinds(const Comparison &C) {
  MissKinds Total;
  for (const MissKinds &Each : C.Kinds)
    Total += Each;
  return Total;
}

static std::string formatShare(uint64_t Part, uint64_t Whole) {
  return formatPercent(Whole ? double(Part) / double(Whole) : 0);
}

std::vector<size_t> carl::sitesThatRan(const Comparison &C) {
  std::vector<size_t> Sites;
  for (auto [Site, Accesses] : enumerate(C.SiteAccesses))
    if (Accesses)
      Sites.push_back(Site);
  return Sites;
}

GroupTable carl::tabulateMisses(const Comparison &C, Grouping By,
                                const PolicyResult &First) {
  GroupTable Table(C.Program, sitesThatRan(C), First.Stats.SiteMisses, By);
  Table.addCounts("Accesses", "accesses", C.SiteAccesses);
  for (const PolicyResult &R : C.Results) {
    Table.addCounts(R.Policy, "misses/" + R.Policy, R.Stats.SiteMisses);
    if (&R == &First && By != Grouping::Site)
      Table.addShare();
  }
  if (C.Kinds.empty())
    return Table;
  for (const KindInfo &Kind : AllKinds) {
    std::vector<uint64_t> BySite;
    BySite.reserve(C.Kinds.size());
    for (const MissKinds &Each : C.Kinds)
      BySite.push_back(Each.*Kind.Count);
    bool CanOccur = Kind.Count != &MissKinds::Conflict || C.Cache.sets() > 1;
    Table.addCounts(CanOccur ? Kind.Name : "",
                    ("miss_kinds/" + Kind.Name).str(), std::move(BySite));
  }
  return Table;
}

void carl::printMisses(const Comparison &C, Grouping By, size_t MaxRows,
                       raw_ostream &OS) {
  OS << "\nMisses by " << toString(By)
     << (C.Kinds.empty() ? ":\n" : ", under each policy and LRU's by kind:\n");
  tabulateMisses(C, By, C.Results.front()).print(OS, MaxRows);
}

JSON carl::causesToJSON() {
  JSON Causes;
  for (const KindInfo &Kind : AllKinds)
    Causes[Kind.Name.str()] = Kind.Meaning.str();
  return Causes;
}

std::string carl::describeSavings(const Comparison &C) {
  if (C.Kinds.empty() || !C.find("opt"))
    return "";
  MissKinds Total = totalKinds(C);
  if (Total.Optimal > Total.misses())
    return "OPT misses more than LRU after the warm-up, so it does not tell "
           "what a policy could save.";
  uint64_t Saved = Total.misses() - Total.Optimal;
  return formatv(
      "A better replacement policy could save {0} of LRU's misses ({1}).\n"
      "The other {2}, which OPT has too, need a change to the code.\nOf those, "
      "the {3} cold ones need less data.",
      formatCount(Saved), formatShare(Saved, Total.misses()),
      formatCount(Total.Optimal), formatCount(Total.Cold));
}

void carl::printMissKinds(const Comparison &C, raw_ostream &OS) {
  if (C.Kinds.empty())
    return;
  MissKinds Total = totalKinds(C);
  TextTable Table({{"Kind", TextTable::Left},
                   {"LRU's misses", TextTable::Right},
                   {"Share", TextTable::Right},
                   {"Cause", TextTable::Left}});
  for (const KindInfo &Kind : AllKinds)
    Table.addRow({Kind.Name.str(), formatCount(Total.*Kind.Count),
                  formatShare(Total.*Kind.Count, Total.misses()),
                  Kind.Meaning.str()});
  OS << '\n';
  Table.print(OS);
  if (std::string Savings = describeSavings(C); !Savings.empty())
    OS << Savings << '\n';
}

void carl::addMissKinds(const Comparison &C, JSON &Parent,
                        std::optional<size_t> Site) {
  if (C.Kinds.empty())
    return;
  MissKinds Counts = Site ? C.Kinds[*Site] : totalKinds(C);
  JSON &Row = Parent["miss_kinds"];
  for (const KindInfo &Kind : AllKinds)
    Row[Kind.Name.str()] = Counts.*Kind.Count;
  if (C.find("opt"))
    Row.update({{"policy_can_save", int64_t(Counts.misses() - Counts.Optimal)},
                {"only_code_can_save", Counts.Optimal}});
}
