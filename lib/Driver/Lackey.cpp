//===- Lackey.cpp - Runs a binary under Valgrind --------------------------===//
//
// Valgrind's tool lackey logs every instruction and access of a finished
// binary. That takes some 50 bytes for each access, so the log is read as it
// comes through a pipe.
//
//===----------------------------------------------------------------------===//

#include "carl/Driver/Lackey.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatAdapters.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Program.h"
#include <csignal>
#include <fcntl.h>
#include <sys/resource.h>
#include <thread>
#include <unistd.h>

using namespace llvm;
using namespace carl;

namespace {

/// The log of a run under lackey. It ends with the program's first process,
/// even if a child that outlives it still holds the pipe.
class LackeyLog final : public ByteSource {
public:
  explicit LackeyLog(const LackeyRun &How) : ByteSource(How.Name), How(How) {}
  ~LackeyLog() override {
    for (int End : Pipe)
      if (End >= 0)
        close(End);
  }

  /// Gives the path of the file to run.
  Expected<std::string> prepare(const Binary &Program);
  Error start(const std::string &Path);

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override;
  Error checkEnding();

  LackeyRun How;
  std::optional<TemporaryPath> Copy;
  int Pipe[2] = {-1, -1};
  ChildProcess Child;
};

} // namespace

/// Valgrind 3.19 gives up on the DWARF 5 that clang writes, and needs none. So
/// a copy has other names for those sections. LLVM's objcopy would remove them,
/// but it refuses some static executables.
Expected<std::string> LackeyLog::prepare(const Binary &Program) {
  StringRef Original = Program.object().getData();
  std::string Bytes = Original.str();
  for (const object::SectionRef &Section : Program.object().sections()) {
    Expected<StringRef> Name = Section.getName();
    if (!Name)
      return Program.damaged(Name.takeError());
    if (Name->starts_with(".debug_"))
      Bytes[Name->data() - Original.data()] = '_';
  }
  SmallString<128> Path(Program.path());
  if (Bytes != Original) {
    sys::fs::createUniquePath("%%%%%%", Path, /*MakeAbsolute=*/false);
    Path = Copy.emplace((How.CopyPrefix + Path).str()).path();
    if (Error E = writeFile(Path, [&](raw_ostream &OS) { OS << Bytes; }))
      return E;
    if (std::error_code EC = sys::fs::setPermissions(Path, sys::fs::owner_all))
      return fileError(Path, EC.message());
  }
  // Valgrind would look for a bare name on the PATH.
  return (Path.str().contains('/') ? "" : "./") + Path.str().str();
}

Error LackeyLog::start(const std::string &Path) {
  if (pipe2(Pipe, O_CLOEXEC) || fcntl(Pipe[0], F_SETFL, O_NONBLOCK))
    return fileError(name(), "cannot make a pipe for Valgrind's log (" +
                                 errnoAsErrorCode().message() + ")");
  // A smaller pipe is only slower.
  fcntl(Pipe[0], F_SETPIPE_SZ, 1 << 20);
  // Left to itself, Valgrind gives the main thread at most 16M of stack.
  constexpr rlim_t MaxStack = rlim_t(1) << 30;
  rlimit Stack = {MaxStack, MaxStack};
  getrlimit(RLIMIT_STACK, &Stack);

  Process Run = How.Run;
  Run.Program = How.Valgrind;
  Run.FixedAddresses = true;
  Run.Arguments.insert(
      Run.Arguments.begin(),
      {How.Valgrind, "--command-line-only=yes", "--tool=lackey",
       "--trace-mem=yes", "--basic-counts=no", "--vgdb=no",
       "--child-silent-after-fork=yes", "--trace-redir=yes",
       "--trace-sched=yes", "--trace-signals=yes", "--fair-sched=try",
       // In a longer block it would delete unused loads, log instructions that
       // a branch skips, and lose the accesses before a page fault.
       "--vex-guest-max-insns=1",
       formatv("--main-stacksize={0}", std::min(Stack.rlim_cur, MaxStack)),
       // With --log-fd the program would have one more open file than it had
       // before. The length of the arguments moves its stack.
       formatv("--log-file=/proc/{0}/fd/{1}",
               fmt_align(getpid(), AlignStyle::Right, 8, '/'), Pipe[1]),
       Path});
  if (Error E = Child.start(Run))
    return fileError(How.Valgrind, toString(std::move(E)));
  return Error::success();
}

Error LackeyLog::checkEnding() {
  std::string Ending = toString(Child.wait());
  if (How.Ending ? Ending == *How.Ending && Child.killer() != SIGINT
                 : !Child.killer())
    return Error::success();
  auto Worded = [](StringRef Text) {
    return Text.empty() ? "exited with status 0" : Text;
  };
  if (How.Ending > "")
    return fileError(name(), "under Valgrind the program " + Worded(Ending) +
                                 ", but without it " + *How.Ending +
                                 "; check that it can run twice");
  return fileError(name(), "under Valgrind the program " + Worded(Ending) +
                               "; check its arguments, that it can run twice, "
                               "and that it runs under Valgrind");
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

Expected<std::string> carl::findValgrind(StringRef Purpose) {
  if (ErrorOr<std::string> Found = sys::findProgramByName("valgrind"))
    return *Found;
  return createStringError(
      Purpose + " needs valgrind, which is not on the PATH; install it");
}

Expected<std::unique_ptr<ByteSource>>
LackeyRun::start(const Binary &Program, StringRef Region,
                 TraceOptions &Options) const {
  auto Log = std::make_unique<LackeyLog>(*this);
  auto Image = std::make_shared<ProgramImage>();
  if (Error E = Program.image(Region, Name).moveInto(*Image))
    return E;
  if (Error E = Log->prepare(Program).moveInto(Image->LoadedFrom))
    return E;
  if (Error E = Log->start(Image->LoadedFrom))
    return E;
  Options.Format = findTraceFormat("lackey");
  Options.Image = std::move(Image);
  Options.Warn = warn;
  return Log;
}
