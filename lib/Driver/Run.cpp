//===- Run.cpp - From source to a leased binary ---------------------------===//
//
// Everything is built in a temporary folder beside the output, and renamed into
// place only once every step has worked.
//
// The profiling build runs from the output's folder, so that both builds find
// the same libraries through $ORIGIN. A run that keeps no trace removes an
// older one, which would pass for the new program's.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Run.h"
#include "carl/Analysis/Study.h"
#include "carl/Driver/Builder.h"
#include "carl/Driver/Check.h"
#include "carl/Driver/Machine.h"
#include "carl/Driver/Recording.h"
#include "carl/Driver/Resolve.h"
#include "carl/Report/Results.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <cmath>

using namespace llvm;
using namespace carl;

namespace {

/// The steps, in their order.
class Pipeline {
public:
  explicit Pipeline(Settings Values) : Values(std::move(Values)) {}

  Error prepare(ArrayRef<std::string> ClangArgs);
  Error record();
  Error train();
  Error build();
  Error simulate();
  Error check();
  Error publish();

  RunResult Result;

private:
  Error claimFiles() const;
  /// The query that plays the leases of the binary, so that the figures are for
  /// what was built.
  Query queryOfTable() const;

  std::string profilePath() const { return Output + ".carlprof"; }
  std::string tracePath() const { return Output + ".carltrace"; }
  bool simulates() const {
    return Values.KeepsTrace || !Values.PageFile.empty();
  }
  /// A trace tells more than a profile, but one that was recorded only to be
  /// simulated changes the leases only if threads share the cache.
  bool trainsOnTrace() const {
    return needsTrace(*Policy, Values) || profilesTrace() ||
           (Values.upper().WriteBacks && !Policy->isPlain());
  }
  /// The recorder's own profile is not of the cache under study.
  bool profilesTrace() const {
    return !Values.upper().isRecordable() ||
           (Trace && Trace->threads().Count > 1 && !Values.upper().empty());
  }
  /// Only a trace tells the sizes that the program had.
  bool isTracing() const {
    return simulates() || trainsOnTrace() ||
           (Values.Scaled && (Values.Checks || Values.Assumed.empty()));
  }
  /// The policy that --trace shows beside the one that was built.
  StringRef rival() const {
    return Policy->isPlain() ? policy::Graded : DefaultPolicy;
  }

  Settings Values;
  const std::string &Output = Values.OutputFile;
  const PolicyInfo *Policy = nullptr;
  AssignOptions Options;
  std::unique_ptr<Builder> Build;
  std::optional<RealRun> Real;
  std::shared_ptr<const Profile> Recorded;
  std::unique_ptr<TraceFile> Trace;
  std::optional<Study> OfTrace;
  Trained Leases;
  LeaseTable Table;
};

} // namespace

/// \p First and the files of its later threads, as far as they exist.
static std::vector<std::string> threadFiles(const std::string &First) {
  std::vector<std::string> Paths;
  for (std::string Path = First; sys::fs::is_regular_file(Path);
       Path = First + ".t" + std::to_string(Paths.size()))
    Paths.push_back(Path);
  return Paths;
}

Error Pipeline::claimFiles() const {
  for (const std::string &Path : {Output, profilePath(), tracePath()})
    if (sys::fs::exists(Path) && !sys::fs::is_regular_file(Path))
      return fileError(Path, "is not a regular file; give another name to -o");
  for (const std::string &Path : {Output, Values.ReportFile, Values.PageFile})
    if (Error E = checkFolderOf(Path))
      return E;
  std::vector<std::string> Beside = threadFiles(tracePath());
  append_values(Beside, tracePath(), profilePath());
  for (StringRef Path : Beside)
    if (Error E = claimOutput(Path, "the recording of --output"))
      return E;

  StringRef Input = Values.ProgramInput;
  if (!Input.empty() &&
      (!sys::fs::exists(Input) || sys::fs::is_directory(Input)))
    return fileError(Input, "no such file; check the path after --input");
  for (StringRef Word :
       concat<const std::string>(Values.ProgramArgs, Values.Runner))
    if (Error E = Word == "-" ? Error::success() : noteInput(Word))
      return E;
  return Error::success();
}

