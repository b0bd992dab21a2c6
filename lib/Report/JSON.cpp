//===- JSON.cpp - The reports as JSON -------------------------------------===//

#include "Describe.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Report/Dump.h"
#include "carl/Report/SiteReport.h"
#include "carl/Table/LeaseTable.h"
#include "llvm/Support/FormatVariadic.h"
#include <nlohmann/json.hpp>

using namespace llvm;
using namespace carl;

using JSON = nlohmann::ordered_json;

/// The version of the keys that a profile or a table is printed with.
static constexpr int DumpVersion = 1;

static std::string compact(const JSON &Value) {
  return Value.dump(-1, ' ', false, JSON::error_handler_t::replace);
}

/// Gives a line to each key of \p Root and to each element of its arrays, so
/// that a site is one line to grep or diff.
static void print(const JSON &Root, raw_ostream &OS) {
  StringRef BeforeKey = "{\n  ";
  for (const auto &[Key, Value] : Root.items()) {
    OS << std::exchange(BeforeKey, ",\n  ") << compact(Key) << ": ";
    if (!Value.is_array() || Value.empty()) {
      OS << compact(Value);
      continue;
    }
    StringRef BeforeElement = "[\n    ";
    for (const JSON &Element : Value)
      OS << std::exchange(BeforeElement, ",\n    ") << compact(Element);
    OS << "\n  ]";
  }
  OS << "\n}\n";
}

static JSON toJSON(ArrayRef<Histogram::Bucket> Buckets) {
  JSON Pairs = JSON::array();
  for (auto [Interval, Count] : Buckets)
    Pairs.push_back(JSON::array({Interval, Count}));
  return Pairs;
}

static void addProfile(const Profile &P, JSON &Root) {
  Root["accesses"] = P.accesses();
  Root["sample_rate"] = P.SampleRate;
  Root["incomplete"] = P.Incomplete;
}

static void addSite(const Profile &P, size_t Index, const Histogram &H,
                    JSON &Row) {
  const Site &S = P.Program.Sites[Index];
  Row["id"] = P.Program.siteId(Index);
  Row["key"] = formatv("{0:x-16}", P.Program.siteKey(Index)).str();
  if (S.pc())
    Row["pc"] = *S.pc();
  Row["function"] = P.Program.functionName(Index);
  Row["file"] = S.Location.File;
  Row["line"] = S.Location.Line;
  Row["column"] = S.Location.Column;
  Row["kind"] = toString(S.Kind).str();
  Row["form"] = toString(S.Form).str();
  Row["accesses"] = H.accesses();
  Row["no_reuse"] = H.neverReused();
  Row["binned"] = P.Sites[Index].Binned;
}

static JSON toJSON(const Prediction &Part, double CacheShare) {
  return {{"hits", Part.Hits},
          {"misses", Part.Misses},
          {"miss_ratio", Part.missRatio()},
          {"average_blocks", Part.AverageBlocks},
          {"cache_share", CacheShare}};
}

void SiteReport::printJSON(raw_ostream &OS) const {
  JSON Root = leaseFileToJSON(P.Program, Leases);
  JSON Rows = std::move(Root["sites"]);
  Root.erase("sites");
  addProfile(P, Root);
  Root["predicted"] = toJSON(Predicted.Total, cacheShare(Predicted.Total));
  if (!Unplaced.empty())
    Root["unplaced_sites"] = Unplaced.count();

  JSON &Sites = Root["sites"] = JSON::array();
  for (size_t Index : Order) {
    JSON &Row = Rows[Index];
    Histogram H(P.Sites[Index]);
    const Prediction &Part = Predicted.Sites[Index];
    addSite(P, Index, H, Row);
    Row["main_intervals"] = toJSON(mainIntervals(H, NumMainIntervals));
    Row["predicted"] = toJSON(Part, cacheShare(Part));
    if (!Unplaced.empty())
      Row["unplaced"] = Unplaced.test(Index);
    Sites.push_back(std::move(Row));
  }
  print(Root, OS);
}

void carl::printProfileJSON(const Profile &P, raw_ostream &OS) {
  JSON Root = {{"version", DumpVersion},
               {"line_size", P.LineSize},
               {"region", P.Program.Region}};
  addProfile(P, Root);
  JSON &Sites = Root["sites"] = JSON::array();
  for (auto [Index, S] : enumerate(P.Sites)) {
    JSON Row;
    Histogram H(S);
    addSite(P, Index, H, Row);
    Row["intervals"] = toJSON(H.buckets());
    Sites.push_back(std::move(Row));
  }
  print(Root, OS);
}

void carl::printTableJSON(const LeaseTable &Table, raw_ostream &OS) {
  JSON Root = {{"version", DumpVersion},
               {"cache",
                {{"size", Table.Cache.bytes()},
                 {"line_size", Table.Cache.LineSize},
                 {"blocks", Table.Cache.Blocks},
                 {"ways", Table.Cache.Ways}}},
               {"default_lease", Table.DefaultLease}};
  JSON &Entries = Root["entries"] = JSON::array();
  for (const TableEntry &Entry : Table.Entries)
    Entries.push_back({{"pc", Entry.PC},
                       {"lease", Entry.Length.Short},
                       {"long_lease", Entry.Length.Long},
                       {"long_probability", Entry.Length.LongProbability},
                       {"kind", Entry.IsStore ? "store" : "load"},
                       {"scope", Entry.Scope},
                       {"key", formatv("{0:x-16}", Entry.SiteKey).str()}});

  std::vector<uint64_t> Keys(Table.Unplaced.begin(), Table.Unplaced.end());
  sort(Keys);
  JSON &Unplaced = Root["unplaced"] = JSON::array();
  for (uint64_t Key : Keys)
    Unplaced.push_back(formatv("{0:x-16}", Key).str());
  print(Root, OS);
}
