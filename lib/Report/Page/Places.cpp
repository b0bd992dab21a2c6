//===- Places.cpp - The page's sites, groups and source -------------------===//
//
// These parts of the page grow with the program, and the page has a size limit.
// So each part in turn may take a share of the room that is left, and is filled
// with the worst places first. A row's figures are always of all its sites,
// even those that are left off the page.
//
// A site is named by its rank, a group by its position among those of its kind,
// and a function or an expression by its position in one list of names.
//
//===----------------------------------------------------------------------===//

#include "Places.h"
#include "carl/Lease/WorthCurve.h"
#include "carl/Report/Describe.h"
#include "carl/Support/FunctionPattern.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include <cmath>

using namespace llvm;
using namespace carl;

static constexpr size_t MaxName = 300;

namespace {

/// Counts the bytes of the page's parts, and of the names that they share.
class Room {
public:
  explicit Room(size_t Bytes) : Left(Bytes) {}

  /// Starts a part that may take \p Percent of what is left.
  void open(unsigned Percent) { Own = Left / 100 * Percent; }
  /// The position of \p Text among the names, for the next value to hold.
  size_t name(StringRef Text);
  /// Takes room for \p Value and its new names, if there is any. After one
  /// refusal all the part's later values are refused, so that what is kept is
  /// the start of a list.
  bool admits(const JSON &Value);

  std::vector<std::string> Names;

private:
  size_t Left;
  size_t Own = 0;
  StringMap<size_t> Positions;
  size_t NumAdmitted = 0;
};

class PlaceWriter {
public:
  PlaceWriter(const SiteFigures &Report, const View &How, size_t MaxBytes);
  JSON write();

private:
  JSON figuresToJSON(ArrayRef<size_t> Sites) const;
  JSON namesToJSON(ArrayRef<std::string> Names, bool AreFunctions);
  /// For a site of the trace; null for any other value.
  JSON rankToJSON(uint32_t Site) const;
  JSON proseToJSON(StringRef Text);
  void addFindings();
  void addPolicies();
  void addGroups(Grouping By);
  void addSites();
  JSON lastUsesToJSON(const MissHistory &History, uint32_t Site) const;
  void addDetails();
  void addSources();

  const SiteFigures &Report;
  const View &How;
  const RunResult &R = Report.R;
  const Catalog &Program = Report.P.Program;
  /// Findings name files as the trace's catalog has them.
  const FileNames Files{Report.IsSimulated ? R.Program : Program};
  Room Space;
  JSON Data;

  /// The policies whose misses the reader can switch between.
  std::vector<const PolicyResult *> Offered;
  /// By site, the sum of their misses.
  std::vector<uint64_t> Weights;
  /// The sites by weight, and by site its position among those.
  std::vector<size_t> Order, Ranks;
  /// By site, its group in each grouping.
  std::vector<SmallVector<size_t, 4>> Memberships;
  /// The lines to list: those that findings cite, and then the worst first.
  std::vector<SourceLocation> Listed;
};

} // namespace

size_t Room::name(StringRef Text) {
  auto [It, IsNew] =
      Positions.try_emplace(Text.take_front(MaxName), Names.size());
  if (IsNew)
    Names.push_back(It->first().str());
  return It->second;
}

bool Room::admits(const JSON &Value) {
  size_t Size = embed(Value).size() + 1;
  for (const std::string &Name : drop_begin(Names, NumAdmitted))
    Size += embed(Name).size() + 1;
  if (Size > Own) {
    for (; Names.size() != NumAdmitted; Names.pop_back())
      Positions.erase(Names.back());
    Own = 0;
    return false;
  }
  Own -= Size;
  Left -= Size;
  NumAdmitted = Names.size();
  return true;
}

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

PlaceWriter::PlaceWriter(const SiteFigures &Report, const View &How,
                         size_t MaxBytes)
    : Report(Report), How(How), Space(MaxBytes), Weights(Report.Misses),
      Order(Report.Order), Ranks(Order.size()), Memberships(Order.size()) {
  for (auto [Each, BySite] : zip(R.Results, Report.Columns)) {
    if (Each.History || Each.Policy == R.Subject)
      Offered.push_back(&Each);
    if (Each.History && Each.Policy != R.Subject)
      for (auto [Weight, Misses] : zip_equal(Weights, BySite))
        Weight += Misses;
  }
  sortByMisses(Order, Weights);
  for (auto [Rank, Site] : enumerate(Order))
    Ranks[Site] = Rank;
}

/// The accesses of \p Sites, and then a sum for each of Data["columns"].
JSON PlaceWriter::figuresToJSON(ArrayRef<size_t> Sites) const {
  SiteGroup Group = {"", "", 0, Sites};
  JSON Sums = JSON::array({sumOver(Group, Report.Accesses)});
  for (const std::vector<uint64_t> &Column :
       Report.IsSimulated ? ArrayRef(Report.Columns) : Report.Misses)
    Sums.push_back(sumOver(Group, Column));
  return Sums;
}

