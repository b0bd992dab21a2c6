//===- Options.cpp - The plugin's command-line options --------------------===//

#include "Options.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/CommandLine.h"

using namespace llvm;
using namespace carl;

namespace {
struct CommandLine {
  cl::opt<bool> Instrument{"carl-instrument",
                           cl::desc("Record reuse intervals when run")};
  cl::opt<bool> Static{"carl-static",
                       cl::desc("Assign leases from static analysis")};
  cl::opt<std::string> StaticOutput{
      "carl-static-output", cl::value_desc("file"),
      cl::desc("Write the profile that -carl-static estimates")};
  cl::list<std::string> Assume{
      "carl-assume", cl::CommaSeparated, cl::value_desc("name=number"),
      cl::desc("A variable's value, for -carl-static")};
  cl::opt<std::string> Profile{"carl-profile", cl::value_desc("file"),
                               cl::desc("Assign leases from a profile")};
  cl::opt<std::string> Leases{
      "carl-leases", cl::value_desc("file"),
      cl::desc("Take leases from what 'carl assign --json' wrote")};
  cl::opt<std::string> Policy{"carl-policy", cl::init(AssignOptions().Policy),
                              cl::desc("How leases are assigned")};
  cl::opt<std::string> CacheSize{"carl-cache-size", cl::init("8K"),
                                 cl::desc("The cache's size in bytes")};
  cl::opt<uint64_t> LineSize{"carl-line-size",
                             cl::init(CacheGeometry().LineSize),
                             cl::desc("The size of a cache line in bytes")};
  cl::opt<uint64_t> Ways{"carl-ways",
                         cl::desc("Lines in a set (0: fully associative)")};
  cl::opt<unsigned> Phases{"carl-phases", cl::init(AssignOptions().Phases),
                           cl::desc("The number of phases for PRL")};
  cl::opt<uint64_t> UniformLease{"carl-uniform-lease",
                                 cl::desc("The lease of FUL")};
  cl::opt<std::string> Victim{"carl-victim",
                              cl::desc("random, shortest or longest: the line "
                                       "to evict if no lease has expired")};
  cl::opt<uint32_t> Pool{
      "carl-pool",
      cl::desc("The lines that the victim rule compares (0: all)")};
  cl::opt<uint64_t> Rows{"carl-table-rows",
                         cl::desc("The rows in one table of the hardware")};
  cl::opt<uint64_t> LeaseBits{"carl-lease-bits",
                              cl::desc("The width of a lease")};
  cl::opt<uint64_t> ProbabilityBits{
      "carl-probability-bits",
      cl::desc("The width of a dual lease's probability")};
  cl::opt<uint64_t> DualLeases{"carl-dual-leases",
                               cl::desc("The dual leases in one table")};
  cl::opt<uint64_t> Scopes{"carl-scopes",
                           cl::desc("The tables in the hardware")};
  cl::opt<uint64_t> LeastLease{
      "carl-least-lease", cl::desc("The lease that every site starts from")};
  cl::opt<std::string> Digest{"carl-digest",
                              cl::desc("Ignored; makes the flags change with "
                                       "the profile, for compiler caches")};
  cl::opt<std::string> Region{
      "carl-region", cl::value_desc("glob"),
      cl::desc("Count only while a matching function is running")};
  cl::opt<std::string> Report{
      "carl-report", cl::value_desc("file"),
      cl::desc("Write the per-reference report (as JSON to a .json file)")};
};
} // namespace

// LLVM aborts when an option is registered twice.
static const std::unique_ptr<CommandLine> Flags =
    cl::getRegisteredOptions().contains("carl-instrument")
        ? nullptr
        : std::make_unique<CommandLine>();

bool carl::ownsOptions() { return Flags != nullptr; }

static std::optional<uint64_t> given(const cl::opt<uint64_t> &Option) {
  if (!Option.getNumOccurrences())
    return std::nullopt;
  return Option.getValue();
}

Expected<PluginOptions> carl::getOptions() {
  PluginOptions Options;
  Options.Instrument = Flags->Instrument;
  Options.ProfileFile = Flags->Profile;
  Options.LeaseFile = Flags->Leases;
  Options.ReportFile = Flags->Report;
  Options.Region = Flags->Region;
  Options.HasCacheSize = Flags->CacheSize.getNumOccurrences();
  Options.HasLineSize = Flags->LineSize.getNumOccurrences();
  Options.HasWays = Flags->Ways.getNumOccurrences();

  // An unset variable in a build script must not pass for "no profile".
  for (const cl::opt<std::string> *File : {&Flags->Profile, &Flags->Leases}) {
    if (File->getNumOccurrences() && File->empty())
      return createStringError("-" + File->ArgStr + " needs a file name");
    if (Options.Instrument && !File->empty())
      return createStringError("-carl-instrument and -" + File->ArgStr +
                               " belong to different builds; give only one");
  }

  if (!Options.ProfileFile.empty() && !Options.LeaseFile.empty())
    return createStringError(
        "-carl-profile and -carl-leases both supply leases; give only one");

  Options.StaticOutput = Flags->StaticOutput;
  Options.Static = Flags->Static || !Options.StaticOutput.empty();
  if (Options.Static && (Options.Instrument || !Options.ProfileFile.empty() ||
                         !Options.LeaseFile.empty()))
    return createStringError("-carl-static takes the place of a profile; drop "
                             "-carl-instrument, -carl-profile or -carl-leases");
  for (StringRef Text : Flags->Assume) {
    auto [Name, Number] = Text.split('=');
    if (Name.trim().empty() ||
        Number.trim().getAsInteger(10, Options.Assumed[Name.trim()]))
      return createStringError("-carl-assume: '" + Text +
                               "' is not NAME=NUMBER");
  }

  Expected<CacheGeometry> Cache =
      CacheGeometry::create(Flags->CacheSize, 0, Flags->LineSize, Flags->Ways);
  if (!Cache)
    return Cache.takeError();
  Options.Assign.Cache = *Cache;
  Options.Assign.Policy = Flags->Policy;
  Options.Assign.Phases = Flags->Phases;
  Options.Assign.UniformLease = given(Flags->UniformLease);
  Options.Assign.LeastLease = Flags->LeastLease;
  Options.Assign.Limits = {given(Flags->Rows), given(Flags->LeaseBits),
                           given(Flags->ProbabilityBits),
                           given(Flags->DualLeases), given(Flags->Scopes)};
  if (Flags->Victim.getNumOccurrences()) {
    Expected<VictimRule> Victim = parseVictimRule(Flags->Victim);
    if (!Victim)
      return Victim.takeError();
    Options.Assign.Evict = {*Victim, Flags->Pool};
  }
  // A lease file has its own policy, which may be one that needs a trace.
  if (!Options.LeaseFile.empty())
    Options.Assign.Policy = AssignOptions().Policy;
  if (Error E = validate(Options.Assign))
    return E;
  return Options;
}

void carl::reportError(Module &M, Error E) {
  M.getContext().emitError("carl: " + toString(std::move(E)));
}

void carl::reportWarning(Module &M, const Twine &Message) {
  M.getContext().diagnose(
      DiagnosticInfoGeneric("carl: " + Message, DS_Warning));
}
