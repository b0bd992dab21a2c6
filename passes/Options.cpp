//===- Options.cpp - The plugin's command-line options --------------------===//

#include "Options.h"
#include "Common/Diagnostics.h"
#include "carl/LoopModel/Planner.h"
#include "carl/Options/Job.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include <list>
#include <mutex>

using namespace llvm;
using namespace carl;

namespace {
/// A row of the table, as LLVM knows it. LLVM only collects the text.
struct RegisteredOption {
  explicit RegisteredOption(const OptionInfo &Info)
      : Info(Info), Name(("carl-" + Info.Name).str()),
        Texts(StringRef(Name), cl::desc(Info.Help), cl::value_desc(Info.Meta),
              Info.Meta.empty() ? cl::ValueOptional : cl::ValueRequired) {}

  const OptionInfo &Info;
  std::string Name;
  cl::list<std::string> Texts;
};
} // namespace

static std::list<RegisteredOption> registerOptions() {
  std::list<RegisteredOption> Options;
  // LLVM aborts when an option is registered twice.
  if (!cl::getRegisteredOptions().contains("carl-instrument"))
    for (const OptionInfo &Info : allOptions())
      if (Info.isTakenBy(Taker::Plugin))
        Options.emplace_back(Info);
  return Options;
}

static std::list<RegisteredOption> Registered = registerOptions();

/// Each option needs an -mllvm, but build tools drop repeated words. So
/// `carl flags` joins its options, as in "-carl-ways=2,-carl-upper=1K:2,4K:4".
static const auto Lists =
    Registered.empty()
        ? nullptr
        : std::make_unique<cl::list<std::string>>(
              "carl-options", cl::value_desc("OPTION,..."),
              cl::desc(
                  "Several of Carl's options; a repeated list counts once"));

bool carl::ownsOptions() { return !Registered.empty(); }

static Error checkSource(const Settings &Options) {
  bool HasProfile = !Options.ProfileFile.empty();
  bool HasLeases = !Options.LeaseFile.empty();
  if (Options.Instrument && (HasProfile || HasLeases))
    return createStringError(Twine("-carl-instrument and -carl-") +
                             (HasProfile ? "profile" : "leases") +
                             " belong to different builds; give only one");
  if (HasProfile && HasLeases)
    return createStringError(
        "-carl-profile and -carl-leases both supply leases; give only one");
  if (Options.Static && (Options.Instrument || HasProfile || HasLeases))
    return createStringError("-carl-static takes the place of a profile; drop "
                             "-carl-instrument, -carl-profile or -carl-leases");
  if (Options.Static && !Options.UpperLevels.empty())
    return createStringError("static analysis cannot tell which accesses get "
                             "past -carl-upper; record a profile with it");
  return Error::success();
}

static void warnOfIdleOptions(const Settings &Options) {
  for (const std::string &Sentence :
       Job::compiling(Options).idleOptions(Options, "-carl-"))
    printWarning(Sentence);
}

Expected<PluginOptions> carl::parseOptions(ArrayRef<Settings::Argument> Given) {
  PluginOptions Options;
  for (const auto &[Option, Text] : Given)
    if (Error E = Options.set(*Option, Text))
      return createStringError("-carl-" + Option->Name + ": " +
                               toString(std::move(E)));
  // A recording build is the same with or without it.
  Options.Scaled &= !Options.Instrument;
  if (Options.Scaled && !Options.UpperLevels.empty())
    return createStringError("-carl-scaled cannot tell which accesses get past "
                             "-carl-upper; give only one");
  Options.Static |= !Options.StaticOutput.empty() ||
                    (Options.Scaled && Options.ProfileFile.empty() &&
                     Options.LeaseFile.empty());
  if (Error E = checkSource(Options))
    return E;

  Expected<CacheGeometry> Cache = Options.geometry();
  if (!Cache)
    return Cache.takeError();
  for (const UpperLevel &Level : Options.UpperLevels)
    if (Error E = Level.geometry(Cache->LineSize).takeError())
      return E;
  if (Error E = AssignOptions::create(Options, *Cache).moveInto(Options.Assign))
    return E;
  // A lease file has its own policy, which may be one that needs a trace.
  if (Options.LeaseFile.empty())
    Options.Assign.Policy = Options.policy();
  if (Options.Scaled && !canScale(Options.Assign.Policy))
    return createStringError("-carl-scaled works with the policies prl, carl "
                             "and graded, not with " +
                             Options.Assign.Policy);
  if (Error E = Options.Assign.validate())
    return E;
  return Options;
}

Expected<Settings::Argument> carl::parseArgument(StringRef Word) {
  auto [Name, Text] = Word.split('=');
  for (const OptionInfo &Option : allOptions())
    if (Option.Name == Name && Option.isTakenBy(Taker::Plugin))
      return Settings::Argument{&Option, Text.str()};
  return createStringError("the option -carl-" + Name + " is unknown");
}

Expected<PluginOptions> carl::getOptions() {
  std::vector<Settings::Argument> Listed, Given;
  for (auto List = Lists->begin(); List != Lists->end(); ++List) {
    if (std::find(List + 1, Lists->end(), *List) != Lists->end())
      continue;
    for (StringRef Word : split(*List, ",-carl-")) {
      Word.consume_front("-carl-");
      if (Error E = parseArgument(Word).moveInto(Listed.emplace_back()))
        return E;
    }
  }
  // They get one order however they were given, since LTO compares them.
  for (const RegisteredOption &Each : Registered) {
    copy_if(Listed, std::back_inserter(Given),
            [&](const auto &One) { return One.Option == &Each.Info; });
    for (const std::string &Text : Each.Texts)
      Given.push_back({&Each.Info, Text});
  }
  Expected<PluginOptions> Options = parseOptions(Given);
  static std::once_flag Warned;
  if (Options)
    std::call_once(Warned, warnOfIdleOptions, *Options);
  return Options;
}