/// Finds before the first build what would otherwise fail after the last.
Error Pipeline::prepare(ArrayRef<std::string> ClangArgs) {
  if (Values.PageFile.empty() && !std::exchange(Values.Machine, "").empty())
    warnIdle("--machine", "--explain or --html");
  if (Error E = chooseMachine(Values))
    return E;
  Expected<const PolicyInfo &> Chosen = singlePolicy(Values, trainedPolicies());
  if (Error E = Chosen ? resolve(Values).moveInto(Options) : Chosen.takeError())
    return E;
  Policy = &*Chosen;
  // The plugin knows no --machine.
  if (!Values.Machine.empty()) {
    cantFail(
        Values.set(optionNamed("cache-blocks"), utostr(Options.Cache.Blocks)));
    cantFail(Values.set(optionNamed("ways"), utostr(Options.Cache.Ways)));
  }
  for (const UpperLevel &Level : Values.UpperLevels)
    if (Error E = Level.geometry(Options.Cache.LineSize).takeError())
      return asUsageError(std::move(E));
  Job Work = Job::assigning(Values, *Policy);
  Work.excuse("assume");
  if (isTracing() || Values.Checks)
    Work.add(ForSimulating);
  if (simulates() || Values.Checks)
    Work.add(ForChance);
  if (Values.KeepsTrace)
    Work.add(rival());
  warnOfIdleOptions(Values, Work);

  if (Values.ProgramInput == "-")
    Values.ProgramInput.clear();
  auto Compile = CompileCommand::create(Values.Clang, ClangArgs);
  if (Error E = Compile ? claimFiles() : Compile.takeError())
    return E;
  Values.LineSize = Options.Cache.LineSize;
  Values.Target = Compile->target();
  Values.Clang = Compile->compiler();
  if (Values.Checks)
    if (Error E = RealRun::create(Values).moveInto(Real))
      return E;
  return Builder::create(std::move(*Compile), Values).moveInto(Build);
}

Error Pipeline::record() {
  Expected<std::string> Program = Build->buildForProfiling();
  if (!Program)
    return Program.takeError();
  if (Error E =
          Real ? Real->keepInput(Values, Build->folder()) : Error::success())
    return E;
  auto Left = Recording::run(*Program, Values, Build->folder(), isTracing());
  if (!Left)
    return Left.takeError();
  if (Real)
    Real->expect(Left->Ending);
  if (Real && Left->Processes.size() > 1)
    warn(Output + ": the profile is of " + Twine(Left->Processes.size()) +
         " processes, but --check traces only the first");
  Recorded = std::make_shared<Profile>(std::move(Left->Sum));
  if (!isTracing())
    return Error::success();

  Expected<std::string> Path = Left->findTrace(Output);
  if (!Path && (Values.KeepsTrace || trainsOnTrace()))
    return Path.takeError();
  if (!Path) {
    warn(toString(Path.takeError()) +
         (simulates() ? ". The page has only predicted figures"
                      : ". The program's sizes are not known"));
    return Error::success();
  }
  TraceOptions Reading;
  Reading.Explains = !Values.PageFile.empty();
  if (Error E = TraceFile::open(*Path, Reading, TraceFile::ManyPasses)
                    .moveInto(Trace))
    return E;
  return Trace->setUpper(Values.upper());
}

Error Pipeline::train() {
  if (Trace)
    OfTrace.emplace(*Trace, Options);
  if (!trainsOnTrace()) {
    TraceFile File(Output, Recorded);
    return Study(File, Options).train(*Policy).moveInto(Leases);
  }
  // One pass gathers every profile that is needed.
  constexpr ProfileKind AsRecorded = {1, false, /*BySet=*/false};
  if (simulates())
    OfTrace->foresee(ProfileKind());
  if (profilesTrace())
    OfTrace->foresee(AsRecorded);
  if (Error E = OfTrace->train(*Policy).moveInto(Leases))
    return E;
  return profilesTrace() ? OfTrace->profile(AsRecorded).moveInto(Recorded)
                         : Error::success();
}

Error Pipeline::build() {
  ArgumentList Assigning =
      pluginOptions(Values, Job::assigning(Values, *Policy));
  erase_if(Assigning,
           [](StringRef Each) { return Each.starts_with("report="); });
  if (Error E = (Values.Scaled ? Build->buildScaled(*Leases.Recorded, Assigning)
                               : Build->buildLeased(SiteReport(*Leases.Recorded,
                                                               Leases.Leases)))
                    .moveInto(Table))
    return E;
  return assumeSizes(Values, &Table, Output);
}

Query Pipeline::queryOfTable() const {
  Query Asked;
  Asked.Policies = {policy::LRU.str(), Policy->Name.str()};
  Asked.Given = Table;
  Asked.GivenFile = Output;
  return Asked;
}

Error Pipeline::simulate() {
  Query Asked = queryOfTable();
  Asked.Assigned = Leases;
  if (Error E = resolveMachine(Values, Options.Cache.LineSize)
                    .moveInto(Asked.Machine))
    return E;
  Asked.addReport(Values.has("policy"));
  if (!Values.PageFile.empty())
    Asked.addCharts();
  if (Values.KeepsTrace)
    Asked.add(rival());
  if (!simulates()) {
    Asked.Policies.clear();
    Asked.SplitsMisses = false;
  }
  TraceFile ProfileAlone(Output, Leases.Recorded);
  if (!Trace || (!simulates() && !Table.Scaled))
    OfTrace.emplace(ProfileAlone, Options);
  if (Error E = std::move(*OfTrace).answer(Asked).moveInto(Result))
    return E;

  ShownLeases &Shown = *Result.Shown;
  if (Values.Scaled && Shown.Sizes.empty())
    warn(Output + ": no function that ran has scaled leases; compile with "
                  "-Rpass-missed=carl to see why");
  if (simulates())
    warnOfUnknownSizes(Result.Sizes, Output);
  // This also finds a site whose function differs between the two builds.
  const Catalog &Program = Shown.Recorded->Program;
  Shown.Unplaced.emplace();
  for (size_t Site = 0; Site != Program.Sites.size(); ++Site)
    if (!Table.Sites.count(Program.siteKey(Site)))
      Shown.Unplaced->insert(Program.siteKey(Site));
  Shown.Unseen = estimateUnseenShare(*Shown.Recorded, Table);
  return Error::success();
}

