//===- Run.cpp - carl run -------------------------------------------------===//
//
// Everything is built in a temporary folder beside the output, and renamed into
// place only once every step has worked.
//
//===----------------------------------------------------------------------===//

#include "Assume.h"
#include "Builder.h"
#include "Check.h"
#include "Command.h"
#include "Input.h"
#include "Options.h"
#include "Recording.h"
#include "RunSummary.h"
#include "carl/Analysis/SizeLog.h"
#include "carl/Cache/UpperLevels.h"
#include "carl/Report/RunReport.h"
#include "carl/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace carl;

namespace {

class RunCommand final : public Command {
public:
  void addOptions(OptionParser &Parser) override;
  Error run(const Operands &Args) override;

private:
  Error checkFiles(ArrayRef<std::string> ClangArgs) const;
  Error runSteps();
  Expected<Trained> train(const Profile &P) const;
  Expected<LeaseTable> build(const Trained &Result) const;
  Expected<Comparison> simulate(const LeaseTable &Table) const;
  Expected<std::vector<FunctionSizes>> readSizes(const LeaseTable &Table) const;
  Expected<std::optional<Comparison>>
  check(const Recording &Recorded, const LeaseTable &Table,
        ArrayRef<FunctionSizes> Sizes) const;
  ComparisonOptions comparisonOf(const LeaseTable &Table) const;
  Error writePage(const Trained &Result, const LeaseTable &Table) const;
  Error publish(const Profile &P, const SiteReport &Sites) const;

  std::string profilePath() const { return Output + ".carlprof"; }
  std::string tracePath() const { return Output + ".carltrace"; }
  /// Only a trace tells the sizes that the program had.
  bool isTracing() const {
    return requiresTrace() || !PagePath.empty() ||
           (Values.Scaled && (Checks || Assumed.empty()));
  }
  bool requiresTrace() const { return KeepTrace || trainsOnTrace(); }
  /// The policy that --trace shows beside the one that was built.
  StringRef rival() const {
    return Policy->Table == TableKind::Curves ? "prl" : "graded";
  }
  bool trainsOnTrace() const {
    return needsTrace(*Policy, Values) || !Values.upper().isRecordable() ||
           SharesCache;
  }
  Expected<std::unique_ptr<TraceFile>> openTrace() const;

  std::string Output;
  std::string Clang;
  std::string PagePath;
  RecordingOptions Program;
  BuildSettings Settings;
  CommandSettings Values;
  AssumeOption Assumed;
  ReportOptions Report;
  bool KeepTrace = false;
  bool Checks = false;

  const PolicyInfo *Policy = nullptr;
  AssignOptions Training;
  std::unique_ptr<Builder> Build;
  std::optional<RealRun> Real;
  /// In the builder's folder, once the program has run.
  std::string Trace;
  /// Threads share the cache under study, which only the trace can show.
  bool SharesCache = false;
};

} // namespace

void RunCommand::addOptions(OptionParser &Parser) {
  Parser.add("-o, --output", "OUT", "The program to build", Output);
  Program.addTo(Parser);
  Parser.addFlag("--trace", "Also leave OUT.carltrace, and simulate it",
                 KeepTrace);
  Parser.addFlag("--check",
                 "Also trace the leased binary with Valgrind, and print\n"
                 "its true misses",
                 Checks);
  Values.addTo(Parser, Taker::Run, trainedPolicies());
  Assumed.addTo(Parser, "Report the scaled leases for these sizes (default:\n"
                        "the last that the program had)");
  Report.addTo(Parser);
  addGroupingOption(Parser, Report.By, Grouping::Line);
  Parser.add("--html", "FILE", "Also write the HTML report", PagePath);
  Parser.add("--clang", "PATH", "The compiler to use", Clang);
}

