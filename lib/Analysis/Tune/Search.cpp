//===- Search.cpp - The policies that simulation guides -------------------===//
//
// A policy's budget assumes that the cache can be filled evenly. In a fixed-
// size cache a somewhat smaller or larger budget often does better, and only a
// simulation tells which. So a search has three stages.
//
// First it surveys what the policies assign with other budgets, phases and
// victim rules: for example, PRL for 0.8 of the cache and for all of it, and
// then for sizes on the side that did better. Then it refines the most
// promising assignments, lease by lease (Refiner.cpp). Last, the finalists are
// simulated again with other seeds, so that a lucky seed cannot decide the
// winner.
//
//===----------------------------------------------------------------------===//

#include "Refiner.h"
#include "UniformSweep.h"
#include "carl/Analysis/Study.h"
#include "llvm/Support/Parallel.h"

using namespace llvm;
using namespace carl;

namespace {

/// Assignments that one judge can compare.
struct Family {
  std::shared_ptr<const Profile> Recorded;
  std::unique_ptr<Judge> Trials;
  /// What the policy gave for each budget that was tried.
  std::vector<Assignment> Surveyed;
};

struct Candidate {
  Family *From;
  Assignment Leases;
  uint64_t Misses;
};

class Search {
public:
  /// \p Work is the accesses to simulate, for a trace of up to 2e7 of them.
  static Expected<std::unique_ptr<Search>> start(Study &Source, double Work);
  Search(Study &Source, const MemoryTrace &Trace, double Work)
      : Source(Source), Trace(Trace),
        Budget(Source.options().Effort *
               std::max(Work, Work / 2e7 * double(Trace.Touches.size()))) {}

  /// Opens \p F with what \p Policy assigns from a profile in \p Stretches.
  Error open(Family &F, StringRef Policy, unsigned Stretches);
  void addUniform();
  void addLRU();
  /// Finds the best budget for a policy and a victim rule.
  void survey(Family &F, StringRef Policy, unsigned Phases, Eviction Evict);
  void refine(const Candidate &Start, double Until);
  /// The candidates of \p F, best first.
  std::vector<Candidate> ranked(const Family &F) const;
  Trained finish();

  /// Whether only first touches miss, so that nothing is left to gain.
  bool isSolved() const {
    return any_of(Candidates, [&](const Candidate &C) {
      return C.Misses == Trace.Blocks.size();
    });
  }

  Study &Source;
  const MemoryTrace &Trace;
  Effort Budget;
  Family Plain;
  Family Scoped;

private:
  void add(Family &F, const Assignment &Leases) {
    Candidates.push_back({&F, Leases, F.Trials->score(Leases).front()});
  }

  Assignment Uniform;
  std::vector<Candidate> Candidates;
};

} // namespace

Error Search::open(Family &F, StringRef Policy, unsigned Stretches) {
  if (Error E = Source.profile({Stretches}).moveInto(F.Recorded))
    return E;
  Expected<Trained> Shape = Source.assign(Policy, F.Recorded);
  if (!Shape)
    return Shape.takeError();
  F.Trials =
      std::make_unique<Judge>(Trace, cacheConfig(Source.options()),
                              F.Recorded->Program, Shape->Leases, Budget);
  F.Surveyed.push_back(std::move(Shape->Leases));
  return Error::success();
}

Expected<std::unique_ptr<Search>> Search::start(Study &Source, double Work) {
  Expected<const MemoryTrace &> Trace = Source.trace();
  if (!Trace)
    return Trace.takeError();
  auto S = std::make_unique<Search>(Source, *Trace, Work);
  if (Error E = S->open(S->Plain, policy::FUL, 1))
    return E;
  S->Uniform = S->Plain.Surveyed.front();
  return S;
}

void Search::addUniform() {
  add(Plain, sweepUniformLease(*Plain.Recorded, Uniform, *Plain.Trials));
}

/// If no lease ever ends, the shortest is that of the least recent access.
void Search::addLRU() {
  Assignment Leases = Uniform;
  Leases.makeUniform(Leases.Limits.clamp(UINT32_MAX));
  Leases.Evict = {VictimRule::Shortest, 0, Uniform.Evict.Expired};
  add(Plain, Leases);
}

void Search::survey(Family &F, StringRef Policy, unsigned Phases,
                    Eviction Evict) {
  std::optional<Candidate> Best;
  double BestScale = 1;
  auto Try = [&](ArrayRef<double> Scales) {
    std::vector<Assignment> Batch(Scales.size());
    parallelFor(0, Scales.size(), [&](size_t I) {
      AssignOptions Options = Source.options();
      Options.Policy = Policy;
      Options.Phases = Phases;
      Options.Evict = Evict;
      Options.BudgetScale = Scales[I];
      Options.UniformLease = Uniform.UniformLease;
      // open() has run the same checks.
      Batch[I] = cantFail(assignLeases(*F.Recorded, Options));
    });
    std::vector<uint64_t> Scores = F.Trials->score(Batch);
    for (auto [Scale, Leases, Misses] : zip_equal(Scales, Batch, Scores)) {
      if (!Best || Misses < Best->Misses) {
        Best = {&F, Leases, Misses};
        BestScale = Scale;
      }
    }
    append_range(F.Surveyed, Batch);
  };
  Try({1, 0.8});
  if (Evict.Victim != VictimRule::Random || BestScale == 1)
    Try({1.3, 2.5});
  else
    Try({0.65, 0.5});
  for (double Step : {1.1, 1.04})
    Try({BestScale / Step, BestScale * Step});
  Candidates.push_back(std::move(*Best));
}

