//===- Assignment.cpp - Choosing and running a policy ---------------------===//

#include "carl/Lease/Assignment.h"
#include "carl/Lease/Policies.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

namespace {

struct Policy {
  StringLiteral Name;
  PolicyFn *Run;
};

} // namespace

static constexpr Policy Policies[] = {{"carl", assignCARL},
                                      {"prl", assignPRL},
                                      {"ful", assignFUL},
                                      {"shel", assignSHEL},
                                      {"cshel", assignCSHEL}};

static const Policy *findPolicy(StringRef Name) {
  for (const Policy &P : Policies)
    if (Name.equals_insensitive(P.Name))
      return &P;
  return nullptr;
}

StringRef carl::toString(MRUMark Mark) {
  static constexpr StringLiteral Names[] = {"none", "always", "line-end"};
  return Names[size_t(Mark)];
}

std::string Lease::str() const {
  if (Mark != MRUMark::None)
    return Lease{Short, Long, LongProbability}.str() +
           (Mark == MRUMark::Always ? ", MRU" : ", MRU at line end");
  if (!isDual())
    return utostr(Short);
  // Rounding must not make a dual lease look like a single one.
  std::string Percent = LongProbability < 0.001 ? "<0.1"
                        : LongProbability > 0.999
                            ? ">99.9"
                            : formatv("{0:F1}", 100 * LongProbability).str();
  return formatv("{0} ({1}%) or {2}", Long, Percent, Short);
}

static constexpr StringLiteral VictimNames[] = {"random", "shortest",
                                                "longest"};

StringRef carl::toString(VictimRule Rule) { return VictimNames[size_t(Rule)]; }

Expected<VictimRule> carl::parseVictimRule(StringRef Name) {
  for (auto [Rule, Known] : enumerate(VictimNames))
    if (Name.equals_insensitive(Known))
      return VictimRule(Rule);
  return createStringError("unknown victim rule '" + Name +
                           "'; choose random, shortest or longest");
}

std::string Eviction::str() const {
  std::string Name = toString(Victim).str();
  return Victim == VictimRule::Random || !Pool ? Name
                                               : Name + " of " + utostr(Pool);
}

const std::pair<uint32_t, Lease> *ScopeTable::find(uint32_t Site) const {
  auto It = partition_point(Sites, [&](auto &Row) { return Row.first < Site; });
  return It != Sites.end() && It->first == Site ? &*It : nullptr;
}

const ScopeTable *Assignment::tableOf(uint32_t Scope) const {
  auto It = partition_point(Tables, [&](auto &T) { return T.Scope < Scope; });
  return It != Tables.end() && It->Scope == Scope ? &*It : nullptr;
}

const Lease &Assignment::leaseOf(uint32_t Site, uint32_t Scope) const {
  const ScopeTable *Table = tableOf(Scope);
  const auto *Row = Table ? Table->find(Site) : nullptr;
  return Row ? Row->second : Sites[Site];
}

bool Assignment::fitsLimits() const {
  auto Fits = [&](const auto &Table) {
    uint64_t Rows = 0, Duals = 0;
    for (const Lease &L : Table) {
      if (L.Long > Limits.maxLease())
        return false;
      Rows += !(L == Lease::single(DefaultLease));
      Duals += L.isDual();
    }
    return Rows <= Limits.Rows.value_or(Rows) &&
           Duals <= Limits.DualLeases.value_or(Duals);
  };
  return Fits(Sites) && all_of(Tables, [&](const ScopeTable &Table) {
           return Fits(make_second_range(Table.Sites));
         });
}

void Assignment::makeUniform(uint64_t Length) {
  DefaultLease = UniformLease = Length;
  fill(Sites, Lease::single(Length));
  Tables.clear();
}

std::vector<StringRef> carl::assignedPolicies() {
  std::vector<StringRef> Names;
  for (const Policy &P : Policies)
    Names.push_back(P.Name);
  return Names;
}

Error carl::validate(const AssignOptions &Options) {
  if (!findPolicy(Options.Policy))
    return createStringError(
        "unknown policy '" + Options.Policy + "'; choose one of " +
        join(assignedPolicies(), ", ") +
        ", or give the leases that 'carl assign' finds from a trace");
  if (!Options.Phases || Options.Phases > CarlNumEpochs)
    return createStringError("invalid number of phases " +
                             Twine(Options.Phases) + "; give from 1 to " +
                             Twine(unsigned(CarlNumEpochs)));
  const HardwareLimits &Limits = Options.Limits;
  if (Limits.LeaseBits == 0u || Limits.LeaseBits > 64u)
    return createStringError("invalid number of lease bits; give from 1 to 64");
  if (Limits.Scopes == 0u)
    return createStringError("invalid number of scopes; give at least 1");
  if (Limits.ProbabilityBits > 32u)
    return createStringError(
        "invalid number of probability bits; give from 0 to 32");
  if (Options.UniformLease > Limits.maxLease() ||
      Options.LeastLease > Limits.maxLease())
    return createStringError(
        "the uniform or least lease does not fit in the lease bits");
  const CacheGeometry &Cache = Options.Cache;
  return CacheGeometry::create("", Cache.Blocks, Cache.LineSize, Cache.Ways)
      .takeError();
}

Expected<Assignment> carl::assignLeases(const Profile &P,
                                        const AssignOptions &Options) {
  if (Error E = validate(Options))
    return E;
  if (P.LineSize != Options.Cache.LineSize)
    return createStringError(formatv(
        "the profile was recorded with {0}-byte lines, but the cache has "
        "{1}-byte lines; record it again, or set the line size to {0}",
        P.LineSize, Options.Cache.LineSize));
  if (!P.accesses())
    return createStringError(
        "the profile has no accesses; " +
        (P.Program.Region.empty()
             ? "check that instrumented code ran"
             : "check that a function matching the region '" +
                   P.Program.Region + "' ran"));

  const Policy &Chosen = *findPolicy(Options.Policy);
  Assignment Result;
  Result.Policy = Chosen.Name;
  Result.Cache = Options.Cache;
  Result.Evict = Options.Evict.value_or(Eviction());
  Result.Limits = Options.Limits;
  Result.UniformLease =
      Options.UniformLease ? *Options.UniformLease
                           : std::min(Options.Limits.maxLease(),
                                      chooseUniformLease(Histogram::merged(P),
                                                         Options.Cache.Blocks));
  Chosen.Run(P, Options, Result);
  if (any_of(Result.Tables, [](const ScopeTable &T) { return !T.Number; }))
    return createStringError("the scopes need numbers above 65,535; narrow the "
                             "region, or use a policy without scopes");
  return Result;
}
