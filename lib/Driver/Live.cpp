//===- Live.cpp - Running a program to analyse it at once -----------------===//

#include "carl/Driver/Live.h"
#include "carl/Analysis/Study.h"
#include "carl/Driver/Builder.h"
#include "carl/Driver/Machine.h"
#include "carl/Driver/Recording.h"
#include "carl/Driver/Resolve.h"
#include "carl/Driver/Run.h"
#include "carl/Support/Files.h"
#include "carl/Trace/LiveRun.h"
#include "llvm/Support/FormatVariadic.h"
#include <chrono>
#include <csignal>

using namespace llvm;
using namespace carl;

static volatile std::sig_atomic_t IsInterrupted;

namespace {
class LiveProgram final : public LiveRun {
public:
  LiveProgram(StringRef Name, Process Program, uint64_t Wait)
      : LiveRun(Name), Program(std::move(Program)), Wait(Wait) {}

private:
  using Clock = std::chrono::steady_clock;

  Error launch(StringRef Variable) override {
    Program.Environment.push_back(Variable.str());
    Program.FixedAddresses = true;
    // Child ignores Ctrl-C while the program runs, and then puts this back.
    // Were it set only then, a Ctrl-C in between would lose the result.
    OnInterrupt = std::signal(SIGINT, [](int) { IsInterrupted = true; });
    if (OnInterrupt == SIG_IGN)
      std::signal(SIGINT, SIG_IGN);
    if (Error E = Child.start(Program))
      return fileError(name(), toString(std::move(E)) + "; check its path");
    return Error::success();
  }

  bool hasEnded() override {
    if (!Child.hasEnded())
      return false;
    if (EndedAt == Clock::time_point()) {
      EndedAt = Clock::now();
      if (Child.killer())
        noteLoss("the program " + failure());
    }
    if (!haveOrphansEnded())
      return false;
    std::signal(SIGINT, OnInterrupt);
    return true;
  }

  /// Also true when they are no longer waited for.
  bool haveOrphansEnded() {
    if (Orphans.wait(/*Seconds=*/0))
      return true;
    if (IsInterrupted) {
      noteLoss("Ctrl-C came while a process that the program started was still "
               "running");
      return true;
    }
    if (std::chrono::duration<double>(Clock::now() - EndedAt).count() <
        double(Wait))
      return false;
    noteLoss(formatv("a process that the program started was still running "
                     "after {0} seconds; give a longer --wait",
                     Wait));
    return true;
  }

  std::string failure() override { return toString(Child.wait()); }

  Process Program;
  uint64_t Wait;
  Orphanage Orphans;
  ChildProcess Child;
  Clock::time_point EndedAt;
  void (*OnInterrupt)(int) = nullptr;
};
} // namespace

Expected<std::unique_ptr<TraceFile>>
carl::runLive(Process Program, StringRef Name, const Settings &Values,
              TraceOptions Options, bool ManyPasses) {
  if (Values.SampleRate < 1 || Values.SampleRate > 1 << 20)
    return usageError("--sample: give a number from 1 to 1048576");
  if (Values.SampleRate > 1 && Values.WarmUp)
    return usageError("--sample warms the caches itself; drop --warm-up");
  Program.OutputToStderr = Values.AsJSON || Values.OutputFile == "-";
  auto Run =
      std::make_unique<LiveProgram>(Name, std::move(Program), Values.Wait);
  // Only leases have a use for marks, which slow some programs down.
  bool WantsMarks =
      ManyPasses || !Values.LeaseFile.empty() || !Values.BinaryFile.empty();
  if (Error E =
          Run->start(!Values.UpperLevels.empty(), WantsMarks, Options.Explains))
    return E;
  auto File = TraceFile::open(std::move(Run), std::move(Options),
                              TraceFile::Passes(ManyPasses));
  if (Error E = File ? (*File)->setUpper(Values.upper()) : File.takeError())
    return E;
  return File;
}

Expected<RunResult> carl::buildAndExplain(Settings Values,
                                          ArrayRef<std::string> ClangArgs) {
  if (Values.KeepsTrace || Values.Checks || !Values.PageFile.empty())
    return usageError("--explain keeps no trace and builds no leases; drop "
                      "--trace, --html and --check");
  if (Error E = chooseMachine(Values))
    return E;
  AssignOptions Options;
  if (Error E = resolve(Values).moveInto(Options))
    return E;
  Job Work = Job::recording();
  Work.add(ForCaches);
  Work.add(ForSimulating);
  warnOfIdleOptions(Values, Work);
  auto Compile = CompileCommand::create(Values.Clang, ClangArgs);
  if (!Compile)
    return Compile.takeError();
  if (Values.ProgramInput == "-")
    Values.ProgramInput.clear();
  Values.LineSize = Options.Cache.LineSize;
  Values.Target = Compile->target();
  Values.Clang = Compile->compiler();
  if (Values.OutputFile.empty())
    Values.OutputFile = "program";

  std::unique_ptr<Builder> Build;
  if (Error E = Builder::create(std::move(*Compile), Values).moveInto(Build))
    return E;
  Expected<std::string> Program = Build->buildForProfiling();
  auto Run = Program ? describeRun(*Program, Values) : Program.takeError();
  TraceOptions Reading;
  Reading.Warn = warn;
  Reading.Explains = true;
  auto File = Run ? runLive(std::move(*Run), Values.OutputFile, Values, Reading,
                            /*ManyPasses=*/false)
                  : Run.takeError();
  if (!File)
    return File.takeError();
  Query Asked;
  Asked.Explains = true;
  Asked.SampleRate = Values.SampleRate;
  if (Error E = resolveMachine(Values, Options.Cache.LineSize)
                    .moveInto(Asked.Machine))
    return E;
  return Study(**File, Options).answer(Asked);
}