JSON PlaceWriter::namesToJSON(ArrayRef<std::string> Names, bool AreFunctions) {
  JSON List = JSON::array();
  for (const std::string &Name : Names)
    if (!Name.empty())
      List.push_back(Space.name(AreFunctions ? shortFunctionName(Name) : Name));
  return List;
}

JSON PlaceWriter::rankToJSON(uint32_t Site) const {
  if (Site >= Report.Profiled.size() ||
      Report.Profiled[Site] == SiteFigures::NoSite)
    return nullptr;
  return Ranks[Report.Profiled[Site]];
}

/// Cuts \p Text into plain pieces, and a [file, line] for each "FILE:LINE".
/// Those are found in the words, because labels and checks nest more of them.
JSON PlaceWriter::proseToJSON(StringRef Text) {
  JSON Pieces = JSON::array();
  for (size_t Colon = 0; (Colon = Text.find(':', Colon + 1)) != Text.npos;) {
    StringRef Before = Text.take_front(Colon), After = Text.substr(Colon + 1);
    SourceLocation At;
    if (After.consumeInteger(10, At.Line))
      continue;
    StringRef Name;
    for (StringRef Path : Files.paths())
      if (StringRef Own = Files.file(Path);
          Own.size() > Name.size() && Before.ends_with(Own))
        std::tie(Name, At.File) = std::pair(Own, Path);
    if (Name.empty())
      continue;
    Pieces.push_back(Before.drop_back(Name.size()));
    Pieces.push_back(JSON::array({Name, At.Line}));
    Listed.push_back(std::move(At));
    Text = After;
    Colon = 0;
  }
  Pieces.push_back(Text);
  return Pieces;
}

/// A finding's misses are given by row of the table of lines. Its words may put
/// some elsewhere: those of a library's code count for the line that led there.
void PlaceWriter::addFindings() {
  constexpr size_t MaxFindings = 5;
  JSON Part = explanationToJSON(R, MaxFindings), Findings = JSON::array();
  for (JSON &Note : Part["notes"])
    Note = proseToJSON(Note.get<std::string>());
  Space.open(10);
  for (auto [Words, F] : zip(Part["findings"], R.Explained->Findings)) {
    std::map<size_t, uint64_t> ByRow;
    for (auto [Site, Misses] : F.Sites)
      if (size_t Own = Report.Profiled[Site]; Own != SiteFigures::NoSite)
        ByRow[Memberships[Own].front()] += Misses;
    JSON Entry = {{"kind", Words["kind"]},
                  {"place", proseToJSON(F.Sink.Label)},
                  {"misses", F.Misses},
                  {"rows", ByRow}};
    for (const char *Key : {"cost", "cover", "cause", "advice"})
      Entry[Key] = proseToJSON(Words[Key].get<std::string>());
    if (Space.admits(Entry))
      Findings.push_back(std::move(Entry));
  }
  Part["omitted"] = R.Explained->Findings.size() - Findings.size();
  Part["findings"] = std::move(Findings);
  Data["explanation"] = std::move(Part);
}

void PlaceWriter::addPolicies() {
  if (!Report.IsSimulated) {
    Data["columns"].push_back(R.Subject);
    Data["offered"].push_back(
        {{"policy", R.Subject}, {"misses", sum_of(Report.Misses)}});
    return;
  }
  for (const PolicyResult &Each : R.Results)
    Data["columns"].push_back(Each.Policy);
  for (const SiteCounts &Each : R.Counts)
    Data["columns"].push_back(Each.CanOccur ? Each.Name : "");
  for (const PolicyResult *Each : Offered) {
    JSON &Entry = Data["offered"].emplace_back(
        JSON{{"policy", Each->Policy}, {"misses", Each->Stats.Misses}});
    if (const auto &History = Each->History)
      for (const MissHistory::Slice &Slice : History->Slices)
        Entry["slices"].push_back(
            {Slice.End, Slice.Misses, rankToJSON(Slice.WorstSite)});
  }
}

void PlaceWriter::addGroups(Grouping By) {
  std::vector<SiteGroup> Groups = groupSites(Program, Order, Weights, By);
  for (auto [Position, Group] : enumerate(Groups))
    for (size_t Site : Group.Sites)
      Memberships[Site].push_back(Position);
  Space.open(By == Grouping::Line ? 20 : 10);
  JSON Rows = JSON::array();
  for (const SiteGroup &Group : Groups) {
    std::string Name = (By == Grouping::Function ? shortFunctionName(Group.Name)
                                                 : Group.Name) +
                       Group.Suffix;
    JSON Entry = {Name.substr(0, MaxName),
                  namesToJSON(Group.Functions, /*AreFunctions=*/true),
                  namesToJSON(Group.Expressions, /*AreFunctions=*/false),
                  figuresToJSON(Group.Sites),
                  namesToJSON(Group.Callers, /*AreFunctions=*/true),
                  Group.Sites.size()};
    bool IsListed = By == Grouping::Line && Group.Line;
    if (IsListed)
      Entry.push_back({Space.name(Files.file(Group.File)), Group.Line});
    if (!Space.admits(Entry))
      break;
    Rows.push_back(std::move(Entry));
    if (IsListed)
      Listed.push_back(ownLocation(Program.Sites[Group.Sites.front()]));
  }
  Data["groups"][toString(By).str()] = {
      {"count", Groups.size()},
      {"missing", describeMissingNames(Program, By).str()},
      {"rows", Rows}};
}

