//===- Flags.cpp - Flags for the user's own build system ------------------===//

#include "carl/Analysis/Study.h"
#include "carl/Board/LeaseForms.h"
#include "carl/Driver/Resolve.h"
#include "carl/Driver/Toolchain.h"
#include "carl/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

/// Quotes for a POSIX shell or a response file. Wildcards stay bare, because
/// $(carl flags ...) would keep the quotes, and as part of a flag they match no
/// file.
static std::string quote(StringRef Flag) {
  auto IsPlain = [](char C) {
    return isAlnum(C) || !isASCII(C) ||
           StringRef("%+,-./:=@_~*?[]").contains(C);
  };
  if (all_of(Flag, IsPlain))
    return Flag.str();
  // In a response file a backslash is special even between quotes.
  std::string Quoted = "'";
  for (char C : Flag) {
    if (C == '\'' || C == '\\')
      Quoted += {'\'', '\\', C, '\''};
    else
      Quoted += C;
  }
  return Quoted + "'";
}

/// Takes the region and the line size from the profile or lease file, unless
/// they were given. A build system may ask for flags before that exists.
static Error completeFromInput(Settings &Values) {
  std::string Region;
  if (sys::fs::is_regular_file(Values.ProfileFile)) {
    TraceOptions Reading;
    Reading.LineSize = Values.LineSize.value_or(0);
    auto File =
        TraceFile::open(Values.ProfileFile, Reading, TraceFile::OnePass);
    auto P = File ? Study(**File).profile() : File.takeError();
    if (!P)
      return P.takeError();
    Region = (*P)->Program.Region;
    Values.LineSize = (*P)->LineSize;
  } else if (sys::fs::is_regular_file(Values.LeaseFile)) {
    Expected<LeaseFile> File = readAnyLeases(Values.LeaseFile);
    if (!File)
      return File.takeError();
    Region = File->Program.Region;
    if (File->HasCache && !Values.LineSize)
      Values.LineSize = File->Leases.Cache.LineSize;
  }
  if (Values.Region.empty())
    Values.Region = Region;
  return Error::success();
}

static Expected<ArgumentList> leaseFlags(Settings Values) {
  if (!Values.ProfileFile.empty() + !Values.LeaseFile.empty() +
          (Values.Static || !Values.StaticOutput.empty()) >
      1)
    return usageError("give only one of --profile, --leases and --static");
  if (Error E = completeFromInput(Values))
    return E;
  if (Error E = resolve(Values).takeError())
    return E;
  if (Error E = singlePolicy(Values, assignedPolicies()).takeError())
    return E;
  if (Values.Stretches > 1u)
    return usageError("--stretches needs a trace; give it to 'carl assign', "
                      "and the result to --leases");
  Job Work = Job::compiling(Values);
  warnOfIdleOptions(Values, Work);
  if (!Values.Target.empty())
    warnIdle("--target", "'carl flags instrument' and 'link'");

  ArgumentList Options = pluginOptions(Values, Work);
  std::string Input = Values.ProfileFile + Values.LeaseFile;
  if (sys::fs::is_regular_file(Input))
    if (ErrorOr<MD5::MD5Result> Sum = sys::fs::md5_contents(Input))
      Options.push_back("digest=" + utohexstr(Sum->low()));
  ArgumentList Extra =
      dependencyFlags(Input.empty() ? "" : absolutePath(Input),
                      !(Values.ReportFile + Values.StaticOutput).empty());
  if (Values.Scaled || !Values.Assumed.empty())
    Extra.emplace_back("-fno-discard-value-names");
  return pluginFlags(Values, std::move(Options), std::move(Extra));
}

static Expected<ArgumentList> profilingFlags(StringRef Step,
                                             const Settings &Values) {
  if (Step != "instrument" && Step != "link")
    return usageError("unknown step '" + Step +
                      "'; use instrument, lease or link");
  if (Values.has("profile") || Values.has("leases") || Values.has("report"))
    return usageError(
        "--profile, --leases and --report are for 'carl flags lease'");
  if (Step == "instrument") {
    warnOfIdleOptions(Values, Job::recording());
    return instrumentFlags(Values);
  }
  for (const Settings::Argument &Each : Values.Given)
    if (!is_contained({"target", "clang"}, Each.Option->Name))
      warnIdle("--" + Each.Option->Name, "compiling");
  return linkFlags(Values.Target);
}

Expected<std::string> carl::flagsFor(StringRef Step, const Settings &Values) {
  auto Flags =
      Step == "lease" ? leaseFlags(Values) : profilingFlags(Step, Values);
  if (!Flags)
    return Flags.takeError();
  return join(map_range(*Flags, quote), " ");
}
