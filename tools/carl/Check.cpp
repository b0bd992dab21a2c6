//===- Check.cpp - Tracing the leased binary with Valgrind ----------------===//
//
// The recorder sees neither register saves nor library code, yet they take room
// in a real cache and advance its clock. Valgrind's tool lackey logs every
// access of a finished binary. Its log takes some 50 bytes for each, so it is
// simulated as it comes through a pipe.
//
//===----------------------------------------------------------------------===//

#include "Check.h"
#include "Command.h"
#include "Options.h"
#include "Process.h"
#include "carl/Analysis/Trainer.h"
#include "carl/Cache/UpperLevels.h"
#include "carl/Report/JSON.h"
#include "carl/Report/Results.h"
#include "carl/Report/Sizes.h"
#include "carl/Report/TextTable.h"
#include "carl/Support/Files.h"
#include "carl/Support/TemporaryPath.h"
#include "carl/Table/Binary.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <thread>
#include <unistd.h>

using namespace llvm;
using namespace carl;

namespace {

/// The log of a run under lackey. It ends with the program's first process,
/// even if a child that outlives it still holds the pipe.
class LackeyLog final : public ByteSource {
public:
  LackeyLog(StringRef Output, bool AnyStatus)
      : ByteSource(Output), AnyStatus(AnyStatus) {}
  ~LackeyLog() override {
    for (int End : Pipe)
      if (End >= 0)
        close(End);
  }

  /// \p Run has the program and its own arguments.
  Error start(StringRef Valgrind, Process Run);

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override;
  Error checkEnding();

  bool AnyStatus;
  int Pipe[2] = {-1, -1};
  ChildProcess Child;
};

} // namespace

Error LackeyLog::start(StringRef Valgrind, Process Run) {
  if (pipe2(Pipe, O_CLOEXEC) || fcntl(Pipe[0], F_SETFL, O_NONBLOCK))
    return fileError(name(), "cannot make a pipe for --check (" +
                                 errnoAsErrorCode().message() + ")");
  // A smaller pipe is only slower.
  fcntl(Pipe[0], F_SETPIPE_SZ, 1 << 20);
  // With --log-fd the program would have one more open file than it had before.
  Run.Arguments.insert(
      Run.Arguments.begin(),
      {Valgrind.str(), "--command-line-only=yes", "--tool=lackey",
       "--trace-mem=yes", "--basic-counts=no", "--vgdb=no",
       "--child-silent-after-fork=yes",
       formatv("--log-file=/proc/{0}/fd/{1}", getpid(), Pipe[1]), Run.Program});
  Run.Program = Valgrind;
  if (Error E = Child.start(Run))
    return fileError(Valgrind, toString(std::move(E)));
  return Error::success();
}

Error LackeyLog::checkEnding() {
  Error Ending = Child.wait();
  // Valgrind raises SIGILL at an instruction that it does not know.
  if (!Ending ||
      (AnyStatus && !Child.wasKilledBy(SIGILL) && !Child.wasKilledBy(SIGINT))) {
    consumeError(std::move(Ending));
    return Error::success();
  }
  return fileError(name(), "under Valgrind the program " +
                               toString(std::move(Ending)) +
                               "; check that it can run twice, and that "
                               "Valgrind knows its instructions and libraries");
}

Expected<size_t> LackeyLog::produce(MutableArrayRef<char> Out) {
  // Lackey writes each line on its own, and waking for each would slow it down.
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
    bool HasEnded = Child.hasEnded();
    if (ssize_t Size = read(Pipe[0], Out.data(), Out.size()); Size > 0)
      return Size;
    if (!HasEnded)
      continue;
    if (Error E = checkEnding())
      return E;
    return 0;
  }
}

Expected<RealRun> RealRun::create(const RecordingOptions &Options,
                                  StringRef Target) {
  if (!Target.empty() &&
      Triple(Target).getArch() != Triple(sys::getProcessTriple()).getArch())
    return usageError(
        "--check needs Valgrind, which cannot run a program for " + Target +
        " here; drop --check or the target");
  if (!Options.Runner.empty())
    return usageError("--check runs the program under Valgrind, so it cannot "
                      "have a --runner; drop one of them");
  ErrorOr<std::string> Found = sys::findProgramByName("valgrind");
  if (!Found)
    return createStringError(
        "--check needs valgrind, which is not on the PATH; install it");
  RealRun Result;
  Result.Valgrind = *Found;
  return Result;
}

Error RealRun::keepInput(RecordingOptions &Options, StringRef Folder) {
  using sys::fs::file_type;
  bool Inherits = Options.InputPath.empty();
  sys::fs::file_status Status;
  if (Inherits ? sys::fs::status(STDIN_FILENO, Status)
               : sys::fs::status(Options.InputPath, Status))
    return Error::success();
  if (Inherits && Status.type() == file_type::regular_file)
    InputOffset = lseek(STDIN_FILENO, 0, SEEK_CUR);
  if (!is_contained({file_type::fifo_file, file_type::socket_file},
                    Status.type()))
    return Error::success();

  // A pipe that nobody writes to or closes would be waited on for ever.
  constexpr int Milliseconds = 1000;
  if (pollfd Ready = {STDIN_FILENO, POLLIN, 0};
      Inherits && poll(&Ready, 1, Milliseconds) != 1) {
    warn("standard input is a pipe with nothing in it yet, so --check cannot "
         "repeat it; if the program reads it, give --input");
    return Error::success();
  }
  constexpr uint64_t MaxBytes = uint64_t(1) << 30;
  auto Input = readFile(Inherits ? "-" : Options.InputPath, MaxBytes);
  if (!Input)
    return Input.takeError();
  Options.InputPath = (Folder + "/input").str();
  return writeFile(Options.InputPath,
                   [&](raw_ostream &OS) { OS << (*Input)->getBuffer(); });
}

