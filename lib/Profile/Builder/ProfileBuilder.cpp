//===- ProfileBuilder.cpp - A profile from a trace ------------------------===//
//
// Turns a trace into the profile that the recorder would have written for the
// same run, in one pass. It remembers the last access to each block. When the
// block comes again, the time between the two is counted for the site of the
// earlier access, whose lease decides whether the later one hits:
//
//   time   0  1  2  3
//   site   A  B  A  B      A has the intervals 2 and 1.
//   block  x  y  x  x      Neither of B's accesses is reused.
//
// Two things keep the profile small however long the run is.
//
// Counts are kept by epoch, a span of 2^Shift accesses. The run's length is not
// known until it ends, so epochs start one access long. Whenever there would be
// more than CarlNumEpochs, neighbours merge in pairs and Shift grows by one.
//
// At first there is a count for each site, scope, interval, epoch and set. If
// those become too many, each site's counts in each scope are moved to an
// IntervalSummary, which knows epochs and sets less exactly.
//
//===----------------------------------------------------------------------===//

#include "carl/Profile/ProfileBuilder.h"
#include "IntervalSummary.h"
#include <map>

using namespace llvm;
using namespace carl;

/// The most cells that are counted one by one.
static constexpr size_t MaxExactCells = 1 << 17;

namespace {

/// A site in a scope.
struct Source {
  uint32_t Site;
  uint32_t Scope;
  IntervalSummary Summary;
};

struct Touch {
  uint64_t Time = UINT64_MAX;
  uint32_t Source = 0;
  uint32_t Set = 0;

  bool exists() const { return Time != UINT64_MAX; }
};

struct CellKey {
  uint64_t Interval;
  uint32_t Source;
  uint16_t Epoch;
  uint16_t Set;

  uint64_t place() const { return uint64_t(Source) << 32 | Epoch << 16 | Set; }
};

struct CellKeyInfo {
  static CellKey getEmptyKey() { return {0, 0, UINT16_MAX, 0}; }
  static CellKey getTombstoneKey() { return {0, 0, UINT16_MAX - 1, 0}; }
  static unsigned getHashValue(const CellKey &K) {
    return NearbyKeyInfo::getHashValue(K.place() + K.Interval * 0x9e3779b1);
  }
  static bool isEqual(const CellKey &A, const CellKey &B) {
    return A.Interval == B.Interval && A.place() == B.place();
  }
};

} // namespace

class ProfileBuilder::Recorder {
public:
  explicit Recorder(ProfileDetail Detail) : Detail(Detail) {
    assert(Detail.Sets <= ProfileDetail::MaxSets && "too many sets");
  }

  void access(const Tick &T);
  std::vector<SiteProfile> finish(size_t NumSites);

private:
  static constexpr uint32_t NoSource = UINT32_MAX;

  uint32_t findSource(uint32_t Site, uint32_t Scope);
  void record(const Touch &Earlier, uint64_t Interval);
  void recordCrossing(const Touch &Earlier, uint32_t Set, uint64_t Interval);
  void recordExactly(const CellKey &Key);
  void mergeEpochs();

  ProfileDetail Detail;
  uint64_t Now = 0;
  unsigned Shift = 0;
  /// By block.
  std::vector<Touch> LastTouch;
  std::vector<Source> Sources;
  DenseMap<std::pair<uint64_t, uint64_t>, uint32_t> SourceNumbers;
  /// By site, the scope and the source of its latest access.
  std::vector<std::pair<uint32_t, uint32_t>> Latest;
  /// Whether the counts are in the summaries, and no longer in Cells.
  bool Summarizes = false;
  DenseMap<CellKey, uint64_t, CellKeyInfo> Cells;
  /// For crossings: when each visit to a scope began, and its scope.
  std::vector<std::pair<uint64_t, uint32_t>> Visits;
  /// By site, scope, next scope, set, interval and time left.
  std::map<
      std::tuple<uint32_t, uint32_t, uint32_t, uint32_t, uint64_t, uint64_t>,
      uint64_t>
      Crossings;
};

LLVM_ATTRIBUTE_NOINLINE uint32_t
ProfileBuilder::Recorder::findSource(uint32_t Site, uint32_t Scope) {
  auto [It, IsNew] = SourceNumbers.try_emplace({Site, Scope}, Sources.size());
  if (IsNew)
    Sources.push_back({Site, Scope, IntervalSummary(Detail.Sets)});
  return It->second;
}

void ProfileBuilder::Recorder::recordCrossing(const Touch &Earlier,
                                              uint32_t Set, uint64_t Interval) {
  auto [Start, Next] = *partition_point(
      Visits, [&](auto &Visit) { return Visit.first <= Earlier.Time; });
  const Source &From = Sources[Earlier.Source];
  ++Crossings[{From.Site, From.Scope, Next, Set, Interval,
               Start - Earlier.Time}];
}

