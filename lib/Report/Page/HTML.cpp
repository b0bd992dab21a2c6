//===- HTML.cpp - The report as one page ----------------------------------===//
//
// The page's own files are in ../html. It draws itself from the JSON made here,
// in which users' text is only ever data.
//
//===----------------------------------------------------------------------===//

#include "../Runs/ReadJSON.h"
#include "Places.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Options/PolicyRegistry.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;
using namespace carl;

#include "Assets.inc"

std::string carl::embed(const JSON &Value) {
  return join(
      split(Value.dump(-1, ' ', false, JSON::error_handler_t::replace), '<'),
      "\\u003c");
}

static void printPage(const JSON &Data, raw_ostream &OS) {
  std::string Text = embed(Data);
  const StringMap<StringRef> Parts = {{"style", StyleAsset},
                                      {"d3", D3Asset},
                                      {"data", Text},
                                      {"scripts", ScriptsAsset}};
  for (StringRef Rest = TemplateAsset; !Rest.empty();) {
    auto [Before, After] = Rest.split("{{");
    auto [Name, Next] = After.split("}}");
    OS << Before << Parts.lookup(Name);
    Rest = Next;
  }
}

/// Each curve as pairs of an age and the worth from then on.
static JSON curvesToJSON(const CurveSet &Curves) {
  JSON All = JSON::array();
  for (const WorthCurve &Curve : make_second_range(Curves.ByKey)) {
    JSON &Points = All.emplace_back(JSON::array());
    for (unsigned Code = 0; Code != CARL_AGE_CODES; ++Code)
      if (!Code || Curve.Worths[Code] != Curve.Worths[Code - 1])
        Points.push_back({carl_age_of_code(Code), Curve.worthAt(Code)});
  }
  return All;
}

static JSON timelineToJSON(const Timeline &T) {
  constexpr uint64_t LongLease = 256;
  JSON Moments = JSON::array();
  for (const Timeline::Moment &M : T.Moments) {
    std::string Classes;
    for (uint64_t Left : M.Remaining)
      Classes += !Left ? '0' : Left < LongLease ? '1' : '2';
    Moments.push_back({M.Time, M.Vacant, Classes});
  }
  return {{"policy", T.Policy},
          {"phases", T.Phases},
          {"scopes", T.ScopeStarts},
          {"moments", Moments}};
}

static void addSimulation(const RunResult &R, JSON &Data) {
  addThreads(R.Threads, Data);
  Data["results"] = policiesToJSON(R);
  addCounts(R, Data);
  for (const SiteCounts &Kind : R.missKinds())
    Data["causes"][Kind.Name] = Kind.Meaning;
  Data["savings"] = describeSavings(R);
  Data["reaching"] = R.Reaching;
  Data["is_filtered"] = R.isFiltered();
  Data["has_upper"] = !R.Upper.empty();
  Data["has_prefetcher"] = R.Memory.endsInPrefetcher();
  Data["sizes"] = R.Curves.Sizes;
  for (const auto &[Name, Curve] : R.Curves.ByName) {
    // The others know nothing of the cache's own prefetcher.
    if (R.Memory.endsInPrefetcher() && Name != policy::LRU)
      continue;
    Data["curves"][Name.str()] = Curve.MissRatios;
    if (Curve.IsSampled)
      Data["sampled"].push_back(Name);
  }
  for (const Timeline &Each : R.Timelines)
    Data["timelines"].push_back(timelineToJSON(Each));
}

/// What in \p Leases the simulated cache goes by.
static const char *describeTable(const Assignment &Leases) {
  if (const PolicyInfo *Policy = findPolicy(Leases.Policy);
      Policy && Policy->Table == TableKind::Marks)
    return "marks";
  return Leases.isPlain() ? "lengths" : Leases.gradeName();
}

void carl::printHTML(const RunResult &R, const View &How, raw_ostream &OS) {
  SiteFigures Report(R);
  const CacheGeometry &Cache = Report.Leases.Cache;
  std::string Notes;
  raw_string_ostream NoteStream(Notes);
  printRunNotes(R, NoteStream);
  JSON Data = {{"title", How.Title},
               {"cache", Cache.str()},
               {"blocks", Cache.Blocks},
               {"line_size", Cache.LineSize},
               {"policy", R.Subject},
               {"lease_policy", Report.Leases.Policy},
               {"table", describeTable(Report.Leases)},
               {"accesses", Report.P.accesses()},
               {"site_count", Report.Order.size()},
               {"notes", Notes},
               {"by", toString(How.grouping(Report.P.Program))}};
  if (Report.Leases.Curves)
    Data["worths"] = curvesToJSON(*Report.Leases.Curves);
  if (Report.IsSimulated)
    addSimulation(R, Data);
  else
    Data["lost_reuses"] = LostReuseMeaning.str();
  constexpr size_t MaxBytes = 4900000;
  size_t Taken = sizeof(D3Asset) + sizeof(ScriptsAsset) + sizeof(StyleAsset) +
                 embed(Data).size();
  Data.update(placesToJSON(Report, How, MaxBytes - std::min(Taken, MaxBytes)));
  printPage(Data, OS);
}

Expected<std::string> carl::suiteToHTML(MemoryBufferRef Results) {
  // The format has five levels.
  JSON Root;
  if (Error E = readJSON(Results, /*MaxDepth=*/8).moveInto(Root))
    return E;
  auto IsRow = [](const JSON &Row) {
    return Row.contains("lru") && Row["lru"] != 0 &&
           all_of(Row, [](const JSON &Misses) { return Misses.is_number(); });
  };
  auto Has = [](const JSON &Parent, const char *Key, auto IsMember) {
    auto Found = Parent.find(Key);
    return Found != Parent.end() && Found->is_object() && !Found->empty() &&
           all_of(*Found, IsMember);
  };
  auto IsCache = [&](const JSON &Part) { return Has(Part, "programs", IsRow); };
  bool IsPolyBench = Root.contains("kernels");
  if (IsPolyBench ? !Has(Root, "kernels", IsRow)
                  : !Has(Root, "caches", IsCache))
    return fileError(Results.getBufferIdentifier(),
                     "not a table of misses that includes lru; write one with "
                     "'polybench/run --json' or 'benchmarks/run --json'");
  std::string Page;
  raw_string_ostream OS(Page);
  printPage(
      {{"title", IsPolyBench ? "PolyBench" : "Real programs"}, {"suite", Root}},
      OS);
  return Page;
}
