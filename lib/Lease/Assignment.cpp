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
  /// Completes an assignment that has its cache and its uniform lease.
  void (*Run)(const Profile &, const AssignOptions &, Assignment &);
};

} // namespace

static constexpr Policy Policies[] = {
    {"carl", [](const Profile &P, const AssignOptions &,
                Assignment &A) { A.Sites = assignCARL(P, A.Cache.Blocks); }},
    {"prl",
     [](const Profile &P, const AssignOptions &Options, Assignment &A) {
       A.Sites = assignPRL(P, A.Cache.Blocks, Options.Phases);
     }},
    {"ful",
     [](const Profile &P, const AssignOptions &, Assignment &A) {
       A.Sites.resize(P.Sites.size());
       A.makeUniform(A.UniformLease);
     }},
};

static const Policy *findPolicy(StringRef Name) {
  for (const Policy &P : Policies)
    if (Name.equals_insensitive(P.Name))
      return &P;
  return nullptr;
}

std::string Lease::str() const {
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
    return createStringError("unknown policy '" + Options.Policy +
                             "'; choose one of " +
                             join(assignedPolicies(), ", "));
  if (!Options.Phases || Options.Phases > CarlNumEpochs)
    return createStringError("invalid number of phases " +
                             Twine(Options.Phases) + "; give from 1 to " +
                             Twine(unsigned(CarlNumEpochs)));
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
      Options.UniformLease
          ? *Options.UniformLease
          : chooseUniformLease(Histogram::merged(P), Options.Cache.Blocks);
  Chosen.Run(P, Options, Result);
  return Result;
}