/// Valgrind's trace has no sizes, so it takes those of the recorded run.
Error Pipeline::check() {
  if (!Real)
    return Error::success();
  Query Asked = queryOfTable();
  if (Table.Scaled) {
    auto Scaled = std::make_shared<ScaledFunctions>(*Table.Scaled);
    for (const FunctionSizes &Each : Result.Sizes) {
      if (Each.Varied) {
        warn(Output + ": --check cannot be done, because " + Each.Function +
             " ran with several sizes and Valgrind does not tell when each "
             "held; use --trace");
        return Error::success();
      }
      if (Each.Source == SizeSource::Trace)
        Scaled->Assumed[Each.Key] = Each.Values;
    }
    Asked.Given->Scaled = std::move(Scaled);
  }
  Expected<RunResult> Checked =
      Real->study(Build->leasedPath(), Values, Options, Asked);
  if (!Checked)
    return Checked.takeError();
  for (FunctionSizes &Played : Checked->Sizes)
    for (const FunctionSizes &Each : Result.Sizes)
      if (Each.Key == Played.Key && Each.Source == SizeSource::Trace)
        Played.Source = Each.Source;
  warnOfUnknownSizes(Checked->Sizes, Output);
  Result.Unrepeated = findUnrepeated(*Recorded, Table, *Checked);
  if (!Result.Unrepeated.empty())
    warn(Output + ": --check measured another run than was profiled, with " +
         "little or none of the work of " + join(Result.Unrepeated, ", ") +
         "; a program that chooses its code as it runs finds no AVX-512 under "
         "Valgrind");

  // The prediction must be for all the accesses, and the leases that were
  // played.
  const ShownLeases &Shown = *Result.Shown;
  if (!Checked->WarmUp && Shown.Leases.isPlain() &&
      none_of(Shown.Sizes,
              [](auto &Each) { return Each.Source == SizeSource::Assumed; }))
    Result.PredictedMisses =
        std::llround(predict(*Shown.Recorded, Shown.Leases).Total.Misses);
  Result.Checked = std::make_shared<RunResult>(std::move(*Checked));
  return Error::success();
}

Error Pipeline::publish() {
  View How(Values, sys::path::filename(Output));
  auto WriteReport = [&](raw_ostream &OS) {
    if (StringRef(Values.ReportFile).ends_with_insensitive(".json"))
      reportOn(*Result.Shown).printJSON(OS);
    else
      reportOn(*Result.Shown).printText(OS);
  };
  auto WritePage = [&](raw_ostream &OS) { printHTML(Result, How, OS); };
  auto WriteProfile = [&](raw_ostream &OS) { writeProfile(*Recorded, OS); };
  if (Error E = noteSources(Result, How))
    return E;
  Outputs Files;
  for (const auto &[Path, Write] :
       {std::pair<std::string, Outputs::Writer>(profilePath(), WriteProfile),
        {Values.ReportFile, WriteReport},
        {Values.PageFile, WritePage}})
    if (Error E = Path.empty() ? Error::success() : Files.write(Path, Write))
      return E;

  std::vector<std::string> Earlier = threadFiles(tracePath());
  for (StringRef Path : Earlier)
    Files.remove(Path);
  if (Values.KeepsTrace)
    for (StringRef Path : threadFiles(Trace->name().str()))
      Files.move(Path, tracePath() + Path.substr(Trace->name().size()).str());
  Files.move(Build->leasedPath(), Output);
  if (Error E = Files.commit())
    return E;
  if (!Earlier.empty() && !Values.KeepsTrace)
    errs() << "carl: note: removed " << tracePath()
           << ", the trace of an earlier run\n";
  // What was simulated only for the page is not printed.
  erase_if(Result.Results, [&](const PolicyResult &Row) {
    return !Values.KeepsTrace || Row.Policy == drawnBeside(Policy->Name);
  });
  return Error::success();
}

Expected<RunResult> carl::buildWithLeases(Settings Values,
                                          ArrayRef<std::string> ClangArgs) {
  Pipeline Run(std::move(Values));
  if (Error E = Run.prepare(ClangArgs))
    return E;
  for (auto Step : {&Pipeline::record, &Pipeline::train, &Pipeline::build,
                    &Pipeline::simulate, &Pipeline::check, &Pipeline::publish})
    if (Error E = (Run.*Step)())
      return E;
  return std::move(Run.Result);
}