void ProfileBuilder::Recorder::recordExactly(const CellKey &Key) {
  ++Cells[Key];
  if (Cells.size() <= MaxExactCells)
    return;
  Summarizes = true;
  for (const auto &[K, Count] : Cells)
    Sources[K.Source].Summary.add(K.Interval, K.Epoch, K.Set, Count);
  Cells = decltype(Cells)();
}

LLVM_ATTRIBUTE_ALWAYS_INLINE void
ProfileBuilder::Recorder::record(const Touch &Earlier, uint64_t Interval) {
  uint16_t Set = Earlier.Set;
  uint16_t Epoch = Earlier.Time >> Shift;
  if (!Visits.empty() && Visits.back().first > Earlier.Time)
    recordCrossing(Earlier, Set, Interval);
  if (Summarizes)
    Sources[Earlier.Source].Summary.add(Interval, Epoch, Set);
  else
    recordExactly({Interval, Earlier.Source, Epoch, Set});
}

void ProfileBuilder::Recorder::mergeEpochs() {
  ++Shift;
  for (Source &S : Sources)
    S.Summary.mergeEpochs();
  decltype(Cells) Merged(Cells.size());
  for (const auto &[K, Count] : Cells)
    Merged[{K.Interval, K.Source, uint16_t(K.Epoch / 2), K.Set}] += Count;
  Cells = std::move(Merged);
}

inline void ProfileBuilder::Recorder::access(const Tick &T) {
  auto [Block, Site, Scope, Set] = T;
  if (LLVM_UNLIKELY(Now >> Shift == CarlNumEpochs))
    mergeEpochs();
  if (LLVM_UNLIKELY(Site >= Latest.size()))
    Latest.resize(size_t(Site) + 1, {0, NoSource});
  if (Latest[Site].first != Scope || Latest[Site].second == NoSource)
    Latest[Site] = {Scope, findSource(Site, Scope)};
  if (Detail.Crossings && (Visits.empty() || Visits.back().second != Scope))
    Visits.emplace_back(Now, Scope);
  if (LLVM_UNLIKELY(Block >= LastTouch.size()))
    LastTouch.resize(size_t(Block) + 1);
  Touch Earlier =
      std::exchange(LastTouch[Block], {Now, Latest[Site].second, Set});
  if (Earlier.exists())
    record(Earlier, Now - Earlier.Time);
  ++Now;
}

std::vector<SiteProfile> ProfileBuilder::Recorder::finish(size_t NumSites) {
  assert(Latest.size() <= NumSites && "a site is not in the catalog");
  for (const Touch &Last : LastTouch)
    if (Last.exists())
      record(Last, NeverReused);

  std::array<uint32_t, CarlNumEpochs> Numbers = {};
  for (uint64_t Epoch = 0; Epoch << Shift < Now; ++Epoch)
    Numbers[Epoch] = carlEpochOf(Epoch << Shift, Now, Shift);
  std::vector<SiteProfile> Sites(NumSites);
  for (const auto &[Key, Count] : Cells) {
    const Source &S = Sources[Key.Source];
    Sites[S.Site].Cells.append(
        {Key.Interval, Count, 0, S.Scope, Numbers[Key.Epoch], Key.Set});
  }
  for (; !Sources.empty(); Sources.pop_back()) {
    Source &S = Sources.back();
    S.Summary.addTo(Sites[S.Site], S.Scope,
                    [&](uint32_t Epoch) { return Numbers[Epoch]; });
  }
  for (const auto &[Key, Count] : Crossings) {
    auto [Site, Scope, Next, Set, Interval, Left] = Key;
    Sites[Site].Crossings.push_back({Interval, Left, Count, Scope, Next, Set});
  }
  return Sites;
}

ProfileBuilder::ProfileBuilder(ProfileDetail Detail)
    : Detail(Detail), State(std::make_unique<Recorder>(Detail)) {}
ProfileBuilder::~ProfileBuilder() = default;

void ProfileBuilder::add(ArrayRef<Tick> Ticks) {
  for (const Tick &T : Ticks)
    State->access(T);
}

Profile ProfileBuilder::finish(Catalog Program, uint32_t LineSize) {
  Profile P;
  P.LineSize = LineSize;
  P.Sites = State->finish(Program.Sites.size());
  P.Program = std::move(Program);
  P.Sets = Detail.Sets;
  P.HasCrossings = Detail.Crossings;
  State = std::make_unique<Recorder>(Detail);
  // Slack is under 1/128 of blocks times accesses, so it cannot overflow in a
  // run short enough to be fed one access at a time.
  cantFail(normalize(P));
  return P;
}