void PlaceWriter::addSites() {
  Space.open(45);
  JSON Sites = JSON::array();
  for (size_t Index : Order) {
    const Site &S = Program.Sites[Index];
    JSON Entry = {Files.site(S),
                  namesToJSON(S.Location.Function.empty()
                                  ? Program.functionName(Index)
                                  : S.Location.Function,
                              /*AreFunctions=*/true),
                  namesToJSON(S.Expression, /*AreFunctions=*/false),
                  figuresToJSON(Index),
                  Memberships[Index],
                  Space.name(toString(S.Kind)),
                  Space.name(describeLease(Report.Leases, Index)),
                  lengthsToJSON(Report.Leases, Index)};
    if (const auto &Curves = Report.Leases.Curves)
      Entry.push_back(Curves->numberOf(Report.Leases.Sites[Index].Curve));
    if (!Space.admits(Entry))
      break;
    Sites.push_back(std::move(Entry));
  }
  Data["sites"] = std::move(Sites);
}

/// For a site of the trace: its misses on unused blocks, and then a [site,
/// misses, interval] for the few that had most often used the others last.
JSON PlaceWriter::lastUsesToJSON(const MissHistory &History,
                                 uint32_t Site) const {
  constexpr size_t MaxNamed = 6;
  JSON List = JSON::array({0});
  for (auto It = partition_point(History.LastUses,
                                 [&](auto &Each) { return Each.Site < Site; });
       It != History.LastUses.end() && It->Site == Site; ++It)
    if (It->Previous == MissHistory::NoSite)
      List[0] = It->Misses;
    else if (List.size() <= MaxNamed)
      List.push_back(
          {rankToJSON(It->Previous), It->Misses, std::llround(It->Interval)});
  return List;
}

void PlaceWriter::addDetails() {
  std::vector<uint32_t> Traced(Order.size(), MissHistory::NoSite);
  for (auto [Site, Own] : enumerate(Report.Profiled))
    if (Own != SiteFigures::NoSite)
      Traced[Own] = Site;
  Space.open(100);
  JSON Details = JSON::array();
  for (size_t Site : ArrayRef(Order).take_front(Data["sites"].size())) {
    JSON Entry = histogramToJSON(Histogram(Report.P.Sites[Site]));
    for (const PolicyResult *Each : Offered)
      if (const auto &History = Each->History)
        Entry["uses"][Each->Policy] = lastUsesToJSON(*History, Traced[Site]);
    if (!Space.admits(Entry))
      break;
    Details.push_back(std::move(Entry));
  }
  Data["details"] = std::move(Details);
}

void PlaceWriter::addSources() {
  std::vector<SourceFile> Sources = readSources(Listed, How);
  // A line is as urgent as the first place that it is near.
  std::vector<std::tuple<size_t, size_t, uint32_t>> Urgencies;
  for (auto [Index, File] : enumerate(Sources))
    for (uint32_t Number : make_first_range(File.Lines)) {
      constexpr uint32_t Context = SourceFile::Context;
      size_t First = SIZE_MAX;
      for (auto It =
               File.Places.lower_bound(std::max(Number, Context) - Context);
           It != File.Places.end() && It->first <= Number + Context; ++It)
        First = std::min(First, It->second.front());
      Urgencies.emplace_back(First, Index, Number);
    }
  sort(Urgencies);

  Space.open(50);
  JSON Kept = JSON::array();
  size_t NumKept = 0;
  for (auto [First, Index, Number] : Urgencies) {
    SourceFile &File = Sources[Index];
    JSON Line = {Number, File.Lines[Number]};
    if (!Space.admits(Line))
      break;
    if (Index == Kept.size()) {
      JSON Entry = {{"path", File.Path},
                    {"name", Files.file(File.Path)},
                    {"problem", File.Problem}};
      if (!Space.admits(Entry))
        break;
      Kept.push_back(std::move(Entry));
    }
    Kept[Index]["lines"].push_back(std::move(Line));
    ++NumKept;
  }
  Data["omitted_lines"] = Urgencies.size() - NumKept;
  Data["files"] = std::move(Kept);
}

JSON PlaceWriter::write() {
  addPolicies();
  for (Grouping By : AllGroupings)
    if (By != Grouping::Site)
      addGroups(By);
  std::vector<SourceLocation> Worst = std::exchange(Listed, {});
  if (R.Explained)
    addFindings();
  append_range(Listed, Worst);
  addSites();
  addSources();
  addDetails();
  Data["names"] = std::move(Space.Names);
  return std::move(Data);
}

JSON carl::placesToJSON(const SiteFigures &Report, const View &How,
                        size_t MaxBytes) {
  return PlaceWriter(Report, How, MaxBytes).write();
}
