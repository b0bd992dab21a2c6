//===- Cleanup.cpp - What must not outlive Carl ---------------------------===//
//
// A signal may come, or memory run out, at any point. So cleaning up makes only
// system calls, and needs no memory.
//
//===----------------------------------------------------------------------===//

#include "carl/Support/Cleanup.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/ADT/simple_ilist.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/Signals.h"
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <dirent.h>
#include <fcntl.h>
#include <new>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;
using namespace carl;

/// Guards Live. Its holder takes no signal, and allocates nothing.
static std::atomic_flag Locked = ATOMIC_FLAG_INIT;
static simple_ilist<TemporaryPath> Live;
static std::atomic<int> RunningChild;
static bool HandlesSignals;

static void sleepAMoment() {
  timespec Millisecond = {0, 1000000};
  nanosleep(&Millisecond, nullptr);
}

Uninterrupted::Uninterrupted() {
  sigset_t All;
  sigfillset(&All);
  pthread_sigmask(SIG_SETMASK, &All, &Before);
  while (Locked.test_and_set())
    sleepAMoment();
}

Uninterrupted::~Uninterrupted() {
  Locked.clear();
  pthread_sigmask(SIG_SETMASK, &Before, nullptr);
}

/// The owner is already finishing or failing, and has no use for an error.
static void removeTree(int Parent, const char *Name) {
  if (!unlinkat(Parent, Name, 0))
    return;
  int Folder =
      openat(Parent, Name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (Folder < 0)
    return;
  // A process that is still running may add a file meanwhile.
  for (int Tries = 8; Tries && unlinkat(Parent, Name, AT_REMOVEDIR); --Tries) {
    lseek(Folder, 0, SEEK_SET);
    alignas(dirent64) char List[2048];
    for (ssize_t Size; (Size = getdents64(Folder, List, sizeof(List))) > 0;) {
      for (const char *At = List; At != List + Size;) {
        const auto *Entry = reinterpret_cast<const dirent64 *>(At);
        if (StringRef Own = Entry->d_name; Own != "." && Own != "..")
          removeTree(Folder, Entry->d_name);
        At += Entry->d_reclen;
      }
    }
  }
  close(Folder);
}

TemporaryPath::TemporaryPath(std::string Name) : Path(std::move(Name)) {
  // In the plugin, signals are the compiler's to handle.
  if (!HandlesSignals)
    sys::RemoveFileOnSignal(Path);
  Uninterrupted Guard;
  Live.push_back(*this);
}

TemporaryPath::~TemporaryPath() {
  removeTree(AT_FDCWD, Path.c_str());
  if (!HandlesSignals)
    sys::DontRemoveFileOnSignal(Path);
  Uninterrupted Guard;
  Live.remove(*this);
}

void carl::stopOnSignal(int Child) { RunningChild = Child; }

/// The child has a second to end by \p Signal.
static void cleanUp(int Signal) {
  if (int Child = RunningChild) {
    kill(Child, Signal);
    for (int Left = 1000; !waitpid(Child, nullptr, WNOHANG); sleepAMoment())
      if (!--Left && !kill(Child, SIGKILL))
        break;
  }
  for (const TemporaryPath &Each : Live)
    removeTree(AT_FDCWD, Each.path().c_str());
}

static void endBySignal(int Signal) {
  // Other threads that would make a file wait here until the process has ended.
  Uninterrupted Guard;
  cleanUp(Signal);
  std::signal(Signal, SIG_DFL);
  std::raise(Signal);
  sigset_t Own;
  sigemptyset(&Own);
  sigaddset(&Own, Signal);
  pthread_sigmask(SIG_UNBLOCK, &Own, nullptr);
  std::_Exit(128 + Signal);
}

[[noreturn]] static void endExhausted(const char *Cause) {
  Uninterrupted Guard;
  std::fprintf(stderr,
               "carl: error: %s; use a smaller cache or input, or raise the "
               "limit that 'ulimit' sets\n",
               Cause);
  cleanUp(SIGTERM);
  std::_Exit(1);
}

void carl::cleanUpHoweverItEnds() {
  HandlesSignals = true;
  // What the caller ignores, as nohup does, stays ignored.
  auto Handle = [](int Signal, void (*Handler)(int)) {
    if (std::signal(Signal, Handler) == SIG_IGN)
      std::signal(Signal, SIG_IGN);
  };
  for (int Signal : {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU})
    Handle(Signal, endBySignal);
  // The write then fails. A child would inherit SIG_IGN, but not a handler.
  Handle(SIGXFSZ, [](int) {});

  std::set_new_handler([] { endExhausted("out of memory"); });
  install_bad_alloc_error_handler(
      [](void *, const char *, bool) { endExhausted("out of memory"); });
  // LLVM reports in this way that it cannot start a thread or grow a vector.
  install_fatal_error_handler(
      [](void *, const char *Cause, bool) { endExhausted(Cause); });
}