/// Valgrind 3.19 gives up on the DWARF 5 that clang writes, and needs none. So
/// the copy has other names for those sections. LLVM's objcopy would remove
/// them, but it refuses some static executables.
static Error copyHidingDebugInfo(const Binary &From, StringRef To) {
  StringRef Original = From.object().getData();
  std::string Bytes = Original.str();
  for (const object::SectionRef &Section : From.object().sections()) {
    Expected<StringRef> Name = Section.getName();
    if (!Name)
      return From.damaged(Name.takeError());
    if (Name->starts_with(".debug_"))
      Bytes[Name->data() - Original.data()] = '_';
  }
  if (Error E = writeFile(To, [&](raw_ostream &OS) { OS << Bytes; }))
    return E;
  if (std::error_code Failure = sys::fs::setPermissions(To, sys::fs::owner_all))
    return fileError(To, Failure.message());
  return Error::success();
}

static Expected<TraceOptions> lackeyOptions(const Recording &First,
                                            const Binary &Leased) {
  Expected<ProgramImage> Image = Leased.image(First.Settings.Region);
  if (!Image)
    return Image.takeError();
  Image->Path = First.Output;
  TraceOptions Options;
  Options.Format = findTraceFormat("lackey");
  Options.Image = std::make_shared<ProgramImage>(std::move(*Image));
  return Options;
}

Expected<Comparison> RealRun::simulate(const Recording &First, StringRef Leased,
                                       const Hierarchy &Upper,
                                       const ComparisonOptions &Options) const {
  Expected<std::unique_ptr<Binary>> Program = Binary::open(Leased);
  if (!Program)
    return Program.takeError();
  Expected<TraceOptions> Reading = lackeyOptions(First, **Program);
  if (!Reading)
    return Reading.takeError();
  Reading->LineSize = Options.Training.Cache.LineSize;
  Expected<size_t> Processes = First.countProcesses();
  if (!Processes)
    return Processes.takeError();
  if (*Processes > 1)
    warn(First.Output + ": the profile is of " + Twine(*Processes) +
         " processes, but --check traces only the first");

  // Beside the output, so that it finds the same files through $ORIGIN.
  TemporaryPath Copy((First.Folder + "-checked").str());
  if (Error E = copyHidingDebugInfo(**Program, Copy.path()))
    return E;
  Process Run;
  Run.Program = Copy.path();
  Run.Arguments = First.Options.ProgramArgs;
  Run.Input = First.Options.InputPath;
  Run.DiscardsOutput = true;
  Run.FixedAddresses = true;
  if (InputOffset)
    lseek(STDIN_FILENO, *InputOffset, SEEK_SET);

  auto Log = std::make_unique<LackeyLog>(First.Output, First.Options.AnyStatus);
  if (Error E = Log->start(Valgrind, std::move(Run)))
    return E;
  auto File = TraceFile::open(std::move(Log), std::move(*Reading));
  if (!File)
    return File.takeError();
  if (Error E = putBehind(**File, Upper))
    return E;
  return trainAndCompare(**File, Options);
}

static double unlistedShare(const Comparison &Real) {
  return double(Real.UnlistedAccesses) /
         double(std::max<uint64_t>(Real.Reaching, 1));
}

/// Null if the prediction is for more accesses than were counted, or is not for
/// the leases that were played.
static JSON predictedMisses(const Comparison &Real, const JSON &Report) {
  auto IsAssumed = [](const JSON &Each) { return Each["source"] == "assumed"; };
  if (Real.WarmUp || Report.contains("curves") ||
      any_of(Report.value("scaled_functions", JSON::array()), IsAssumed))
    return nullptr;
  return std::llround(Report["predicted"]["misses"].get<double>());
}

JSON carl::checkToJSON(const Comparison &Real, const JSON &Report) {
  JSON Root = {{"accesses", Real.Accesses},
               {"reaching_accesses", Real.Reaching},
               {"unlisted_accesses", Real.UnlistedAccesses},
               {"unlisted_share", unlistedShare(Real)},
               {"misses", Real.Results.back().Stats.Misses},
               {"predicted_misses", predictedMisses(Real, Report)},
               {"results", resultsToJSON(Real)}};
  addSizes(Real.Sizes, Root);
  return Root;
}

void carl::printCheck(const Comparison &Real, const JSON &Report,
                      raw_ostream &OS) {
  OS << "\nThe leased binary, traced with Valgrind:\n"
     << "Accesses:  " << formatCount(Real.Accesses);
  if (!Real.Upper.empty())
    OS << ", of which " << formatCount(Real.Reaching) << " reach the cache";
  OS << "\nNo entry:  " << formatCount(Real.UnlistedAccesses) << " ("
     << formatPercent(unlistedShare(Real)) << ")\n"
     << "Misses:    " << formatCount(Real.Results.back().Stats.Misses);
  if (JSON Predicted = predictedMisses(Real, Report); !Predicted.is_null())
    OS << ", where " << formatCount(Predicted.get<uint64_t>())
       << " were predicted";
  OS << "\n\n";
  printPolicyTable(Real, OS);
}
