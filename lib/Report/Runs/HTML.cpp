//===- HTML.cpp - The report as one page ----------------------------------===//
//
// The page's own files are in html/. It draws itself from the JSON made here,
// in which users' text is only ever data.
//
//===----------------------------------------------------------------------===//

#include "Sources.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Report/Describe.h"
#include "carl/Support/Files.h"
#include "carl/Support/FunctionPattern.h"
#include "carl/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include <cmath>

using namespace llvm;
using namespace carl;

#include "Assets.inc"

static constexpr size_t MaxName = 300;

/// JSON that cannot end its script element.
static std::string embed(const JSON &Value) {
  return join(
      split(Value.dump(-1, ' ', false, JSON::error_handler_t::replace), '<'),
      "\\u003c");
}

static void printPage(const JSON &Data, raw_ostream &OS) {
  std::string Text = embed(Data);
  const StringMap<StringRef> Parts = {
      {"style", StyleAsset}, {"d3", D3Asset},
      {"data", Text},        {"charts", ChartsAsset},
      {"sites", SitesAsset}, {"findings", FindingsAsset},
      {"page", PageAsset}};
  for (StringRef Rest = TemplateAsset; !Rest.empty();) {
    auto [Before, After] = Rest.split("{{");
    auto [Name, Next] = After.split("}}");
    OS << Before << Parts.lookup(Name);
    Rest = Next;
  }
}

namespace {

/// The bytes that a part of the page may take.
class Allowance {
public:
  explicit Allowance(size_t Bytes) : Left(Bytes) {}
  /// Takes room for \p Value, if there is any. After one refusal all later
  /// values are refused, so that what is kept is the start of the list.
  bool admits(const JSON &Value) {
    size_t Size = embed(Value).size() + 1;
    Left = Size < Left ? Left - Size : 0;
    return Left;
  }

private:
  size_t Left;
};

} // namespace

/// At most a few dozen buckets, each given by its longest interval.
static JSON histogramToJSON(const Histogram &H) {
  constexpr size_t MaxBuckets = 60;
  ArrayRef<Histogram::Bucket> All = H.buckets();
  bool Coarse = All.size() > MaxBuckets;
  JSON Buckets = JSON::array();
  auto BinOf = [&](uint64_t Interval) {
    return std::ceil(MaxBuckets * std::log2(double(Interval)) /
                     std::log2(double(All.back().Interval)));
  };
  uint64_t Count = 0;
  for (auto [Index, B] : enumerate(All)) {
    Count += B.Count;
    if (!Coarse || &B == &All.back() ||
        BinOf(B.Interval) != BinOf(All[Index + 1].Interval))
      Buckets.push_back({B.Interval, std::exchange(Count, 0)});
  }
  return {{"buckets", Buckets}, {"never", H.neverReused()}, {"coarse", Coarse}};
}