/// Finds before the first build what would otherwise fail after the last.
Error RunCommand::checkFiles(ArrayRef<std::string> ClangArgs) const {
  for (const std::string &Path : {Output, profilePath(), tracePath()})
    if (sys::fs::exists(Path) && !sys::fs::is_regular_file(Path))
      return fileError(Path, "is not a regular file; give another name to -o");
  for (const std::string &Path : {Output, Values.ReportFile, PagePath}) {
    auto IsSame = [&](StringRef Arg) { return sys::fs::equivalent(Arg, Path); };
    if (any_of(ClangArgs, IsSame) || IsSame(Program.InputPath))
      return fileError(Path, "is also an input; give the output another name");
    if (!Path.empty() &&
        !sys::fs::is_directory(sys::path::parent_path(absolutePath(Path))))
      return fileError(Path, "its folder does not exist; create it first");
  }
  return Program.check();
}

Error RunCommand::run(const Operands &Args) {
  if (Output.empty())
    return usageError("no output given; add -o OUT");
  if (Args.Words.empty() || Args.FirstAfterDashes)
    return usageError("give the sources and clang's options after '--'");
  Expected<const PolicyInfo &> Chosen = Values.singlePolicy(trainedPolicies());
  if (!Chosen)
    return Chosen.takeError();
  Policy = &*Chosen;
  if (Error E = Values.resolve().moveInto(Training))
    return E;
  for (const UpperLevel &Level : Values.UpperLevels)
    if (Error E = Level.geometry(Training.Cache.LineSize).takeError())
      return asUsageError(std::move(E));
  Job Work = Job::assigning(Values, *Policy);
  if (isTracing() || Checks)
    Work.add(ForSimulating);
  if (KeepTrace)
    Work.add(rival());
  Values.warnOfIdleOptions(Work);
  Report.warnOfIdleOptions();
  Settings.Region = Values.Region;
  if (Values.upper().isRecordable())
    Settings.Upper = Values.upper();
  Settings.LineSize = Training.Cache.LineSize;
  auto Compile = CompileCommand::create(Clang, Args.Words);
  if (!Compile)
    return Compile.takeError();
  Settings.Target = Compile->target();
  Settings.IsFlang = Compile->usesFlang();
  if (Error E = checkFiles(Compile->possibleInputs()))
    return E;
  if (Checks)
    if (Error E = RealRun::create(Program, Settings.Target).moveInto(Real))
      return E;
  if (Error E = Builder::create(std::move(*Compile), Settings, Output)
                    .moveInto(Build))
    return E;
  return runSteps();
}

