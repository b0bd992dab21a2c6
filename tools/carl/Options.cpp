//===- Options.cpp - Options that several commands share ------------------===//

#include "Options.h"
#include "Toolchain.h"
#include "carl/Board/Board.h"
#include "carl/LoopModel/Planner.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace carl;

static constexpr uint64_t DefaultTop = 20;

void CommandSettings::addTo(OptionParser &Parser, Taker Command,
                            ArrayRef<StringRef> Policies,
                            StringRef PolicyHelp) {
  for (const OptionInfo &Option : allOptions()) {
    if (!Option.isTakenBy(Command))
      continue;
    std::string Help = Option.Help.str();
    if (Option.Name == "policy") {
      Help = PolicyHelp;
      for (StringRef Name : Policies)
        Help += formatv("\n  {0,-11}{1}", Name, findPolicy(Name)->Help);
    }
    Parser.add(("--" + Option.Name).str(), Option.Meta, Help,
               [this, &Option](StringRef Text) {
                 // Only --region may be empty, which means the whole program.
                 if (Text.empty() && !Option.Meta.empty() &&
                     Option.Name != "region")
                   return createStringError("the value is empty");
                 return set(Option, Text);
               });
  }
}

Settings CommandSettings::spelledOut() const {
  Settings Result = *this;
  if (!Board)
    return Result;
  HardwareLimits Limits = board::limits(
      {TableRows, LeaseBits, ProbabilityBits, DualLeases, Scopes});
  for (auto [Name, Value] : {std::pair("table-rows", Limits.Rows),
                             {"lease-bits", Limits.LeaseBits},
                             {"probability-bits", Limits.ProbabilityBits},
                             {"dual-leases", Limits.DualLeases},
                             {"scopes", Limits.Scopes},
                             {"least-lease", LeastLease.value_or(1)}})
    cantFail(Result.set(optionNamed(Name), utostr(Value.value_or(0))));
  // The board's victims are random, so a search has no choice.
  if (Victim.empty())
    Result.Victim = "random";
  return Result;
}

Expected<const PolicyInfo &>
CommandSettings::singlePolicy(ArrayRef<StringRef> Policies) const {
  const PolicyInfo *Found = findPolicy(policy());
  if (!Found || !is_contained(Policies, Found->Name))
    return usageError("cannot use the policy '" + Policy +
                      "' here; choose one of " + join(Policies, ", "));
  return *Found;
}

Expected<AssignOptions>
CommandSettings::resolveIn(Expected<CacheGeometry> Cache) const {
  if (!Cache)
    return asUsageError(Cache.takeError());
  if (Scaled && !UpperLevels.empty())
    return usageError("--scaled cannot tell which accesses get past --upper; "
                      "give only one");
  if (Scaled && !canScale(policy()))
    return usageError("--scaled works with the policies prl, carl and graded, "
                      "not with " +
                      policy());
  if (Pool && Victim.empty())
    return usageError("--pool needs --victim shortest or longest");
  Expected<AssignOptions> Options = AssignOptions::create(spelledOut(), *Cache);
  if (!Options)
    return asUsageError(Options.takeError());
  return Options;
}

Expected<AssignOptions>
CommandSettings::resolve(const CacheGeometry &Otherwise) const {
  return resolveIn(geometry(Otherwise));
}

Expected<AssignOptions>
CommandSettings::resolve(uint32_t DefaultLineSize) const {
  return resolveIn(geometry(DefaultLineSize));
}

void CommandSettings::warnOfIdleOptions(const Job &Work) const {
  for (const std::string &Sentence : Work.idleOptions(*this, "--"))
    warn(Sentence);
}

std::vector<std::string> CommandSettings::pluginOptions(const Job &Work) const {
  std::vector<std::string> Options;
  Settings Complete = spelledOut();
  for (const auto &[Option, Text] : Complete.Given) {
    if (!Option->isTakenBy(Taker::Plugin) || !Work.uses(*Option) ||
        Option->Name == "region" || Option->Name == "line-size")
      continue;
    std::string &Added = Options.emplace_back(Option->Name);
    if (!Text.empty())
      Added +=
          "=" + (Option->NamesFile && Text != "-" ? absolutePath(Text) : Text);
  }
  return Options;
}

void ReportOptions::addTo(OptionParser &Parser) {
  Parser.addFlag("--json", "Print JSON, with every site", JSON);
  Parser.add(
      "--top", "N",
      "Rows to list as text, or 0 for all (default: " + Twine(DefaultTop) + ")",
      Top);
}

void carl::addGroupingOption(OptionParser &Parser, std::optional<Grouping> &By,
                             Grouping Default) {
  auto Set = [&By](StringRef Text) -> Error {
    const Grouping *Found = find_if(AllGroupings, [&](Grouping Each) {
      return Text.equals_insensitive(toString(Each));
    });
    if (Found == std::end(AllGroupings))
      return createStringError(
          "'" + Text + "' is not line, loop, function, variable or site");
    By = *Found;
    return Error::success();
  };
  Parser.add("--by", "WHAT",
             "Group by line, loop, function, variable or site\n(default: " +
                 toString(Default) + ")",
             Set);
}

size_t ReportOptions::maxSites() const { return Top.value_or(DefaultTop); }

void ReportOptions::warnOfIdleOptions() const {
  if (JSON && maxSites() && Top)
    warnIdle("--top", "text; JSON has every site");
}

std::vector<std::string> carl::splitList(StringRef Text) {
  std::vector<std::string> Items;
  for (StringRef Part : split(Text, ','))
    if (std::string Item = Part.trim().lower();
        !Item.empty() && !is_contained(Items, Item))
      Items.push_back(std::move(Item));
  return Items;
}

std::string carl::wrapList(ArrayRef<StringRef> Names) {
  constexpr size_t PerLine = 7;
  std::string Text;
  for (auto [Index, Name] : enumerate(Names))
    Text += ((!Index ? "  " : Index % PerLine ? ", " : ",\n  ") + Name).str();
  return Text;
}

void carl::warn(const Twine &Message) {
  errs() << "carl: warning: " << Message << '\n';
}

void carl::warnIdle(StringRef Option, StringRef Purpose) {
  warn(Option + " has no effect here; it is for " + Purpose);
}