/// The distinct lengths in a site's leases, to draw on its histogram.
static JSON lengthsToJSON(const Assignment &Leases, uint32_t Site) {
  std::vector<uint64_t> Lengths;
  for (const Lease &L : leasesOfSite(Leases, Site))
    append_values(Lengths, L.Short, L.Long);
  sort(Lengths);
  Lengths.erase(unique(Lengths), Lengths.end());
  if (Lengths.size() > 2)
    Lengths = {Lengths.front(), Lengths.back()};
  return Lengths;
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

/// The sums over \p Sites of each column of figures.
static JSON figuresToJSON(const SiteFigures &Report, const SiteGroup &Sites) {
  JSON Sums = {sumOver(Sites, Report.Accesses), sumOver(Sites, Report.Misses)};
  for (const std::vector<uint64_t> &Column : Report.Columns)
    Sums.push_back(sumOver(Sites, Column));
  return Sums;
}

static void addSites(const SiteFigures &Report, JSON &Data) {
  const Profile &P = Report.P;
  JSON Sites = JSON::array(), Names = JSON::array(), Histograms = JSON::array();
  StringMap<size_t> NameIndex;
  Allowance ForSites(1200000), ForNames(500000), ForHistograms(1000000);
  Names.push_back("(name left out)");
  FileNames Files(P.Program);
  for (size_t Index : Report.Order) {
    const Site &S = P.Program.Sites[Index];
    std::string Name = shortFunctionName(S.Location.Function.empty()
                                             ? P.Program.functionName(Index)
                                             : S.Location.Function)
                           .substr(0, MaxName);
    auto [It, IsNew] = NameIndex.try_emplace(Name, 0);
    if (IsNew && ForNames.admits(Name)) {
      It->second = Names.size();
      Names.push_back(Name);
    }
    JSON Entry = {Files.site(S),
                  It->second,
                  toString(S.Kind),
                  figuresToJSON(Report, {"", "", 0, {Index}}),
                  S.Expression.substr(0, MaxName),
                  describeLease(Report.Leases, Index),
                  lengthsToJSON(Report.Leases, Index)};
    if (const auto &Curves = Report.Leases.Curves)
      Entry.push_back(Curves->numberOf(Report.Leases.Sites[Index].Curve));
    if (!ForSites.admits(Entry))
      break;
    Sites.push_back(std::move(Entry));
    if (JSON H = histogramToJSON(Histogram(P.Sites[Index]));
        ForHistograms.admits(H))
      Histograms.push_back(std::move(H));
  }
  if (Report.Leases.Curves)
    Data["worths"] = curvesToJSON(*Report.Leases.Curves);
  Data["sites"] = std::move(Sites);
  Data["functions"] = std::move(Names);
  Data["histograms"] = std::move(Histograms);
}

/// The first few of \p Names, and "..." if there are more.
static JSON namesToJSON(ArrayRef<std::string> Names, bool AreFunctions) {
  constexpr size_t MaxNames = 8;
  JSON List = JSON::array();
  for (const std::string &Name : Names.take_front(MaxNames))
    List.push_back(
        (AreFunctions ? shortFunctionName(Name) : Name).substr(0, MaxName));
  if (Names.size() > MaxNames)
    List.push_back("...");
  return List;
}

/// The figures are of all of a group's sites, even those left off the page.
static JSON groupsToJSON(const SiteFigures &Report, Grouping By,
                         size_t SitesKept) {
  constexpr size_t MaxMembers = 50;
  const Catalog &Program = Report.P.Program;
  std::vector<size_t> Positions(Program.Sites.size());
  for (auto [Position, Site] : enumerate(Report.Order))
    Positions[Site] = Position;
  std::vector<SiteGroup> Groups =
      groupSites(Program, Report.Order, Report.Misses, By);
  Allowance Room(By == Grouping::Line ? 250000 : 90000);
  JSON Rows = JSON::array();
  for (const SiteGroup &Group : Groups) {
    JSON Members = JSON::array();
    for (size_t Site : Group.Sites)
      if (Positions[Site] < SitesKept && Members.size() != MaxMembers)
        Members.push_back(Positions[Site]);
    std::string Name = (By == Grouping::Function ? shortFunctionName(Group.Name)
                                                 : Group.Name) +
                       Group.Suffix;
    JSON Entry = {Name.substr(0, MaxName),
                  namesToJSON(Group.Functions, /*AreFunctions=*/true),
                  namesToJSON(Group.Callers, /*AreFunctions=*/true),
                  namesToJSON(Group.Expressions, /*AreFunctions=*/false),
                  figuresToJSON(Report, Group),
                  Group.Sites.size(),
                  Members};
    if (!Room.admits(Entry))
      break;
    Rows.push_back(std::move(Entry));
  }
  return {{"count", Groups.size()},
          {"missing", describeMissingNames(Program, By).str()},
          {"rows", Rows}};
}

static void addSources(const SiteFigures &Report, const View &How, JSON &Data) {
  Allowance Room(1200000);
  std::vector<SourceFile> Sources =
      readSources(Report, How, Data["sites"].size());
  JSON Files = JSON::array();
  for (const SourceFile &File : Sources) {
    JSON Entry = {{"path", File.Path}, {"problem", File.Problem}};
    if (!Room.admits(Entry))
      break;
    JSON &Lines = Entry["lines"] = JSON::array();
    for (const auto &[Number, Text] : File.Lines) {
      JSON Line = {Number, Text};
      if (auto It = File.Sites.find(Number); It != File.Sites.end())
        Line.push_back(It->second);
      if (!Room.admits(Line)) {
        Entry["problem"] = "The rest is left out to keep the page small.";
        break;
      }
      Lines.push_back(std::move(Line));
    }
    Files.push_back(std::move(Entry));
  }
  Data["omitted_files"] = Sources.size() - Files.size();
  Data["files"] = std::move(Files);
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
  for (const SiteCounts &Each : R.Counts)
    Data["columns"].push_back(Each.CanOccur ? Each.Name : "");
  for (const SiteCounts &Kind : R.missKinds())
    Data["causes"][Kind.Name] = Kind.Meaning;
  Data["savings"] = describeSavings(R);
  constexpr size_t MaxFindings = 5;
  if (JSON Part = explanationToJSON(R, MaxFindings);
      Allowance(100000).admits(Part))
    Data["explanation"] = std::move(Part);
  Data["sizes"] = R.Curves.Sizes;
  for (const auto &[Name, Curve] : R.Curves.ByName) {
    Data["curves"][Name.str()] = Curve.MissRatios;
    if (Curve.IsSampled)
      Data["sampled"].push_back(Name);
  }
  for (const Timeline &Each : R.Timelines)
    Data["timelines"].push_back(timelineToJSON(Each));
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
               {"has_leases", R.Subject == Report.Leases.Policy},
               {"accesses", Report.P.accesses()},
               {"misses", sum_of(Report.Misses)},
               {"site_count", Report.Order.size()},
               {"notes", Notes},
               {"by", toString(How.grouping(Report.P.Program))}};
  addSites(Report, Data);
  addSources(Report, How, Data);
  size_t SitesKept = Data["sites"].size();
  for (Grouping By : AllGroupings)
    if (By != Grouping::Site)
      Data["groups"][toString(By).str()] = groupsToJSON(Report, By, SitesKept);
  if (Report.IsSimulated)
    addSimulation(R, Data);
  else
    Data["lost_reuses"] = LostReuseMeaning.str();
  printPage(Data, OS);
}

Expected<std::string> carl::suiteToHTML(MemoryBufferRef Results) {
  std::string Storage;
  Expected<StringRef> Text = decodeText(Results, Storage);
  if (!Text)
    return Text.takeError();
  // The format has five levels; copying a much deeper value could overflow.
  auto Shallow = [](int Depth, JSON::parse_event_t, JSON &) {
    return Depth < 8;
  };
  JSON Root = JSON::parse(Text->begin(), Text->end(), Shallow,
                          /*allow_exceptions=*/false);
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
