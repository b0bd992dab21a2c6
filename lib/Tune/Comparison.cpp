//===- Comparison.cpp - Several policies on one trace ---------------------===//

#include "carl/Tune/Comparison.h"
#include "carl/Cache/LeaseCache.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

static constexpr std::pair<StringLiteral, CacheFactory *> Replacements[] = {
    {"lru", createLRU},   {"plru", createPLRU},     {"srrip", createSRRIP},
    {"mru", createMRU},   {"random", createRandom}, {"opt", createOPT},
    {"paul", createPAUL}, {"llama", createLLAMA}};

static CacheFactory *findReplacement(StringRef Policy) {
  for (auto [Name, Create] : Replacements)
    if (Name == Policy)
      return Create;
  return nullptr;
}

bool carl::takesLeases(StringRef Policy) {
  return Policy == GivenPolicy || Policy == "lru-mru" ||
         is_contained(trainedPolicies(), Policy);
}

std::vector<StringRef> carl::simulatedPolicies() {
  std::vector<StringRef> Names;
  append_range(Names, make_first_range(Replacements));
  append_range(Names, trainedPolicies());
  append_values(Names, "osl", "lru-mru", GivenPolicy);
  return Names;
}

Error carl::checkPolicies(const ComparisonOptions &Options) {
  for (const std::string &Policy : Options.Policies) {
    if (!is_contained(simulatedPolicies(), Policy))
      return createStringError("unknown policy '" + Policy + "'; choose from " +
                               join(simulatedPolicies(), ", "));
    if (Policy == GivenPolicy && !Options.Given)
      return createStringError("the policy 'table' needs --leases, or a "
                               "--binary with a lease table");
    if (Policy == "lru-mru" && !Options.Given)
      return createStringError("the policy 'lru-mru' needs marks from "
                               "--mru-sites, --leases or --binary");
    if (Options.Variable && isSearch(Policy) && !Options.Given)
      return createStringError("'" + Policy +
                               "' searches for the fixed-size cache; drop it "
                               "or --variable");
  }
  if (Options.Given && Options.GivenFor.empty() &&
      count_if(Options.Policies, takesLeases) > 1)
    return createStringError("the leases come from " + Options.GivenFile +
                             ", so name only one lease policy");
  return CacheModel::checkSize(Options.Training.Assign.Cache);
}

bool carl::needsManyPasses(const ComparisonOptions &Options) {
  return is_contained(Options.Policies, "osl") ||
         (!Options.Given && any_of(Options.Policies, takesLeases));
}

const PolicyResult *Comparison::find(StringRef Policy) const {
  auto It = find_if(Results, [&](auto &R) { return R.Policy == Policy; });
  return It == Results.end() ? nullptr : &*It;
}

static Expected<LeaseBook> leasesFor(StringRef Policy, Trainer &Training,
                                     const ComparisonOptions &Options) {
  if (Options.Given && (Options.GivenFor.empty() || Options.GivenFor == Policy))
    return *Options.Given;
  Expected<Trained> Result = Training.train(Policy);
  if (!Result)
    return Result.takeError();
  return LeaseBook(Result->Recorded->Program, Result->Leases);
}

/// Leases for another program would otherwise pass for a poor assignment.
static Error countUnlisted(const TraceFile &File, const LeaseBook &Given,
                           Comparison &Result) {
  for (auto [Site, Accesses] : enumerate(Result.SiteAccesses))
    if (Accesses && !Given.Sites.count(Result.Program.siteKey(Site)))
      Result.UnlistedAccesses += Accesses;
  if (Result.UnlistedAccesses == Result.Accesses && !Given.Sites.empty())
    return fileError(Result.GivenFile,
                     "has a lease for no site of " + File.name() +
                         "; build both from one source with the same options");
  return Error::success();
}

Expected<Comparison> carl::compare(TraceFile &File,
                                   const ComparisonOptions &Options) {
  if (Error E = checkPolicies(Options))
    return E;
  Comparison Result;
  CacheConfig Config = Options.Training.config(Options.Seed);
  Result.Cache = Config.Cache;

  std::vector<std::unique_ptr<CacheModel>> Caches;
  Trainer Training(File, Options.Training);
  for (const std::string &Policy : Options.Policies) {
    std::optional<LeaseBook> &Leases =
        Result.Results.emplace_back(PolicyResult{Policy, {}, {}}).Leases;
    if (CacheFactory *Create = findReplacement(Policy)) {
      Caches.push_back(Create(Config));
      continue;
    }
    if (Policy == "osl") {
      Expected<std::vector<Lease>> ByBlock =
          assignOSL(File, Config.Cache.Blocks);
      if (!ByBlock)
        return ByBlock.takeError();
      Caches.push_back(
          createOSL(Config, Options.Training.Assign.Evict.value_or(Eviction()),
                    *ByBlock, Options.Variable));
      continue;
    }
    if (Error E = leasesFor(Policy, Training, Options).moveInto(Leases))
      return E;
    Result.GivenFile = Options.GivenFile;
    if (Policy == "pacman" || Policy == "lru-mru")
      Caches.push_back(createBipartite(Config, *Leases));
    else if (Options.Variable)
      Caches.push_back(createVariableLeaseCache(*Leases));
    else
      Caches.push_back(std::make_unique<ScheduledLeaseCache>(Config, *Leases));
  }

  auto Simulate = [&](const TouchBatch &Batch) {
    Result.Accesses += Batch.Touches.size();
    Result.SiteAccesses.resize(Batch.Program.Sites.size());
    for (Touch T : Batch.Touches)
      ++Result.SiteAccesses[T.Site];
    for (const auto &Cache : Caches)
      Cache->simulate(Batch);
  };
  if (Error E = forEachTouchBatch(File, "Simulating", Simulate)
                    .moveInto(Result.Program))
    return E;
  Result.SiteAccesses.resize(Result.Program.Sites.size());
  for (auto [Each, Cache] : zip_equal(Result.Results, Caches)) {
    Each.Stats = Cache->stats();
    Each.Stats.SiteMisses.resize(Result.SiteAccesses.size());
  }
  if (!Result.GivenFile.empty())
    if (Error E = countUnlisted(File, *Options.Given, Result))
      return E;
  return Result;
}
