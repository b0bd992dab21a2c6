//===- Comparison.cpp - Several policies on one trace ---------------------===//

#include "carl/Analysis/Comparison.h"
#include "carl/Analysis/SizeLog.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace carl;

bool carl::takesLeases(StringRef Policy) {
  const PolicyInfo *Info = findPolicy(Policy);
  return Info && Info->takesTable();
}

Error carl::checkPolicies(const ComparisonOptions &Options) {
  for (const std::string &Name : Options.Policies) {
    const PolicyInfo *Policy = findPolicy(Name);
    if (!Policy)
      return createStringError("unknown policy '" + Name + "'; choose from " +
                               join(simulatedPolicies(), ", "));
    bool IsGraded = Options.Given && Policy->takesTable()
                        ? bool(Options.Given->Curves)
                        : Policy->Table == TableKind::Curves;
    if (IsGraded && Options.Training.Variable)
      return createStringError("graded leases need a cache of fixed size; drop "
                               "--variable");
    if (Options.Given)
      continue;
    if (Policy->Source == PolicySource::Given)
      return createStringError(
          "the policy '" + Name + "' needs " +
          (Policy->Table == TableKind::Marks
               ? "marks from --mru-sites, --leases or --binary"
               : "--leases, or a --binary with a lease table"));
    if (Options.Training.Variable && Policy->has(PolicyInfo::Searches))
      return createStringError("'" + Name +
                               "' searches for the fixed-size cache; drop it "
                               "or --variable");
  }
  if (Options.Given && Options.GivenFor.empty() &&
      count_if(Options.Policies, takesLeases) > 1)
    return createStringError("the leases come from " + Options.GivenFile +
                             ", so name only one lease policy");
  return CacheModel::checkSize(Options.Training.Cache);
}

bool carl::needsManyPasses(const ComparisonOptions &Options) {
  return any_of(Options.Policies, [&](StringRef Name) {
    const PolicyInfo &Policy = *findPolicy(Name);
    return Policy.Source == PolicySource::Foresight ||
           (Policy.makesTable() && !Options.Given);
  });
}

const PolicyResult *Comparison::find(StringRef Policy) const {
  auto It = find_if(Results, [&](auto &R) { return R.Policy == Policy; });
  return It == Results.end() ? nullptr : &*It;
}

/// Makes a cache for the policy of \p Result, which has its leases if it takes
/// any.
static Expected<std::unique_ptr<CacheModel>>
createCache(PolicyResult &Result, TraceFile &File,
            const ComparisonOptions &Options) {
  const PolicyInfo &Policy = *findPolicy(Result.Policy);
  CacheConfig Config = cacheConfig(Options.Training);
  Config.SiteAddresses = Options.SiteAddresses;
  if (Policy.Source == PolicySource::Replacement)
    return createReplacement(Policy, Config);
  if (Policy.Source == PolicySource::Foresight) {
    ForesightFactory *Create = StringSwitch<ForesightFactory *>(Policy.Name)
#define CARL_FORESIGHT(Name, Function, ...) .Case(Name, Function)
#include "carl/Options/Policies.def"
        ;
    Result.Evict = Options.Training.eviction();
    return Create(File, Options.Training);
  }

  const LeaseBook &Leases = *Result.Leases;
  Result.Evict = Leases.Evict;
  if (Policy.Table == TableKind::Marks)
    return createBipartite(Config, Leases);
  if (Leases.Curves)
    return createGradedCache(Config, Leases);
  if (Options.Training.Variable)
    return createVariableLeaseCache(Leases);
  return std::make_unique<ScheduledLeaseCache>(Config, Leases);
}

/// Leases for another program would otherwise pass for a poor assignment.
static Error countUnlisted(const TraceFile &File, const LeaseBook &Given,
                           ArrayRef<uint64_t> Reaching, Comparison &Result) {
  for (auto [Site, Accesses] : enumerate(Reaching))
    if (Accesses && !Given.Sites.count(Result.Program.siteKey(Site)))
      Result.UnlistedAccesses += Accesses;
  if (Result.Reaching && Result.UnlistedAccesses == Result.Reaching &&
      !Given.Sites.empty())
    return fileError(Result.GivenFile,
                     "has a lease for no site of " + File.name() +
                         "; build both from one source with the same options");
  return Error::success();
}

