//===- Policies.cpp - The misses of each policy ---------------------------===//

#include "Simulation.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Lease/Share.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace carl;

static constexpr std::array VacancyCounts = {
    &VacancyStats::Bypasses, &VacancyStats::Evictions, &VacancyStats::NoVacancy,
    &VacancyStats::MultipleVacancy};

/// Takes from \p Stats what was \p Before the counting began, after \p
/// Uncounted accesses. The largest size stays that of the whole run.
static void subtract(CacheStats &Stats, const CacheStats &Before,
                     uint64_t Uncounted, uint64_t Counted) {
  Stats -= Before;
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
  Sum += Part;
  Sum.SiteMisses.resize(
      std::max(Sum.SiteMisses.size(), Part.SiteMisses.size()));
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

Error Simulation::take(const Batch &Part) {
  CacheState &Cache = Caches[Part.Cache];
  if (Make && !Cache.Model)
    Cache.Model = Make(Part.Cache);
  if (Make)
    play(*Cache.Model, Part);
  if (Log)
    Make ? Log->take(Part) : Log->take(Part, Part.Misses);
  (Part.IsWarmUp ? Cache.Uncounted : Cache.Counted) += Part.Touches.size();
  if (!Part.EndsWarmUp && !Part.EndsBurst && !Part.EndsCache)
    return Error::success();

  CacheStats Stats = Make ? Cache.Model->stats() : Part.LRUStats;
  if (Part.IsWarmUp) {
    Cache.AfterWarmUp = std::move(Stats);
  } else {
    subtract(Stats, Cache.AfterWarmUp, Cache.Uncounted, Cache.Counted);
    add(Sum, Counted, Stats, Cache.Counted);
    Counted += Cache.Counted;
    Cache.Uncounted += std::exchange(Cache.Counted, 0);
  }
  if (Part.EndsCache)
    Caches.erase(Part.Cache);
  return Error::success();
}

static Error noLeasesError(StringRef Leases, StringRef Trace) {
  return fileError(Leases,
                   "has a lease for no site of " + Trace +
                       "; build both from one source with the same options");
}

Error Simulation::finish(RunResult &Result) {
  if (!Result.Accesses)
    return fileError(Result.Source, "has only " + Twine(Result.WarmUp) +
                                        " accesses; give a shorter --warm-up");
  PolicyResult &Own = Result.Results[Row];
  Own.Stats = std::move(Sum);
  Own.Stats.SiteMisses.resize(Result.Program.Sites.size());
  if (Log)
    Own.History = Log->finish(Own.Stats.Misses);
  Own.IsScaled &= any_of(Result.Sizes, [](const FunctionSizes &Each) {
    return Each.Source != SizeSource::None;
  });
  return Error::success();
}

namespace {

/// Leases for another program would otherwise pass for a poor assignment.
struct UnlistedSites final : Analysis {
  explicit UnlistedSites(const Query &Asked) : Asked(Asked) {}

  Error finish(RunResult &Result) override {
    Result.GivenFile = Asked.GivenFile;
    // By program, whether any of its accesses is listed.
    std::map<uint32_t, bool> Matches;
    for (auto [Index, S, Accesses] :
         enumerate(Result.Program.Sites, Result.SiteReaching)) {
      if (!Accesses)
        continue;
      const LeaseBook &Book = Asked.Given->of(S);
      bool IsListed = Book.Sites.count(Book.keyOf(Result.Program, Index));
      Result.UnlistedAccesses += IsListed ? 0 : Accesses;
      Matches[S.Owner] |= IsListed || Book.Sites.empty();
    }
    for (auto [Owner, Matched] : Matches)
      if (!Matched)
        return noLeasesError(Asked.GivenFile, Result.Programs.empty()
                                                  ? Result.Source
                                                  : Result.Programs[Owner]);
    if (Asked.Given->hasScopes() && Result.Program.Scopes.empty())
      warn(Asked.GivenFile + ": has leases for scopes, but " + Result.Source +
           " enters none, so those are not played");
    return Error::success();
  }

  const Query &Asked;
};

} // namespace

/// A log for \p Policy if it is to have a history, to which \p Config then
/// sends its misses.
static std::unique_ptr<MissLog> logFor(StringRef Policy, const Query &Asked,
                                       CacheConfig &Config) {
  auto Log = is_contained(Asked.Histories, Policy) ? std::make_unique<MissLog>()
                                                   : nullptr;
  Config.Below = Log ? &Log->Missed : nullptr;
  return Log;
}

Error carl::planFixedPolicies(Study &Trace, const Query &Asked) {
  CacheConfig Config = cacheConfig(Trace.options());
  Config.SiteAddresses = Asked.SiteAddresses;
  Config.Programs = std::max<size_t>(Trace.file().programs().size(), 1);
  for (auto [Row, Name] : enumerate(Asked.Policies)) {
    Trace.result().Results.push_back({Name});
    const PolicyInfo &Policy = *findPolicy(Name);
    std::unique_ptr<MissLog> Log = logFor(Name, Asked, Config);
    CacheMaker Make = [&Policy, Config](unsigned) {
      return createReplacement(Policy, Config);
    };
    if (Policy.Source == PolicySource::Replacement)
      Trace.add<Simulation>(Row, Name == policy::LRU ? nullptr : Make,
                            std::move(Log));
  }
  return Error::success();
}

/// The leases of each program of a mix, from its own profile.
static Expected<LeaseBook> trainShared(Study &Mix, const PolicyInfo &Policy) {
  AssignOptions Options = Mix.options();
  Options.Policy = Policy.Name;
  std::vector<std::shared_ptr<const Profile>> Profiles;
  for (const auto &Each : Mix.file().programs())
    if (Error E = Study(*Each, Options)
                      .profile(profileFor(Policy, Tuning()))
                      .moveInto(Profiles.emplace_back()))
      return E;
  Expected<std::vector<Share>> Shares = assignShares(Profiles, Options);
  if (!Shares)
    return fileError(Mix.file().name(), toString(Shares.takeError()));
  LeaseBook Book(Profiles.front()->Program, Shares->front().Leases);
  for (auto [P, Own] : drop_begin(zip_equal(Profiles, *Shares)))
    Book.Others.emplace_back(P->Program, Own.Leases);
  return Book;
}

/// Also gives \p Row its leases, if its policy takes any.
static Expected<CacheMaker> makerFor(PolicyResult &Row, Study &Trace,
                                     const Query &Asked,
                                     const CacheConfig &Config) {
  const PolicyInfo &Policy = *findPolicy(Row.Policy);
  const AssignOptions &Options = Trace.options();
  if (Policy.Source == PolicySource::Foresight) {
    ForesightFn *Create = StringSwitch<ForesightFn *>(Policy.Name)
#define CARL_FORESIGHT(Name, Function, ...) .Case(Name, Function)
#include "carl/Options/Policies.def"
        ;
    Row.Evict = Options.eviction();
    return Create(Trace);
  }

  if (Asked.isGiven(Policy.Name)) {
    Row.Leases = Asked.Given;
  } else if (!Trace.file().programs().empty()) {
    if (Error E = trainShared(Trace, Policy).moveInto(Row.Leases))
      return E;
  } else if (Expected<Trained> Made = Trace.train(Policy)) {
    Row.Leases.emplace(Made->Recorded->Program, Made->Leases);
  } else {
    return Made.takeError();
  }
  bool IsMarks = Policy.Table == TableKind::Marks;
  Row.Evict = Row.Leases->Evict;
  Row.IsScaled = Row.Leases->Scaled && !IsMarks;
  return [Config, IsMarks, Leases = *Row.Leases, IsVariable = Options.Variable](
             unsigned) -> std::unique_ptr<CacheModel> {
    if (IsMarks)
      return createBipartite(Config, Leases);
    if (Leases.Curves)
      return createGradedCache(Config, Leases);
    if (Leases.DefaultHint)
      return createCompactCache(Config, Leases);
    if (IsVariable)
      return createVariableLeaseCache(Leases, Config.IsBlind);
    return std::make_unique<ScheduledLeaseCache>(Config, Leases);
  };
}

Error carl::planLeasePolicies(Study &Trace, const Query &Asked) {
  // All training comes first, so that the policies share the last pass.
  std::map<size_t, CacheMaker> Makers;
  std::map<size_t, std::unique_ptr<MissLog>> Logs;
  CacheConfig Config = cacheConfig(Trace.options());
  for (auto [Row, Own] : enumerate(Trace.result().Results)) {
    if (findPolicy(Own.Policy)->Source == PolicySource::Replacement)
      continue;
    Logs[Row] = logFor(Own.Policy, Asked, Config);
    if (Error E = makerFor(Own, Trace, Asked, Config).moveInto(Makers[Row]))
      return E;
  }
  unsigned ToDraw = Asked.DrawsTimelines && !Trace.options().Variable ? 2 : 0;
  for (const auto &[Row, Make] : Makers) {
    const PolicyResult &Own = Trace.result().Results[Row];
    if (ToDraw && Own.Leases && Own.Leases->isPlain() &&
        findPolicy(Own.Policy)->Table != TableKind::Marks) {
      addTimeline(Trace, Row, Make, std::move(Logs[Row]));
      --ToDraw;
    } else {
      Trace.add<Simulation>(Row, Make, std::move(Logs[Row]));
    }
  }
  if (Asked.Given && any_of(Asked.Policies, takesLeases))
    Trace.add<UnlistedSites>(Asked);
  return Error::success();
}

static Expected<Trained> applyGiven(Study &Trace, const Query &Asked) {
  auto P = Trace.profile();
  if (!P)
    return P.takeError();
  std::optional<Assignment> Leases = Asked.Given->assignTo((*P)->Program);
  if (!Leases)
    return noLeasesError(Asked.GivenFile, Trace.file().name());
  Leases->Policy = Asked.Shown;
  Leases->Upper = (*P)->Upper;
  Leases->Cache = Trace.options().Cache;
  return Trained{*P, std::move(*Leases)};
}

Error carl::planShownLeases(Study &Trace, const Query &Asked) {
  if (Asked.Shown.empty())
    return Error::success();
  Expected<Trained> Leases = Asked.Assigned ? *Asked.Assigned
                             : Asked.Given
                                 ? applyGiven(Trace, Asked)
                                 : Trace.train(*findPolicy(Asked.Shown));
  if (!Leases)
    return Leases.takeError();
  Trace.result().Shown = {std::move(*Leases)};
  return Error::success();
}
