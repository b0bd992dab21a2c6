//===- Describe.cpp - What the reports say of a profile -------------------===//

#include "carl/Report/Describe.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Report/TextTable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

std::vector<Histogram::Bucket> carl::mainIntervals(const Histogram &H,
                                                   size_t Count) {
  std::vector<Histogram::Bucket> Buckets = H.buckets();
  sort(Buckets, [](auto &A, auto &B) {
    return std::tie(B.Count, A.Interval) < std::tie(A.Count, B.Interval);
  });
  if (Count && Buckets.size() > Count)
    Buckets.resize(Count);
  return Buckets;
}

std::string carl::describeIntervals(const Histogram &H, size_t Count) {
  std::vector<Histogram::Bucket> Buckets = mainIntervals(H, Count);
  if (H.neverReused())
    Buckets.insert(
        partition_point(Buckets,
                        [&](auto &B) { return B.Count >= H.neverReused(); }),
        {NeverReused, H.neverReused()});
  if (Count && Buckets.size() > Count)
    Buckets.pop_back();

  std::vector<std::string> Parts;
  Parts.reserve(Buckets.size());
  for (auto [Interval, Accesses] : Buckets)
    Parts.push_back(formatv(
        "{0} ({1})", Interval == NeverReused ? "never" : utostr(Interval),
        formatPercent(double(Accesses) / double(H.accesses()))));
  return join(Parts, ", ");
}

std::string carl::describeUnrecorded(const Catalog &Program) {
  size_t Others = Program.Unrecorded.size() - 1;
  return "the accesses of " + *Program.Unrecorded.begin() +
         (Others ? " and of " + formatCount(Others, "other instruction",
                                            "other instructions")
                 : "") +
         " were not recorded";
}

void carl::printProfileNotes(const Profile &P, raw_ostream &OS) {
  if (!P.Upper.empty())
    OS << "note: these are the accesses that got past " << P.Upper.str()
       << ". The program made " << formatCount(P.IssuedAccesses) << ".\n";
  if (P.Incomplete)
    OS << "note: the profile is incomplete: the recorder stopped before the "
          "program did\n";
  if (!P.Program.Unrecorded.empty())
    OS << "note: the profile is incomplete: " << describeUnrecorded(P.Program)
       << '\n';
  if (P.IsStatic)
    OS << "note: the profile is from static analysis, so it is an estimate\n";
  if (P.SampleRate > 1)
    OS << "note: the profile is sampled, 1 access in "
       << formatCount(P.SampleRate) << ", so counts are estimates\n";
  if (size_t Binned = count_if(P.Sites, [](auto &S) { return S.Binned; }))
    OS << "note: the intervals of " << formatCount(Binned, "site", "sites")
       << " are binned, and shown as the longest of each bin\n";
}

void carl::printOmitted(size_t Omitted, raw_ostream &OS, StringRef Noun) {
  if (Omitted)
    OS << "... and " << formatCount(Omitted) << " more " << Noun
       << (Omitted == 1 ? "\n" : "s\n");
}

SmallVector<Lease> carl::leasesOfSite(const Assignment &Leases, uint32_t Site) {
  SmallVector<Lease> Values;
  for (const ScopeTable &Table : Leases.Tables)
    if (const auto *Row = Table.find(Site))
      Values.push_back(Row->second);
  if (Values.empty() ||
      !(Leases.Sites[Site] == Lease::single(Leases.DefaultLease)))
    Values.push_back(Leases.Sites[Site]);
  return Values;
}

std::string carl::describeLease(const TableHeader &Table, const Lease &Value) {
  if (Table.DefaultHint)
    return formatv("hint {0}; {1}", +Table.hintOf(Value.Curve), Value.str());
  if (!Table.Curves)
    return Value.str();
  return formatv("curve {0}; {1}", Table.Curves->numberOf(Value.Curve),
                 Value.str());
}

std::string carl::describeLease(const Assignment &Leases, uint32_t Site) {
  SmallVector<Lease> Values = leasesOfSite(Leases, Site);
  if (!Leases.MRURatios.empty())
    return formatv("{0} (MRU ratio {1:F2})", Values.front().str(),
                   Leases.MRURatios[Site]);
  if (all_equal(Values))
    return describeLease(Leases, Values.front());
  uint64_t Least = UINT64_MAX, Most = 0;
  for (const Lease &L : Values) {
    Least = std::min(Least, L.Short);
    Most = std::max(Most, L.Long);
  }
  return formatv("{0} to {1} by scope", Least, Most);
}
