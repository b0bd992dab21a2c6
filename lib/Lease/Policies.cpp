//===- Policies.cpp - Choosing and running a policy -----------------------===//

#include "carl/Lease/Policies.h"
#include "carl/Lease/Countdown.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static PolicyFn *functionOf(StringRef Policy) {
  return StringSwitch<PolicyFn *>(Policy)
#define CARL_ASSIGNED(Name, Function, ...) .CaseLower(Name, Function)
#include "carl/Options/Policies.def"
      .Default(nullptr);
}

Expected<AssignOptions> AssignOptions::create(const Settings &Values,
                                              const CacheGeometry &Cache) {
  AssignOptions Options(DefaultPolicy, Cache);
  static_cast<Tuning &>(Options) = Values;
  Options.Limits = {Values.TableRows,  Values.LeaseBits, Values.ProbabilityBits,
                    Values.DualLeases, Values.Scopes,    Values.LeastLease};
  if (Values.Pool > UINT32_MAX)
    return createStringError("invalid pool; give 0 for a whole set");
  if (!Values.Victim.empty()) {
    Expected<VictimRule> Victim = parseVictimRule(Values.Victim);
    if (!Victim)
      return Victim.takeError();
    Options.Evict = {*Victim, uint32_t(Values.Pool.value_or(0))};
  }
  if (!Values.Expired.empty())
    if (Error E = parseExpiredRule(Values.Expired).moveInto(Options.Expired))
      return E;
  if (Error E = Options.validate())
    return E;
  return Options;
}

Eviction AssignOptions::eviction(Eviction Otherwise) const {
  Eviction Result = Evict.value_or(Otherwise);
  Result.Expired = Expired.value_or(Otherwise.Expired);
  return Result;
}

static Error validateLimits(const HardwareLimits &Limits) {
  if (Limits.LeaseBits == 0u || Limits.LeaseBits > 64u)
    return createStringError("invalid number of lease bits; give from 1 to 64");
  if (Limits.Scopes == 0u)
    return createStringError("invalid number of scopes; give at least 1");
  if (Limits.ProbabilityBits > 32u)
    return createStringError(
        "invalid number of probability bits; give from 0 to 32");
  return Error::success();
}

Error AssignOptions::validate() const {
  if (!functionOf(Policy))
    return createStringError(
        "unknown policy '" + Policy + "'; choose one of " +
        join(assignedPolicies(), ", ") +
        ", or give the leases that 'carl assign' finds from a trace");
  if (!Phases || Phases > CarlNumEpochs)
    return createStringError("invalid number of phases " + Twine(Phases) +
                             "; give from 1 to " +
                             Twine(unsigned(CarlNumEpochs)));
  if (Stretches == 0u || Stretches > 1024u)
    return createStringError(
        "invalid number of stretches; give from 1 to 1024");
  if (!(Effort > 0 && Effort <= 1e6))
    return createStringError(
        "invalid effort; give a number above 0, up to 1e6");
  if (!(Hedge >= 0 && Hedge <= 1))
    return createStringError("invalid hedge; give a number from 0 to 1");
  if (!(MRUThreshold >= 0 && MRUThreshold <= 1))
    return createStringError(
        "invalid MRU threshold; give a number from 0 to 1");
  if (Error E = validateLimits(Limits))
    return E;
  if (UniformLease > Limits.maxLease() || Limits.minLease() > Limits.maxLease())
    return createStringError(
        "the uniform or least lease does not fit in the lease bits");
  if (DefaultLease && Limits.clamp(*DefaultLease) != *DefaultLease)
    return createStringError("the default lease is below the least lease, or "
                             "does not fit in the lease bits");
  return CacheGeometry::create("", Cache.Blocks, Cache.LineSize, Cache.Ways)
      .takeError();
}

/// \p Uniform is the uniform lease unless the user gave one.
static Assignment startAssignment(const AssignOptions &Options,
                                  uint64_t Uniform) {
  Assignment Result;
  Result.Policy = StringRef(Options.Policy).lower();
  Result.Cache = Options.Cache;
  Result.Evict = Options.eviction();
  Result.Limits = Options.Limits;
  Result.DefaultLease =
      Options.Limits.clamp(Options.DefaultLease.value_or(Result.DefaultLease));
  Result.UniformLease =
      Options.Limits.clamp(Options.UniformLease.value_or(Uniform));
  return Result;
}

Assignment carl::assignUnprofiled(const AssignOptions &Options) {
  Assignment Result =
      startAssignment(Options, defaultUniformLease(Options.Cache));
  if (functionOf(Options.Policy) == assignFUL)
    Result.makeUniform(Result.UniformLease);
  else if (!Options.DefaultLease)
    chooseDefaultLease(0, Result);
  Result.DefaultLease = Options.DefaultLease.value_or(Result.DefaultLease);
  if (findPolicy(Options.Policy)->Table == TableKind::Curves)
    Result.Curves = unprofiledCurves();
  if (findPolicy(Options.Policy)->Table == TableKind::Hints)
    Result.DefaultHint = countdown::NeutralHint;
  return Result;
}

Expected<Assignment> carl::assignLeases(const Profile &P,
                                        const AssignOptions &Options) {
  if (Error E = Options.validate())
    return E;
  if (P.LineSize != Options.Cache.LineSize)
    return createStringError(formatv(
        "the profile was recorded with {0}-byte lines, but the cache has "
        "{1}-byte lines; record it again, or set the line size to {0}",
        P.LineSize, Options.Cache.LineSize));
  Histogram Merged = Histogram::merged(P);
  if (!Merged.accesses())
    return createStringError(
        "the profile has no accesses; " +
        (P.Program.Region.empty()
             ? "check that instrumented code ran"
             : "check that a function matching the region '" +
                   P.Program.Region + "' ran"));

  uint64_t Uniform = chooseUniformLease(Merged, Options.Cache.Blocks);
  Assignment Result = startAssignment(Options, Uniform);
  Result.Upper = P.Upper;
  // Static analysis sees one file at a time, and all files must agree.
  if (P.Program.LacksAccesses && !Options.DefaultLease)
    chooseDefaultLease(P.IsStatic ? 0 : Uniform, Result);
  functionOf(Options.Policy)(P, Options, Result);
  if (Error E = applyDefaultLease(Options, Result))
    return E;
  for (auto [S, Value] : zip(P.Program.Sites, Result.Sites))
    if (S.Form == SiteForm::Call)
      Value = Lease::single(Result.DefaultLease);
  if (any_of(Result.Tables, [](const ScopeTable &T) { return !T.Number; }))
    return createStringError("the scopes need numbers above 65,535; narrow the "
                             "region, or use a policy without scopes");
  return Result;
}
