//===- Assign.cpp - carl assign -------------------------------------------===//

#include "Command.h"
#include "Input.h"
#include "Options.h"
#include "carl/Report/SiteReport.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

namespace {

class AssignCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override {
    Policy.addTo(Parser, trainedPolicies());
    Cache.addTo(Parser);
    Input.addTo(Parser);
    Report.addTo(Parser);
    Parser.add("-o, --output", "FILE", "Write to FILE, not standard output",
               Output);
  }

  Error run(const Operands &Args) override;

private:
  PolicyOptions Policy;
  CacheOptions Cache;
  InputOptions Input;
  ReportOptions Report;
  std::string Output = "-";
};

} // namespace

Error AssignCommand::run(const Operands &Args) {
  Expected<StringRef> Path = Args.single("profile");
  if (!Path)
    return Path.takeError();
  Policy.ForBoard |= Input.isFromBoard();
  // A trace can take long to read, so what can be checked first is.
  Expected<std::string> Name = Policy.single(trainedPolicies());
  if (!Name)
    return Name.takeError();
  Expected<TrainingOptions> Options = Policy.training(CacheGeometry());
  if (!Options)
    return Options.takeError();

  auto File = Input.open(*Path, Cache.LineSize,
                         needsTrace(*Name, *Options) ? TraceFile::ManyPasses
                                                     : TraceFile::OnePass);
  if (!File)
    return File.takeError();
  Expected<CacheGeometry> Geometry = Cache.geometry((*File)->lineSize());
  if (!Geometry)
    return Geometry.takeError();
  Options = Policy.training(*Geometry);
  if (!Options)
    return Options.takeError();
  Expected<Trained> Result = Trainer(**File, *Options).train(*Name);
  if (!Result)
    return Result.takeError();

  SiteReport Sites(*Result->Recorded, Result->Leases);
  return writeFile(Output, [&](raw_ostream &OS) {
    if (Report.JSON)
      Sites.printJSON(OS);
    else
      Sites.printText(OS, Report.maxSites());
  });
}

const CommandInfo carl::AssignInfo = {
    "assign",
    "Assign leases from a profile or trace",
    "[options] PROFILE",
    "Assigns a lease to each site and prints what it is predicted to do, most\n"
    "misses first. The JSON is a lease file, which 'carl flags lease "
    "--leases'\n"
    "compiles into a program. '-' reads standard input.",
    "carl assign --policy carl --cache-size 32K gemm.carlprof",
    createCommand<AssignCommand>};
