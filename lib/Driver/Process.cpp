//===- Process.cpp - Running another program ------------------------------===//

#include "carl/Driver/Process.h"
#include "carl/Support/Cleanup.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/Errno.h"
#include <chrono>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <iterator>
#include <optional>
#include <spawn.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

using namespace llvm;
using namespace carl;

static std::vector<char *> pointersTo(ArrayRef<std::string> Strings) {
  std::vector<char *> Pointers;
  for (const std::string &Text : Strings)
    Pointers.push_back(const_cast<char *>(Text.c_str()));
  Pointers.push_back(nullptr);
  return Pointers;
}

static std::vector<std::string> environmentWith(ArrayRef<std::string> Added) {
  std::vector<std::string> Variables;
  for (char **Variable = environ; *Variable; ++Variable) {
    StringRef Name = StringRef(*Variable).split('=').first;
    if (none_of(Added, [&](StringRef S) { return S.split('=').first == Name; }))
      Variables.emplace_back(*Variable);
  }
  append_range(Variables, Added);
  return Variables;
}

/// The system puts the program's path, arguments and environment at the top of
/// its stack. So a longer name or one more variable would move every local
/// variable, perhaps to another line, unless they always fill whole pages.
static void padToPages(const Process &P, std::vector<std::string> &Variables) {
  constexpr size_t PageSize = 4096;
  // The stack is aligned to the size of two pointers.
  if ((P.Arguments.size() + Variables.size()) % 2)
    Variables.emplace_back("CARL_PADDING_SLOT=");
  Variables.emplace_back("CARL_PADDING=");
  size_t Bytes = P.Program.size();
  for (const std::string &Text :
       concat<const std::string>(P.Arguments, Variables))
    Bytes += Text.size() + 1 + sizeof(char *);
  Variables.back().append(PageSize - Bytes % PageSize, '.');
}

/// Returns zero or an errno value.
static int spawn(const Process &P, pid_t &Child) {
  posix_spawn_file_actions_t Actions;
  posix_spawn_file_actions_init(&Actions);
  scope_exit Destroy([&] { posix_spawn_file_actions_destroy(&Actions); });
  if (!P.Input.empty())
    posix_spawn_file_actions_addopen(&Actions, STDIN_FILENO, P.Input.c_str(),
                                     O_RDONLY, 0);
  if (P.OutputToStderr)
    posix_spawn_file_actions_adddup2(&Actions, STDERR_FILENO, STDOUT_FILENO);
  if (P.DiscardsOutput)
    posix_spawn_file_actions_addopen(&Actions, STDOUT_FILENO, "/dev/null",
                                     O_WRONLY, 0);

  std::vector<std::string> Variables = environmentWith(P.Environment);
  if (P.FixedAddresses)
    padToPages(P, Variables);
  // Address randomization is part of the personality, which the child inherits.
  // With this argument, personality() reads it and changes nothing.
  constexpr unsigned long Query = 0xffffffff;
  int Old = P.FixedAddresses ? personality(Query) : -1;
  if (Old != -1)
    personality(Old | ADDR_NO_RANDOMIZE);
  int Status =
      posix_spawn(&Child, P.Program.c_str(), &Actions, nullptr,
                  pointersTo(P.Arguments).data(), pointersTo(Variables).data());
  if (Old != -1)
    personality(Old);
  return Status;
}

Error Process::run() const {
  bool Started = false;
  return run(Started);
}

Error Process::run(bool &Started) const {
  ChildProcess Child;
  if (Error E = Child.start(*this))
    return E;
  Started = true;
  return Child.wait();
}

ChildProcess::~ChildProcess() {
  if (Id)
    kill(Id, SIGKILL);
  reap(/*Blocks=*/true);
}

Error ChildProcess::start(const Process &P) {
  // An ignored SIGCHLD, inherited, would discard the child's status.
  std::signal(SIGCHLD, SIG_DFL);
  pid_t Child;
  if (int Cause = spawn(P, Child))
    return createStringError("could not start (" + sys::StrError(Cause) + ")");
  stopOnSignal(Id = Child);
  // As in system(), Ctrl-C ends only the child, which may write its profile.
  OnInterrupt = std::signal(SIGINT, SIG_IGN);
  return Error::success();
}

bool ChildProcess::reap(bool Blocks) {
  // Orphans are reaped too, for the program may be waiting for them to go.
  while (Id) {
    int Word = 0;
    pid_t Ended =
        sys::RetryAfterSignal(-1, waitpid, -1, &Word, Blocks ? 0 : WNOHANG);
    if (!Ended)
      return false;
    if (Ended == Id)
      Status = Word;
    if (Ended == Id || Ended == -1) {
      stopOnSignal(Id = 0);
      std::signal(SIGINT, OnInterrupt);
    }
  }
  return true;
}

int ChildProcess::killer() const {
  return Status && WIFSIGNALED(*Status) ? WTERMSIG(*Status) : 0;
}

Error ChildProcess::wait() {
  reap(/*Blocks=*/true);
  if (!Status)
    return createStringError("could not be waited for");
  int Word = *Status;
  if (WIFSIGNALED(Word))
    return createStringError("was killed by signal " + Twine(WTERMSIG(Word)) +
                             " (" + strsignal(WTERMSIG(Word)) + ")");
  if (WEXITSTATUS(Word))
    return createStringError("exited with status " + Twine(WEXITSTATUS(Word)));
  return Error::success();
}

/// The numbers of this process's children, if the kernel lists them.
static std::optional<std::vector<std::string>> listChildren() {
  std::ifstream List("/proc/self/task/" + std::to_string(getpid()) +
                     "/children");
  if (!List)
    return std::nullopt;
  return std::vector<std::string>(std::istream_iterator<std::string>(List), {});
}

Orphanage::Orphanage()
    : Inherited(listChildren().value_or(std::vector<std::string>())) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
}

Orphanage::~Orphanage() { prctl(PR_SET_CHILD_SUBREAPER, 0); }

bool Orphanage::wait(uint64_t Seconds) const {
  using namespace std::chrono;
  for (auto Start = steady_clock::now();; std::this_thread::sleep_for(10ms)) {
    pid_t Ended;
    do
      Ended = waitpid(-1, nullptr, WNOHANG);
    while (Ended > 0);
    if (Ended == -1)
      return true;
    auto Children = listChildren();
    auto IsInherited = [&](const std::string &Child) {
      return is_contained(Inherited, Child);
    };
    if (Children && !Children->empty() && all_of(*Children, IsInherited))
      return true;
    if (uint64_t(duration_cast<seconds>(steady_clock::now() - Start).count()) >=
        Seconds)
      return false;
  }
}