static constexpr std::array VacancyCounts = {
    &VacancyStats::Bypasses, &VacancyStats::Evictions, &VacancyStats::NoVacancy,
    &VacancyStats::MultipleVacancy};

/// Takes from \p Stats what was \p Before the counting began, after \p
/// Uncounted accesses. The largest size stays that of the whole run.
static void subtract(CacheStats &Stats, const CacheStats &Before,
                     uint64_t Uncounted, uint64_t Counted) {
  Stats.Misses -= Before.Misses;
  Stats.WriteBacks -= std::min(Stats.WriteBacks, Before.WriteBacks);
  for (auto [Misses, Earlier] : zip(Stats.SiteMisses, Before.SiteMisses))
    Misses -= Earlier;
  if (Stats.Vacancy && Before.Vacancy)
    for (auto Count : VacancyCounts)
      *Stats.Vacancy.*Count -= *Before.Vacancy.*Count;
  if (Stats.Size && Before.Size && Counted)
    Stats.Size->Average += (Stats.Size->Average - Before.Size->Average) *
                           double(Uncounted) / double(Counted);
}

/// Adds to \p Sum, which is of \p Earlier accesses, the figures of another
/// cache, which had \p Accesses.
static void add(CacheStats &Sum, uint64_t Earlier, const CacheStats &Part,
                uint64_t Accesses) {
  if (!Earlier) {
    Sum = Part;
    return;
  }
  Sum.Misses += Part.Misses;
  Sum.WriteBacks += Part.WriteBacks;
  for (auto [Misses, More] : zip(Sum.SiteMisses, Part.SiteMisses))
    Misses += More;
  if (Sum.Vacancy && Part.Vacancy)
    for (auto Count : VacancyCounts)
      *Sum.Vacancy.*Count += *Part.Vacancy.*Count;
  if (!Sum.Size || !Part.Size)
    return;
  Sum.Size->Maximum = std::max(Sum.Size->Maximum, Part.Size->Maximum);
  Sum.Size->Average += (Part.Size->Average - Sum.Size->Average) *
                       double(Accesses) / double(Earlier + Accesses);
}

/// Counts the accesses of \p Batch, by site too.
template <typename List>
static void tally(const List &Batch, size_t NumSites, uint64_t &Total,
                  std::vector<uint64_t> &BySite) {
  Total += Batch.size();
  BySite.resize(NumSites);
  for (const auto &Each : Batch)
    ++BySite[Each.Site];
}

static bool playsSizes(const PolicyResult &R) {
  return R.Leases && R.Leases->Scaled &&
         findPolicy(R.Policy)->Table != TableKind::Marks;
}

static bool splitsMisses(const ComparisonOptions &Options) {
  return is_contained(Options.Policies, "lru") &&
         (Options.FindsConflicts || Options.Training.Cache.sets() == 1);
}

/// Fills in what a MissClassifier leaves to the simulated caches.
static void completeKinds(Comparison &Result) {
  const PolicyResult *LRU = Result.find("lru"), *OPT = Result.find("opt");
  Result.Kinds.resize(Result.SiteAccesses.size());
  for (auto [Site, Kinds] : enumerate(Result.Kinds)) {
    Kinds.Accesses = Result.SiteAccesses[Site];
    Kinds.Capacity = LRU->Stats.SiteMisses[Site] - Kinds.Cold - Kinds.Conflict;
    Kinds.Optimal = OPT ? OPT->Stats.SiteMisses[Site] : 0;
  }
}