Error RunCommand::runSteps() {
  Expected<std::string> Instrumented = Build->buildForProfiling();
  if (!Instrumented)
    return Instrumented.takeError();
  if (Real)
    if (Error E = Real->keepInput(Program, Build->folder()))
      return E;
  Recording Recorded = {Program,         Settings,    Output,
                        Build->folder(), isTracing(), Report.JSON};
  Expected<Profile> P = Recorded.record(*Instrumented);
  if (!P)
    return P.takeError();
  if (isTracing()) {
    if (Error E = Recorded.findTrace().moveInto(Trace)) {
      if (requiresTrace())
        return E;
      warn(toString(std::move(E)) +
           (PagePath.empty() ? ". The program's sizes are not known"
                             : ". The page has only predicted figures"));
    }
  }
  if (!Trace.empty() && !Values.upper().empty()) {
    auto File = openTrace();
    if (!File)
      return File.takeError();
    SharesCache = (*File)->threads().Count > 1;
  }
  Expected<Trained> Result = train(*P);
  if (!Result)
    return Result.takeError();
  Expected<LeaseTable> Table = build(*Result);
  if (!Table)
    return Table.takeError();
  if (Error E = Assumed.bind(*Table, Output))
    return E;
  Expected<std::vector<FunctionSizes>> Sizes = readSizes(*Table);
  if (!Sizes)
    return Sizes.takeError();
  Assignment Shown = Result->Leases;
  std::vector<FunctionSizes> ShownSizes;
  if (Table->Scaled)
    ShownSizes =
        Table->Scaled->applyTo(Shown, Result->Recorded->Program, *Sizes);
  if (Values.Scaled && ShownSizes.empty())
    warn(Output + ": no function that ran has scaled leases; compile with "
                  "-Rpass-missed=carl to see why");
  SiteReport Sites(*Result->Recorded, Shown);
  Sites.setSizes(std::move(ShownSizes));

  // This also finds a site whose function differs between the two builds.
  DenseSet<uint64_t> Unplaced;
  for (size_t Index = 0; Index != P->Sites.size(); ++Index)
    if (uint64_t Key = P->Program.siteKey(Index); !Table->Sites.count(Key))
      Unplaced.insert(Key);
  Sites.markUnplaced(Unplaced);

  RunSummary Summary = {Sites};
  Summary.Unseen = estimateUnseenShare(*Result->Recorded, *Table);
  if (KeepTrace)
    if (Error E = simulate(*Table).moveInto(Summary.Simulated))
      return E;
  if (Error E = check(Recorded, *Table, *Sizes).moveInto(Summary.Checked))
    return E;
  if (const auto &Any = Summary.Checked ? Summary.Checked : Summary.Simulated)
    warnOfUnknownSizes(Any->Sizes, Output);
  if (!PagePath.empty())
    if (Error E = writePage(*Result, *Table))
      return E;
  // The profile that is left must be behind the levels that were asked for.
  if (P->Upper != Values.upper() || SharesCache) {
    auto File = openTrace();
    if (!File)
      return File.takeError();
    if (Error E = (*File)->profile().moveInto(*P))
      return E;
  }
  if (Error E = publish(*P, Sites))
    return E;
  Summary.print(Report);
  return Error::success();
}

Expected<std::unique_ptr<TraceFile>> RunCommand::openTrace() const {
  auto File = TraceFile::open(Trace, {}, TraceFile::ManyPasses);
  if (File)
    if (Error E = putBehind(**File, Values.upper()))
      return E;
  return File;
}

/// A trace tells more than a profile, but one that was recorded only for
/// --trace or --html changes the leases only if threads share the cache.
Expected<Trained> RunCommand::train(const Profile &P) const {
  if (trainsOnTrace()) {
    auto File = openTrace();
    if (!File)
      return File.takeError();
    return Trainer(**File, Training).train(*Policy);
  }
  AssignOptions Options = Training;
  Options.Policy = Policy->Name;
  Expected<Assignment> Leases = assignLeases(P, Options);
  if (!Leases)
    return fileError(Output, toString(Leases.takeError()));
  return Trained{std::make_shared<Profile>(P), std::move(*Leases)};
}

Expected<LeaseTable> RunCommand::build(const Trained &Result) const {
  if (!Values.Scaled)
    return Build->buildLeased(SiteReport(*Result.Recorded, Result.Leases));
  ArgumentList Options = Values.pluginOptions(Job::assigning(Values, *Policy));
  erase_if(Options, [](StringRef Each) { return Each.starts_with("report="); });
  return Build->buildScaled(*Result.Recorded, std::move(Options));
}

Expected<std::vector<FunctionSizes>>
RunCommand::readSizes(const LeaseTable &Table) const {
  if (!Table.Scaled || Trace.empty())
    return std::vector<FunctionSizes>();
  auto File = TraceFile::open(Trace, {}, TraceFile::OnePass);
  if (!File)
    return File.takeError();
  return SizeLog::read(**File, *Table.Scaled);
}

