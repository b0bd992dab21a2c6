//===- SiteReport.cpp - The per-reference report --------------------------===//

#include "carl/Report/SiteReport.h"
#include "carl/Options/PolicyRegistry.h"
#include "carl/Report/Describe.h"
#include "carl/Report/Sizes.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>

using namespace llvm;
using namespace carl;

/// The expected hits, rounded. The misses are shown as the accesses less this,
/// so that the two always add up.
static uint64_t wholeHits(const Prediction &Part) {
  double Hits = std::round(Part.Hits);
  return Hits < double(Part.Accesses) ? uint64_t(Hits) : Part.Accesses;
}

SiteReport::SiteReport(const Profile &P, const Assignment &Leases)
    : P(P), Leases(Leases), Predicted(predict(P, Leases)) {
  append_range(Order, seq(P.Sites.size()));
  sort(Order, [&](size_t A, size_t B) {
    return std::tie(Predicted.Sites[B].Misses, A) <
           std::tie(Predicted.Sites[A].Misses, B);
  });
}

void SiteReport::markUnplaced(const DenseSet<uint64_t> &Keys) {
  Unplaced.resize(P.Sites.size());
  for (size_t Index : Order)
    if (Keys.contains(P.Program.siteKey(Index)))
      Unplaced.set(Index);
}

std::string SiteReport::leaseOf(size_t Index) const {
  bool IsUnplaced = !Unplaced.empty() && Unplaced[Index];
  return describeLease(Leases, Index) + (IsUnplaced ? " *" : "");
}

GroupTable SiteReport::tabulate(Grouping By) const {
  std::vector<uint64_t> Accesses, Lost;
  for (const Prediction &Part : Predicted.Sites) {
    Accesses.push_back(Part.Accesses);
    Lost.push_back(Part.Accesses - wholeHits(Part));
  }
  GroupTable Table(P.Program, Order, Lost, By);
  Table.addCounts("Accesses", "accesses", Accesses);
  Table.addCounts("Lost after", "lost_reuses", Lost);
  Table.addShare();
  if (By == Grouping::Line)
    Table.addText("Worst site's lease",
                  [this](size_t Index) { return leaseOf(Index); });
  return Table;
}

void SiteReport::printSites(raw_ostream &OS, size_t MaxSites) const {
  TextTable Table({{"Source", TextTable::Left},
                   {"Function", TextTable::Left},
                   {"Kind", TextTable::Left},
                   {"Accesses", TextTable::Right},
                   {"Hits", TextTable::Right},
                   {"Misses", TextTable::Right},
                   {"Cache", TextTable::Right},
                   {"Lease", TextTable::Left},
                   {"Main intervals", TextTable::Left}});
  ArrayRef<size_t> Shown =
      ArrayRef(Order).take_front(MaxSites ? MaxSites : Order.size());
  FileNames Files(P.Program);
  for (size_t Index : Shown) {
    const Site &S = P.Program.Sites[Index];
    const Prediction &Part = Predicted.Sites[Index];
    Table.addRow(
        {Files.site(S), describeFunction(P.Program, Index),
         toString(S.Kind).str(), formatCount(Part.Accesses),
         formatCount(wholeHits(Part)),
         formatCount(Part.Accesses - wholeHits(Part)),
         formatPercent(cacheShare(Part)), leaseOf(Index),
         describeIntervals(Histogram(P.Sites[Index]), NumMainIntervals)});
  }
  Table.print(OS);
  printOmitted(Order.size() - Shown.size(), OS);
}

void SiteReport::printText(raw_ostream &OS, size_t MaxRows, Grouping By) const {
  const Prediction &Total = Predicted.Total;
  OS << "Policy:    " << Leases.Policy;
  if (!Leases.Tables.empty())
    OS << ", with " << formatCount(Leases.Tables.size(), "scope", "scopes");
  if (Leases.Evict.Victim != VictimRule::Random)
    OS << ", evicting the " << Leases.Evict.str();
  if (Leases.Evict.Expired == ExpiredRule::Oldest)
    OS << ", oldest expired line first";
  OS << '\n'
     << "Cache:     " << Leases.Cache.str() << '\n'
     << "Profile:   " << formatCount(Total.Accesses, "access", "accesses")
     << " at " << formatCount(Order.size(), "site", "sites") << '\n'
     << "Predicted: "
     << formatCount(Total.Accesses - wholeHits(Total), "miss", "misses")
     << formatv(", miss ratio {0:F6}, {1:F1} blocks in use on average\n\n",
                Total.missRatio(), Total.AverageBlocks);

  if (By == Grouping::Site) {
    printSites(OS, MaxRows);
  } else {
    OS << "Reuses lost after each " << toString(By) << ":\n";
    tabulate(By).print(OS, MaxRows);
  }
  printUnplaced(OS);
  OS << LostReuseMeaning << '\n';
  printProfileNotes(P, OS);
  printShownSizes(Sizes, OS);
  if (!Leases.isPlain())
    OS << "note: the prediction is for the plain leases that stand beside the "
       << Leases.gradeName() << "; simulate a trace for the misses of the "
       << Leases.gradeName() << '\n';
  else if (Leases.Cache.sets() > P.Sets && Leases.Policy != policy::FUL)
    OS << "note: the budgets assume that accesses spread evenly over the "
          "sets\n";
}

void SiteReport::printUnplaced(raw_ostream &OS) const {
  if (Unplaced.none())
    return;
  uint64_t Accesses = 0;
  for (unsigned Index : Unplaced.set_bits())
    Accesses += Predicted.Sites[Index].Accesses;
  OS << "* " << formatCount(Unplaced.count(), "site", "sites") << ", with "
     << formatPercent(double(Accesses) / double(Predicted.Total.Accesses))
     << " of the accesses, got no instruction and so no entry in the table\n";
}
