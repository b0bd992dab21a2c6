//===- LeaseSource.cpp - Where a compilation's leases come from -----------===//

#include "Leasing/LeaseSource.h"
#include "Static/StaticAnalysis.h"
#include "carl/Board/LeaseForms.h"
#include "carl/LoopModel/Planner.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"

using namespace llvm;
using namespace carl;

static LeaseSource withoutProfile(const AssignOptions &Options) {
  LeaseSource Source;
  Source.Assigned.Leases = assignUnprofiled(Options);
  return Source;
}

/// The leases in \p File count time behind \p Made, which the options need not
/// repeat.
static Error checkUpper(StringRef File, const Hierarchy &Made,
                        const Settings &Options) {
  if (Options.Scaled && !Made.empty())
    return fileError(File, "was made behind " + Made.str() +
                               ", and -carl-scaled cannot tell which accesses "
                               "get past that");
  if (Options.upper().empty() || Options.upper() == Made)
    return Error::success();
  return fileError(File, "was made behind " + Made.str() + ", not " +
                             Options.upper().str() +
                             "; make it again with the same upper levels");
}

static Expected<LeaseSource> assignFromProfile(const PluginOptions &Options) {
  Expected<Profile> Recorded = readProfile(Options.ProfileFile);
  if (!Recorded)
    return Recorded.takeError();
  if (Error E = checkUpper(Options.ProfileFile, Recorded->Upper, Options))
    return E;
  Expected<Assignment> Leases = assignLeases(*Recorded, Options.Assign);
  if (!Leases)
    return fileError(Options.ProfileFile, toString(Leases.takeError()));
  return LeaseSource{Options.ProfileFile,
                     {Recorded->Program, std::move(*Leases)},
                     std::move(*Recorded)};
}

static Expected<LeaseSource> readAssigned(const PluginOptions &Options) {
  Expected<LeaseFile> File = readAnyLeases(Options.LeaseFile);
  if (!File)
    return File.takeError();
  if (!File->HasCache)
    File->Leases.Cache = Options.Assign.Cache;
  const CacheGeometry &Made = File->Leases.Cache, &Asked = Options.Assign.Cache;
  if ((Options.LineSize && Made.LineSize != Asked.LineSize) ||
      (Options.hasCacheSize() && Made.bytes() != Asked.bytes()) ||
      (Options.Ways && Made.ways() != (Asked.Ways ? Asked.Ways : Made.Blocks)))
    return fileError(Options.LeaseFile,
                     "its leases are for another cache (" + Made.str() +
                         "); assign them again, or drop the cache options");
  if (Error E = checkUpper(Options.LeaseFile, File->Leases.Upper, Options))
    return E;
  if (Options.Scaled &&
      (!canScale(File->Leases.Policy) || !File->Leases.Tables.empty()))
    return fileError(Options.LeaseFile,
                     "-carl-scaled needs leases that were assigned by prl, "
                     "carl or graded");
  File->Leases.Evict = Options.Assign.eviction(File->Leases.Evict);
  if (Error E = applyDefaultLease(Options.Assign, File->Leases))
    return fileError(Options.LeaseFile, toString(std::move(E)));
  return LeaseSource{Options.LeaseFile, std::move(*File), std::nullopt};
}

static Expected<LeaseSource> assignStatically(Module &M, ModuleSites &Sites,
                                              const PluginOptions &Options,
                                              SkipHandler Skip) {
  Expected<Profile> Estimate = analyzeModule(M, Sites, Options, Skip);
  if (!Estimate)
    return Estimate.takeError();
  if (!Options.StaticOutput.empty())
    if (Error E = writeFile(Options.StaticOutput, [&](raw_ostream &OS) {
          writeProfile(*Estimate, OS);
        }))
      return E;
  // One file's estimate says little of code that it does not cover, and under
  // ful every file must have the same default lease.
  AssignOptions Assign = Options.Assign;
  LeaseSource Uniform = withoutProfile(Assign);
  Assign.UniformLease = Uniform.Assigned.Leases.UniformLease;
  if (!Estimate->accesses())
    return Uniform;
  Expected<Assignment> Leases = assignLeases(*Estimate, Assign);
  if (!Leases)
    return Leases.takeError();
  return LeaseSource{
      "", {Estimate->Program, std::move(*Leases)}, std::move(*Estimate)};
}

AnalysisKey LeaseSourceAnalysis::Key;

Error LeaseSourceAnalysis::Result::preload(const PluginOptions &Options) {
  if (Loaded || Options.Static)
    return Error::success();
  if (!Options.LeaseFile.empty())
    return readAssigned(Options).moveInto(Loaded);
  if (!Options.ProfileFile.empty())
    return assignFromProfile(Options).moveInto(Loaded);
  AssignOptions Uniform = Options.Assign;
  Uniform.Policy = policy::FUL;
  Loaded = withoutProfile(Uniform);
  Loaded->Assigned.Leases.Upper = Options.upper();
  return Error::success();
}

uint32_t
LeaseSourceAnalysis::Result::lineSize(const PluginOptions &Options) const {
  return (Loaded ? Loaded->Assigned.Leases.Cache : Options.Assign.Cache)
      .LineSize;
}

Expected<LeaseSource>
LeaseSourceAnalysis::Result::take(Module &M, ModuleSites &Sites,
                                  const PluginOptions &Options,
                                  SkipHandler Skip) {
  if (Options.Static)
    return assignStatically(M, Sites, Options, Skip);
  if (Error E = preload(Options))
    return E;
  return *std::exchange(Loaded, std::nullopt);
}