/// Valgrind's trace has no sizes, so it takes those of the recorded run.
Expected<std::optional<Comparison>>
RunCommand::check(const Recording &Recorded, const LeaseTable &Table,
                  ArrayRef<FunctionSizes> Sizes) const {
  if (!Real)
    return std::nullopt;
  // OPT would need the whole trace at once.
  ComparisonOptions Options = comparisonOf(Table);
  Options.Policies = {"lru", Policy->Name.str()};
  if (Table.Scaled) {
    auto Scaled = std::make_shared<ScaledFunctions>(*Table.Scaled);
    for (const FunctionSizes &Each : Sizes) {
      if (Each.Varied) {
        warn(Output + ": --check cannot be done, because " + Each.Function +
             " ran with several sizes and Valgrind does not tell when each "
             "held; use --trace");
        return std::nullopt;
      }
      if (Each.Source == SizeSource::Trace)
        Scaled->Assumed[Each.Key] = Each.Values;
    }
    Options.Given->Scaled = std::move(Scaled);
  }
  Expected<Comparison> Result =
      Real->simulate(Recorded, Build->leasedPath(), Values.upper(), Options);
  if (Result)
    for (FunctionSizes &Played : Result->Sizes)
      for (const FunctionSizes &Each : Sizes)
        if (Each.Key == Played.Key && Each.Source == SizeSource::Trace)
          Played.Source = Each.Source;
  return Result;
}

/// Takes the leases from the binary, so that the figures are for what was
/// built.
ComparisonOptions RunCommand::comparisonOf(const LeaseTable &Table) const {
  ComparisonOptions Options;
  Options.Policies = {"lru", Policy->Name.str(), "opt"};
  Options.Training = Training;
  Options.Given = Table;
  Options.GivenFile = Output;
  return Options;
}

Expected<Comparison> RunCommand::simulate(const LeaseTable &Table) const {
  auto File = openTrace();
  if (!File)
    return File.takeError();
  ComparisonOptions Options = comparisonOf(Table);
  Options.Policies.push_back(rival().str());
  Options.GivenFor = Policy->Name;
  Options.FindsConflicts = true;
  return trainAndCompare(**File, Options);
}

Error RunCommand::writePage(const Trained &Result,
                            const LeaseTable &Table) const {
  std::unique_ptr<TraceFile> File;
  if (!Trace.empty())
    if (Error E = openTrace().moveInto(File))
      return E;
  Expected<RunReport> Page = buildRunReport(File.get(), comparisonOf(Table),
                                            Result, ReportDepth::Charts);
  if (!Page)
    return Page.takeError();
  Page->By = Report.By;
  Page->Title = sys::path::filename(Output);
  return writeFile(PagePath, [&](raw_ostream &OS) { printHTML(*Page, OS); });
}

Error RunCommand::publish(const Profile &P, const SiteReport &Sites) const {
  std::string Merged = (Build->folder() + "/merged").str();
  if (Error E =
          writeFile(Merged, [&](raw_ostream &OS) { writeProfile(P, OS); }))
    return E;
  auto WriteReport = [&](raw_ostream &OS) {
    if (StringRef(Values.ReportFile).ends_with_insensitive(".json"))
      Sites.printJSON(OS);
    else
      Sites.printText(OS);
  };
  if (!Values.ReportFile.empty())
    if (Error E = writeFile(Values.ReportFile, WriteReport))
      return E;

  SmallVector<std::pair<std::string, std::string>, 3> Moves = {
      {Build->leasedPath(), Output}, {Merged, profilePath()}};
  std::string Suffix;
  for (unsigned Thread = 1; KeepTrace && sys::fs::exists(Trace + Suffix);
       Suffix = ".t" + std::to_string(Thread++))
    Moves.emplace_back(Trace + Suffix, tracePath() + Suffix);
  for (const auto &[From, To] : Moves)
    if (std::error_code Failure = sys::fs::rename(From, To))
      return fileError(To, Failure.message() + "; give another path to -o");
  return Error::success();
}

const CommandInfo carl::RunInfo = {
    "run",
    "Build, profile and lease a program, and report on it",
    "[options] -o OUT -- CLANG-ARGS",
    "Builds the program for profiling, runs it once, assigns leases and "
    "builds\n"
    "it again with a lease table. Leaves OUT and OUT.carlprof, and prints the\n"
    "report. With --json the program's own output goes to standard error.",
    "carl run --region 'kernel_*' --cache-size 8K -o gemm -- -O2 gemm.c",
    createCommand<RunCommand>};
