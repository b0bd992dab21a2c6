//===- JSON.cpp - The reports as JSON -------------------------------------===//
//
// `carl show` has line_size, region, accesses, sample_rate, static, incomplete
// and sites. If instructions ran that cannot be recorded, incomplete is true
// and `unrecorded` describes them. A site has id, key, function, file, line,
// column, kind, form, accesses, no_reuse, binned, and intervals as a list of
// [interval, count]. A site of another tool's trace also has the pc of its
// instruction.
//
// The report of `carl assign` is a lease file (LeaseFile.h) with the same keys
// but for intervals. The columns of its text are these keys of a site:
//
//   Source          file, line, column. Without debug information, the text
//                   has the site's number in its function, or its pc.
//   Kind            kind. An access that reads and writes is a store.
//   Accesses        accesses: the cache lines touched.
//   Hits, Misses    predicted.hits, predicted.misses: the accesses whose block
//                   is, or is not, reused within the lease.
//   Cache           predicted.cache_share: predicted.average_blocks as a share
//                   of the cache.
//   Lease           lease, long_lease, long_probability. The last is 0 unless
//                   the lease is dual.
//   Main intervals  main_intervals: the three most frequent. The text's
//                   "never" is no_reuse.
//   * by the lease  unplaced: no machine instruction was found for the site,
//                   so it has no entry. Only a build can tell.
//
// The top-level `predicted` has the same keys for the whole run.
//
// With --by there are also `by` and `groups`, the worst first. A group has
// name, file, line, functions, inlined_into, expressions, accesses, and the ids
// of its sites. From a profile it has lost_reuses, and from a simulation
// miss_kinds and its misses by policy.
//
//===----------------------------------------------------------------------===//

#include "carl/Report/JSON.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Report/Describe.h"
#include "carl/Report/Dump.h"
#include "carl/Report/SiteReport.h"
#include "carl/Report/Sizes.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static std::string compact(const JSON &Value) {
  return Value.dump(-1, ' ', false, JSON::error_handler_t::replace);
}

void carl::printJSON(const JSON &Root, raw_ostream &OS, StringRef ListKey,
                     size_t Count, function_ref<void(size_t, JSON &)> Fill) {
  StringRef BeforeKey = "{\n  ";
  auto PrintList = [&](size_t Size, auto ElementAt) {
    for (size_t Index = 0; Index != Size; ++Index)
      OS << (Index ? ",\n    " : "[\n    ") << compact(ElementAt(Index));
    OS << (Size ? "\n  ]" : "[]");
  };
  for (const auto &Item : Root.items()) {
    OS << std::exchange(BeforeKey, ",\n  ") << compact(Item.key()) << ": ";
    if (const JSON &Value = Item.value(); Value.is_array())
      PrintList(Value.size(), [&](size_t Index) { return Value[Index]; });
    else
      OS << compact(Value);
  }
  if (Fill) {
    OS << BeforeKey << compact(ListKey) << ": ";
    PrintList(Count, [&](size_t Index) {
      JSON Element;
      Fill(Index, Element);
      return Element;
    });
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
  Root["accesses"] = P.programAccesses();
  if (!P.Upper.empty())
    Root["reaching_accesses"] = P.accesses();
  Root["sample_rate"] = P.SampleRate;
  Root["incomplete"] = P.Incomplete || !P.Program.Unrecorded.empty();
  if (!P.Program.Unrecorded.empty())
    Root["unrecorded"] = P.Program.Unrecorded;
  Root["static"] = P.IsStatic;
}

JSON carl::cacheToJSON(const CacheGeometry &Cache) {
  return {{"size", Cache.bytes()},
          {"line_size", Cache.LineSize},
          {"blocks", Cache.Blocks},
          {"ways", Cache.Ways}};
}

void carl::addSiteName(const Catalog &Program, size_t Index, JSON &Row) {
  const Site &S = Program.Sites[Index];
  Row["id"] = Program.siteId(Index);
  Row["key"] = formatv("{0:x-16}", Program.siteKey(Index)).str();
  if (S.pc())
    Row["pc"] = *S.pc();
  Row["function"] = Program.functionName(Index);
  Row["file"] = S.Location.File;
  Row["line"] = S.Location.Line;
  Row["column"] = S.Location.Column;
  Row["kind"] = toString(S.Kind).str();
  Row["form"] = toString(S.Form).str();
}

static void addSite(const Profile &P, size_t Index, const Histogram &H,
                    JSON &Row) {
  addSiteName(P.Program, Index, Row);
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

void SiteReport::printJSON(raw_ostream &OS, Grouping By) const {
  carl::printJSON(json(By), OS);
}

JSON SiteReport::json(Grouping By) const {
  JSON Root = leaseFileToJSON(P.Program, Leases);
  JSON Rows = std::move(Root["sites"]);
  Root.erase("sites");
  addProfile(P, Root);
  addSizes(Sizes, Root);
  Root["predicted"] = toJSON(Predicted.Total, cacheShare(Predicted.Total));
  if (!Leases.isPlain())
    Root["predicted"]["for"] = "the plain leases";
  if (!Unplaced.empty())
    Root["unplaced_sites"] = Unplaced.count();
  if (By != Grouping::Site)
    tabulate(By).addTo(Root);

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
  return Root;
}

void carl::printProfileJSON(const Profile &P, raw_ostream &OS) {
  JSON Root = {{"version", OutputVersion},
               {"line_size", P.LineSize},
               {"region", P.Program.Region}};
  addUpperLevels(P.Upper, Root);
  addProfile(P, Root);
  printJSON(Root, OS, "sites", P.Sites.size(), [&](size_t Index, JSON &Row) {
    Histogram H(P.Sites[Index]);
    addSite(P, Index, H, Row);
    Row["intervals"] = toJSON(H.buckets());
  });
}
