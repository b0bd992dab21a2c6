//===- Study.cpp - Answering queries on a trace or a profile --------------===//

#include "carl/Analysis/Study.h"
#include "Live/Bursts.h"
#include "Live/Replay.h"
#include "carl/Analysis/Driver.h"
#include "carl/Support/Files.h"

using namespace llvm;
using namespace carl;

namespace {
struct Callback final : Analysis {
  explicit Callback(function_ref<Error(const Batch &)> Take)
      : Analysis(UsesAccesses), Take(Take) {}
  Error take(const Batch &Part) override { return Take(Part); }

  function_ref<Error(const Batch &)> Take;
};
} // namespace

Study::Study(TraceFile &File, AssignOptions Given)
    : File(File), Options(std::move(Given)) {
  Result.Source = File.name();
  Result.Cache = Options.Cache;
  Result.Upper = File.upper();
  Result.Memory = Options.memory();
  Result.Threads = File.threads();
  for (const auto &Each : File.programs())
    Result.Programs.emplace_back(Each->name());
}

Study::Study(TraceFile &File)
    : Study(File, {DefaultPolicy, {File.lineSize()}}) {}

Study::~Study() = default;

Expected<Catalog> Study::readBatches(TraceFile::Visitor Visit) {
  if (Kept) {
    if (Error E = Kept->play(Visit))
      return E;
    return Kept->Program;
  }
  if (File.mustBeKept())
    Kept = std::make_unique<Replay>();
  auto Keep = [&](const AccessBatch &Part) {
    if (Error E = Kept ? Kept->keep(Part) : Error::success())
      return fileError(File.name(), toString(std::move(E)));
    return Visit(Part);
  };
  Expected<Catalog> Program = File.read([&](const AccessBatch &Part) {
    return Sampler ? Sampler->take(Part, Keep) : Keep(Part);
  });
  if (Program && Sampler)
    if (Error E = Sampler->finish(File, *Program, Keep))
      return E;
  if (Program && Kept)
    Kept->Program = *Program;
  Result.Threads = File.threads();
  Result.Loss = File.loss();
  return Program;
}

Error Study::read(function_ref<Error(const Batch &)> Take) {
  if (Take)
    add<Callback>(Take);
  AnalysisDriver Driver(Result, Options.WarmUp, std::exchange(Waiting, {}));
  Expected<Catalog> Program =
      readBatches([&](const AccessBatch &Part) { return Driver.feed(Part); });
  return Program ? Driver.finish(*Program) : Program.takeError();
}

Expected<RunResult> Study::answer(const Query &Asked) && {
  if (Error E = Asked.check(Options))
    return E;
  if (Asked.SampleRate > 1) {
    constexpr uint64_t AccessesPerBlock = 64;
    bool IsAllLRU = !Result.isFiltered() &&
                    Asked.Policies.size() == size_t(Asked.has(policy::LRU));
    Sampler = std::make_unique<Bursts>(
        Asked.SampleRate,
        IsAllLRU ? 0 : AccessesPerBlock * Options.Cache.Blocks);
  }
  if (!File.hasAccesses() && !Asked.Shown.empty()) {
    if (Error E = planShownLeases(*this, Asked))
      return E;
  } else {
    if (Error E = CacheModel::checkSize(Options.Cache))
      return fileError(File.name(), toString(std::move(E)));
    for (const std::string &Name : Asked.Policies)
      if (const PolicyInfo &Policy = *findPolicy(Name); Policy.makesTable() &&
                                                        !Asked.isGiven(Name) &&
                                                        File.programs().empty())
        foresee(Policy);
#define CARL_ANALYSIS(Function)                                                \
  if (Error E = Function(*this, Asked))                                        \
    return E;
#include "carl/Analysis/Analyses.def"
    if (Error E = read())
      return E;
  }

  for (SiteCounts &Each : Result.Counts)
    Each.BySite.resize(Result.Program.Sites.size());
  if (Sampler)
    Sampler->scale(Result);
  Result.Subject = Asked.Subject;
  if (auto &Shown = Result.Shown; Shown && Asked.Given && Asked.Given->Scaled)
    Shown->Sizes = Asked.Given->Scaled->applyTo(
        Shown->Leases, Shown->Recorded->Program, Result.Sizes);
  return std::move(Result);
}
