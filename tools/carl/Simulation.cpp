//===- Simulation.cpp - The options of a comparison of policies -----------===//

#include "Simulation.h"
#include "carl/Lease/LeaseFile.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

void SimulationOptions::addTo(OptionParser &Parser, const Twine &PolicyHelp) {
  Policy.addTo(Parser, PolicyHelp);
  Parser.add("--leases", "FILE", "Take leases from 'carl assign --json'",
             LeasesPath);
  Parser.addFlag("--variable", "Put leases in the variable-size cache",
                 Variable);
  Parser.add("--seed", "N", "For random victims and dual leases (default: 1)",
             Seed);
  Cache.addTo(Parser);
  Input.addTo(Parser);
}

Error SimulationOptions::readGivenLeases(ComparisonOptions &Options) {
  if (!LeasesPath.empty()) {
    Expected<LeaseFile> File = readLeaseFile(LeasesPath);
    if (!File)
      return File.takeError();
    Options.Given.emplace(File->Program, File->Leases);
    Options.GivenFile = LeasesPath;
    if (File->HasCache)
      GivenCache = File->Leases.Cache;
    return Error::success();
  }
  Expected<const Binary *> Program = Input.binary();
  if (!Program || !*Program)
    return Program.takeError();
  Expected<std::optional<LeaseTable>> Table = (*Program)->findTable();
  if (!Table)
    return Table.takeError();
  if (!*Table) {
    warn((*Program)->path() +
         ": has no lease table, so any leases are assigned from the trace");
    return Error::success();
  }
  Options.Given = (*Table)->book();
  Options.GivenFile = (*Program)->path();
  GivenCache = (*Table)->Cache;
  return Error::success();
}

Expected<SimulationOptions::Prepared>
SimulationOptions::prepare(StringRef Path, TraceFile::Passes AtLeast) {
  Prepared Result;
  ComparisonOptions &Options = Result.Options;
  Options.Seed = Seed.value_or(Options.Seed);
  Options.Variable = Variable;
  Policy.ForBoard |= Input.isFromBoard();
  if (Error E = readGivenLeases(Options))
    return E;
  Options.Policies = splitList(Policy.Policy);
  if (Options.Policies.empty())
    Options.Policies = {
        "lru", Options.Given ? GivenPolicy.str() : AssignOptions().Policy,
        "opt"};
  // A trace can take long to open, so what can be checked first is.
  if (Error E = checkPolicies(Options))
    return asUsageError(std::move(E));

  std::optional<uint64_t> LineSize = Cache.LineSize;
  if (GivenCache &&
      LineSize.value_or(GivenCache->LineSize) != GivenCache->LineSize)
    return fileError(Options.GivenFile, "its leases are for lines of " +
                                            Twine(GivenCache->LineSize) +
                                            " bytes; drop --line-size");
  if (GivenCache)
    LineSize = GivenCache->LineSize;
  if (Error E =
          Input
              .open(Path, LineSize,
                    needsManyPasses(Options) ? TraceFile::ManyPasses : AtLeast)
              .moveInto(Result.File))
    return E;

  CacheOptions Wanted = Cache;
  if (GivenCache && Cache.Size.empty() && !Cache.Blocks)
    Wanted.Blocks = GivenCache->Blocks;
  if (GivenCache && !Cache.Ways)
    Wanted.Ways = GivenCache->Ways;
  Expected<CacheGeometry> Geometry = Wanted.geometry(Result.File->lineSize());
  if (!Geometry)
    return Geometry.takeError();
  if (Error E = Policy.training(*Geometry).moveInto(Options.Training))
    return E;
  if (Options.Given && Options.Training.Assign.Evict)
    Options.Given->Evict = *Options.Training.Assign.Evict;
  return Result;
}