std::vector<Candidate> Search::ranked(const Family &F) const {
  std::multimap<uint64_t, const Candidate *> ByMisses;
  for (const Candidate &C : Candidates)
    if (C.From == &F)
      ByMisses.emplace(C.Misses, &C);
  std::vector<Candidate> Result;
  for (const Candidate *C : make_second_range(ByMisses))
    Result.push_back(*C);
  return Result;
}

void Search::refine(const Candidate &Start, double Until) {
  if (isSolved() || Budget.used() >= Until)
    return;
  Family &F = *Start.From;
  Refiner Local(*F.Recorded, Start.Leases, Start.Misses, *F.Trials, Budget);
  Local.mixTables(F.Surveyed, Until);
  Local.refineSites(Until);
  add(F, Local.result());
}

Trained Search::finish() {
  uint64_t Fewest = UINT64_MAX;
  for (const Candidate &C : Candidates)
    Fewest = std::min(Fewest, C.Misses);
  // The first candidate is the safe one, and a rival must beat it every time.
  const Candidate *Winner = &Candidates.front();
  std::optional<uint64_t> Safe, WinningSum;
  constexpr uint64_t Trials = 2, MaxFinalists = 4;
  for (const Candidate &C : Candidates) {
    auto Better = count_if(Candidates, [&](const Candidate &Other) {
      return std::pair(Other.Misses, &Other) < std::pair(C.Misses, &C);
    });
    if (Safe && (uint64_t(Better) >= MaxFinalists || C.Misses > Fewest * 1.02))
      continue;
    uint64_t Sum = 0, Worst = C.Misses;
    for (uint64_t Trial = 1; Trial <= Trials; ++Trial) {
      uint64_t Misses = C.From->Trials->score(C.Leases, SearchSeed + Trial)[0];
      Sum += Misses;
      Worst = std::max(Worst, Misses);
    }
    if (!Safe)
      Safe = Worst;
    if (!WinningSum || (Sum < *WinningSum && Worst < *Safe)) {
      WinningSum = Sum;
      Winner = &C;
    }
  }
  return {Winner->From->Recorded, Winner->Leases};
}

Expected<Trained> carl::searchUniform(Study &Source) {
  auto Started = Search::start(Source, 1e9);
  if (!Started)
    return Started.takeError();
  Search &S = **Started;
  S.addUniform();
  return Trained{S.Plain.Recorded, S.ranked(S.Plain).front().Leases};
}

/// One table, and the victim rule that the options give.
Expected<Trained> carl::searchTuned(Study &Source) {
  auto Started = Search::start(Source, 1e9);
  if (!Started)
    return Started.takeError();
  Search &S = **Started;
  const AssignOptions &Options = Source.options();
  Eviction Evict = Options.eviction();
  S.survey(S.Plain, policy::PRL, Options.Phases, Evict);
  for (unsigned Phases : {20, 2, 1, 64})
    if (!S.isSolved() && S.Budget.used() < 0.2)
      S.survey(S.Plain, policy::PRL, Phases, Evict);
  if (!S.isSolved() && S.Budget.used() < 0.3)
    S.addUniform();
  for (const Candidate &Start : S.ranked(S.Plain))
    S.refine(Start, 1);
  return S.finish();
}

/// Also free to use scopes and, unless the options give one, any victim rule.
Expected<Trained> carl::searchBest(Study &Source) {
  auto Started = Search::start(Source, 2.5e9);
  if (!Started)
    return Started.takeError();
  Search &S = **Started;
  const AssignOptions &Options = Source.options();
  if (Error E = S.open(S.Scoped, policy::SHEL, Options.Stretches.value_or(16)))
    return E;
  std::vector<Eviction> Rules = {{VictimRule::Longest, 0},
                                 {VictimRule::Random, 0},
                                 {VictimRule::Shortest, 0},
                                 {VictimRule::Longest, 8}};
  if (Options.Evict)
    Rules = {*Options.Evict};
  if (is_contained(Rules, Eviction{VictimRule::Shortest, 0}))
    S.addLRU();
  else
    S.survey(S.Plain, policy::PRL, Options.Phases, Rules.front());

  bool HasScopes = !S.Scoped.Surveyed.front().Tables.empty();
  auto MayGoOn = [&] { return !S.isSolved() && S.Budget.used() < 0.35; };
  for (Eviction Rule : Rules) {
    if (MayGoOn())
      S.survey(S.Plain, policy::PRL, Options.Phases, Rule);
    if (MayGoOn() && HasScopes)
      S.survey(S.Scoped, policy::SHEL, Options.Phases, Rule);
  }
  if (MayGoOn())
    S.survey(S.Plain, policy::PRL, 20, S.ranked(S.Plain).front().Leases.Evict);
  if (MayGoOn() && S.Budget.used() < 0.2)
    S.addUniform();

  std::vector<Candidate> Plain = S.ranked(S.Plain), Scoped = S.ranked(S.Scoped);
  double Share = (1 - S.Budget.used()) / (Scoped.empty() ? 1 : 3);
  S.refine(Plain.front(), S.Budget.used() + Share);
  for (size_t I = 0; I != std::max(Plain.size(), Scoped.size()); ++I) {
    if (I < Scoped.size())
      S.refine(Scoped[I], 1);
    if (I + 1 < Plain.size())
      S.refine(Plain[I + 1], 1);
  }
  return S.finish();
}