/// Simulates one cache under study with each policy, and adds its figures to \p
/// Result. \p SiteReaching counts by site what gets past any upper levels.
static Error simulateCache(TraceFile &File, const ComparisonOptions &Options,
                           std::optional<SizeLog> &Log,
                           std::vector<uint64_t> &SiteReaching,
                           Comparison &Result) {
  std::vector<std::unique_ptr<CacheModel>> Caches;
  for (PolicyResult &Row : Result.Results)
    if (Error E =
            createCache(Row, File, Options).moveInto(Caches.emplace_back()))
      return E;

  std::optional<MissClassifier> Classifier;
  if (splitsMisses(Options))
    Classifier.emplace(Result.Cache);

  std::vector<uint64_t> UpperBefore(Result.Upper.Levels.size());
  std::vector<CacheStats> Before(Caches.size());
  uint64_t WarmUp = Options.Training.WarmUp;
  uint64_t Warmed = 0, Simulated = 0, Reaching = 0;
  auto Simulate = [&](const TouchBatch &Batch) {
    for (const auto &Cache : Caches)
      Cache->simulate(Batch);
    if (Classifier)
      Classifier->add(Batch, Warmed == WarmUp ? &Result.Kinds : nullptr);
    if (Log)
      Log->add(*Batch.Source);
    Simulated += Batch.Touches.size();
    Result.UpperMisses = Batch.Source->UpperMisses;
    if (Warmed != WarmUp) {
      Warmed += Batch.Source->Issued.size();
      UpperBefore = Result.UpperMisses;
      if (Warmed == WarmUp)
        transform(Caches, Before.begin(), [](auto &C) { return C->stats(); });
      return;
    }
    size_t NumSites = Batch.Program.Sites.size();
    tally(Batch.Source->Issued, NumSites, Result.Accesses, Result.SiteAccesses);
    if (Result.Upper.empty())
      Reaching += Batch.Touches.size();
    else
      tally(Batch.Touches, NumSites, Reaching, SiteReaching);
  };
  if (Error E = forEachTouchBatch(File, "Simulating", Simulate, WarmUp)
                    .moveInto(Result.Program))
    return E;
  Result.WarmUp += Warmed;
  Result.Simulated += Simulated;
  if (Warmed != WarmUp)
    return Error::success();

  for (auto [Misses, Earlier] : zip_equal(Result.UpperMisses, UpperBefore))
    Misses -= Earlier;
  for (auto [Each, Cache, Earlier] :
       zip_equal(Result.Results, Caches, Before)) {
    CacheStats Stats = Cache->stats();
    Stats.SiteMisses.resize(Result.Program.Sites.size());
    subtract(Stats, Earlier, Simulated - Reaching, Reaching);
    add(Each.Stats, Result.Reaching, Stats, Reaching);
  }
  Result.Reaching += Reaching;
  return Error::success();
}

Expected<Comparison> carl::compare(TraceFile &File,
                                   const ComparisonOptions &Options,
                                   TableMaker MakeTable) {
  if (Error E = checkPolicies(Options))
    return E;
  Comparison Result;
  Result.Cache = Options.Training.Cache;
  Result.Upper = File.upper();
  Result.Threads = File.threads();

  for (const std::string &Name : Options.Policies) {
    PolicyResult &Row = Result.Results.emplace_back(PolicyResult{Name});
    const PolicyInfo &Policy = *findPolicy(Name);
    if (Policy.Source == PolicySource::Replacement ||
        Policy.Source == PolicySource::Foresight)
      continue;
    if (Options.Given &&
        (Options.GivenFor.empty() || Options.GivenFor == Policy.Name))
      Row.Leases = Options.Given;
    else if (Error E = MakeTable(Policy).moveInto(Row.Leases))
      return E;
    Result.GivenFile = Options.GivenFile;
  }

  std::optional<SizeLog> Log;
  if (any_of(Result.Results, playsSizes))
    Log.emplace(*Options.Given->Scaled);
  std::vector<uint64_t> SiteReaching;
  if (Error E = File.forEachCache([&] {
        return simulateCache(File, Options, Log, SiteReaching, Result);
      }))
    return E;
  if (!Result.Accesses)
    return fileError(File.name(), "has only " + Twine(Result.WarmUp) +
                                      " accesses; give a shorter --warm-up");

  Result.SiteAccesses.resize(Result.Program.Sites.size());
  if (Result.Upper.empty())
    SiteReaching = Result.SiteAccesses;
  if (Log)
    Result.Sizes = Log->finish(Result.Program);
  bool HasSizes = any_of(Result.Sizes, [](const FunctionSizes &Each) {
    return Each.Source != SizeSource::None;
  });
  for (PolicyResult &Each : Result.Results) {
    Each.IsScaled = HasSizes && playsSizes(Each);
    Each.Stats.SiteMisses.resize(Result.SiteAccesses.size());
  }
  if (splitsMisses(Options))
    completeKinds(Result);
  if (!Result.GivenFile.empty())
    if (Error E = countUnlisted(File, *Options.Given, SiteReaching, Result))
      return E;
  return Result;
}
