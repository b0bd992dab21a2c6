//===- Check.cpp - Tracing the leased binary with Valgrind ----------------===//
//
// The recorder sees neither register saves nor library code, yet they take room
// in a real cache and advance its clock. Valgrind's tool lackey logs every
// access of a finished binary. Its log takes some 50 bytes for each, so it is
// simulated as it comes through a pipe.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Check.h"
#include "carl/Analysis/Study.h"
#include "carl/Driver/Process.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "carl/Table/Binary.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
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
      (AnyStatus && Child.killer() != SIGILL && Child.killer() != SIGINT)) {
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

Expected<RealRun> RealRun::create(const Settings &Values) {
  StringRef Target = Values.Target;
  if (!Target.empty() &&
      Triple(Target).getArch() != Triple(sys::getProcessTriple()).getArch())
    return usageError(
        "--check needs Valgrind, which cannot run a program for " + Target +
        " here; drop --check or the target");
  if (!Values.Runner.empty())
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

Error RealRun::keepInput(Settings &Values, StringRef Folder) {
  using sys::fs::file_type;
  bool Inherits = Values.ProgramInput.empty();
  sys::fs::file_status Status;
  if (Inherits ? sys::fs::status(STDIN_FILENO, Status)
               : sys::fs::status(Values.ProgramInput, Status))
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
  auto Input = readFile(Inherits ? "-" : Values.ProgramInput, MaxBytes);
  if (!Input)
    return Input.takeError();
  Values.ProgramInput = (Folder + "/input").str();
  return writeFile(Values.ProgramInput,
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

Expected<RunResult> RealRun::study(StringRef Leased, const Settings &Values,
                                   const AssignOptions &Options,
                                   const Query &Asked) const {
  Expected<std::unique_ptr<Binary>> Program = Binary::open(Leased);
  if (!Program)
    return Program.takeError();
  Expected<ProgramImage> Image = (*Program)->image(Values.Region);
  if (!Image)
    return Image.takeError();
  Image->Path = Values.OutputFile;

  // Beside the output, so that it finds the same files through $ORIGIN.
  TemporaryPath Copy(sys::path::parent_path(Leased).str() + "-checked");
  if (Error E = copyHidingDebugInfo(**Program, Copy.path()))
    return E;
  Process Run;
  Run.Program = Copy.path();
  Run.Arguments = Values.ProgramArgs;
  Run.Input = Values.ProgramInput;
  Run.DiscardsOutput = true;
  Run.FixedAddresses = true;
  if (InputOffset)
    lseek(STDIN_FILENO, *InputOffset, SEEK_SET);

  auto Log = std::make_unique<LackeyLog>(Values.OutputFile, Values.AnyStatus);
  if (Error E = Log->start(Valgrind, std::move(Run)))
    return E;
  auto File = TraceFile::open(
      std::move(Log), {findTraceFormat("lackey"), Options.Cache.LineSize,
                       std::make_shared<ProgramImage>(std::move(*Image)), ""});
  if (Error E = File ? (*File)->setUpper(Values.upper()) : File.takeError())
    return E;
  return Study(**File, Options).answer(Asked);
}
