//===- Resolve.cpp - What the options of a command come to ----------------===//

#include "carl/Driver/Resolve.h"
#include "carl/Board/Board.h"
#include "carl/Driver/Machine.h"
#include "carl/Driver/Toolchain.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

Settings carl::spelledOut(Settings Values) {
  if (!Values.Board)
    return Values;
  HardwareLimits Limits =
      board::limits({Values.TableRows, Values.LeaseBits, Values.ProbabilityBits,
                     Values.DualLeases, Values.Scopes});
  for (auto [Name, Value] : {std::pair("table-rows", Limits.Rows),
                             {"lease-bits", Limits.LeaseBits},
                             {"probability-bits", Limits.ProbabilityBits},
                             {"dual-leases", Limits.DualLeases},
                             {"scopes", Limits.Scopes},
                             {"least-lease", Values.LeastLease.value_or(1)}})
    cantFail(Values.set(optionNamed(Name), utostr(Value.value_or(0))));
  // The board's victims are random, so a search has no choice.
  if (Values.Victim.empty())
    Values.Victim = "random";
  return Values;
}

Expected<const PolicyInfo &> carl::singlePolicy(const Settings &Values,
                                                ArrayRef<StringRef> Policies) {
  const PolicyInfo *Found = findPolicy(Values.policy());
  if (!Found || !is_contained(Policies, Found->Name))
    return usageError("cannot use the policy '" + Values.Policy +
                      "' here; choose one of " + join(Policies, ", "));
  return *Found;
}

static Expected<AssignOptions> resolveIn(const Settings &Values,
                                         Expected<CacheGeometry> Cache) {
  if (!Cache)
    return asUsageError(Cache.takeError());
  auto Machine = resolveMachine(Values, Cache->LineSize);
  if (!Machine)
    return Machine.takeError();
  if (Values.Scaled && !Values.UpperLevels.empty())
    return usageError("--scaled cannot tell which accesses get past --upper; "
                      "give only one");
  if (Values.Scaled && !policyHas(Values.policy(), PolicyInfo::Scales))
    return usageError("--scaled works with the policies prl, carl and graded, "
                      "not with " +
                      Values.policy());
  if (Values.Pool && Values.Victim.empty())
    return usageError("--pool needs --victim shortest or longest");
  Expected<AssignOptions> Options = AssignOptions::create(
      spelledOut(Values), Machine->empty() ? *Cache : Machine->front());
  if (!Options)
    return asUsageError(Options.takeError());
  return Options;
}

Expected<AssignOptions> carl::resolve(const Settings &Values,
                                      const CacheGeometry &Otherwise) {
  return resolveIn(Values, Values.geometry(Otherwise));
}

Expected<AssignOptions> carl::resolve(const Settings &Values,
                                      uint32_t DefaultLineSize) {
  return resolveIn(Values, Values.geometry(DefaultLineSize));
}

void carl::warnOfIdleOptions(const Settings &Values, const Job &Work) {
  for_each(Work.idleOptions(Values, "--"), warn);
}

ArgumentList carl::pluginOptions(const Settings &Values, const Job &Work) {
  ArgumentList Options;
  Settings Complete = spelledOut(Values);
  for (const auto &[Option, Text] : Complete.Given) {
    if (!Option->isTakenBy(Taker::Plugin) || !Work.uses(*Option) ||
        Option->Name == "region" || Option->Name == "line-size")
      continue;
    std::string &Added = Options.emplace_back(Option->Name);
    bool IsPath = (Option->NamesInput || Option->NamesOutput) && Text != "-";
    if (!Text.empty())
      Added += "=" + (IsPath ? absolutePath(Text) : Text);
  }
  return Options;
}

Error carl::assumeSizes(const Settings &Values, LeaseBook *Book,
                        StringRef File) {
  if (!Book || !Book->Scaled) {
    if (!Values.Assumed.empty())
      warnIdle("--assume", "a binary with scaled leases");
    return Error::success();
  }
  auto Scaled = std::make_shared<ScaledFunctions>(*Book->Scaled);
  if (Error E = Scaled->assume(Values.Assumed))
    return fileError(File, "--assume: " + toString(std::move(E)));
  Book->Scaled = std::move(Scaled);
  return Error::success();
}

Error carl::applyAssumed(const Settings &Values, LeaseTable &Table,
                         StringRef File) {
  if (Error E = assumeSizes(Values, &Table, File))
    return E;
  if (std::shared_ptr<const ScaledFunctions> Scaled = Table.Scaled)
    for (const ScaledFunction &Function : Scaled->Functions)
      if (FunctionSizes Sizes = Scaled->assumedOf(Function);
          Sizes.Source != SizeSource::None)
        applySizes(Table, Function, Sizes.Values);
  return Error::success();
}

void carl::warnOfUnknownSizes(ArrayRef<FunctionSizes> Played, StringRef Trace) {
  auto IsUnknown = [](const FunctionSizes &Each) {
    return Each.Source == SizeSource::None;
  };
  const FunctionSizes *First = find_if(Played, IsUnknown);
  if (First == Played.end())
    return;
  size_t Others = count_if(Played, IsUnknown) - 1;
  warn(Trace + ": gives no sizes for " + First->Function +
       (Others ? " and " + utostr(Others) + " more" : "") +
       ", so the fixed leases were simulated in place of the scaled ones; "
       "record it with this Carl, or give " +
       join(First->Names, ", ") + " with --assume");
}
