/*===- Signals.c - Dumping on the signals of CARL_DUMP_ON -----------------===*\
|*
|* The runtime's handler stands in front of the program's action for a signal:
|* it dumps, and then does what that action would have done. Instrumented code
|* takes the handler away around its calls of signal and sigaction, so that the
|* program sees and changes only its own actions.
|*
\*===----------------------------------------------------------------------===*/

#include "Signals.h"
#include "../process/Process.h"
#include "../system/Descriptor.h"
#include "Dump.h"
#include "carl/Format/RecorderABI.h"

#include <signal.h>

/* By default each of these ends the process. */
static const struct {
  char Name[8];
  int Number;
} KnownSignals[] = {{"HUP", SIGHUP},   {"INT", SIGINT},   {"QUIT", SIGQUIT},
                    {"ILL", SIGILL},   {"ABRT", SIGABRT}, {"BUS", SIGBUS},
                    {"FPE", SIGFPE},   {"USR1", SIGUSR1}, {"SEGV", SIGSEGV},
                    {"USR2", SIGUSR2}, {"PIPE", SIGPIPE}, {"ALRM", SIGALRM},
                    {"TERM", SIGTERM}, {"XCPU", SIGXCPU}};

enum { SignalLimit = 32 };

/* As the kernel has it. */
struct CarlAction {
  union {
    void (*Handler)(int);
    void (*HandlerWithInfo)(int, siginfo_t *, void *);
  };
  unsigned long Flags;
#ifndef __riscv
  void (*Restorer)(void);
#endif
  uint64_t Mask;
};

/* A bit for each signal to dump on. */
static uint32_t WantedSignals;
/* The program's own actions, which the lock guards. */
static struct CarlAction Actions[SignalLimit];

static bool changeAction(int Signal, const struct CarlAction *New,
                         struct CarlAction *Old) {
  return CARL_SYSCALL(rt_sigaction, Signal, New, Old, sizeof(uint64_t)) == 0;
}

#ifdef __x86_64__
/* Here the kernel must be told what ends a handler. Unwinders know that code by
   its bytes, provided that the byte before it is in no function. */
__asm__(".pushsection .text\n"
        "nop\n"
        "carlEndHandler: movq $15, %rax\n"
        "syscall\n"
        ".popsection");
__attribute__((visibility("hidden"))) void carlEndHandler(void);
#endif

static void dumpOnSignal(int Signal, siginfo_t *Info, void *Context) {
  carlLock();
  struct CarlAction Action = Actions[Signal];
  if (Action.Flags & SA_RESETHAND)
    Actions[Signal].Handler = SIG_DFL;
  carlUnlock();

  bool IsFatal = Action.Handler == SIG_DFL;
  carlDump(IsFatal ? CarlBeforeDeath : CarlOnRequest);
  if (IsFatal) {
    changeAction(Signal, &Action, NULL);
    CARL_SYSCALL(tgkill, carlProcessId(), CARL_SYSCALL(gettid, 0), Signal);
  } else if (Action.Flags & SA_SIGINFO) {
    Action.HandlerWithInfo(Signal, Info, Context);
  } else {
    Action.Handler(Signal);
  }
}

/* Puts the handler in front of each wanted signal's action, or takes it away.
 */
static void setHandlers(bool InFront) {
  if (!WantedSignals)
    return;
  carlLock();
  for (int Signal = 1; Signal != SignalLimit; ++Signal) {
    struct CarlAction Action;
    if (!(WantedSignals >> Signal & 1) || !changeAction(Signal, NULL, &Action))
      continue;
    bool IsInFront = Action.HandlerWithInfo == dumpOnSignal;
    if (IsInFront && !InFront)
      changeAction(Signal, &Actions[Signal], NULL);
    /* An ignored signal must stay so, also in a program that this one execs. */
    if (IsInFront || !InFront || Action.Handler == SIG_IGN)
      continue;
    Actions[Signal] = Action;
    Action.HandlerWithInfo = dumpOnSignal;
    Action.Flags = (Action.Flags | SA_SIGINFO) & ~(unsigned long)SA_RESETHAND;
#ifdef __x86_64__
    enum { HasRestorer = 0x04000000 };
    Action.Flags |= HasRestorer;
    Action.Restorer = carlEndHandler;
#endif
    changeAction(Signal, &Action, NULL);
  }
  carlUnlock();
}

void __carl_before_sigaction(void) { setHandlers(false); }
void __carl_after_sigaction(void) { setHandlers(true); }

/* Whether `Word` starts with `Name`, in any case. */
static bool startsWith(const char *Word, const char *Name) {
  while (*Name && (*Word == *Name || *Word == *Name - 'A' + 'a'))
    ++Word, ++Name;
  return !*Name;
}

/* Takes "TERM", "sigterm" or "15". Returns 0 for any other word. */
static int parseSignal(const char *Word, size_t Size) {
  if (startsWith(Word, "SIG")) {
    Word += 3;
    Size -= 3;
  }
  for (size_t I = 0; I != sizeof(KnownSignals) / sizeof(*KnownSignals); ++I) {
    const char *Name = KnownSignals[I].Name;
    if ((int)carlParseNumber(Word, Size) == KnownSignals[I].Number ||
        (carlLength(Name) == Size && startsWith(Word, Name)))
      return KnownSignals[I].Number;
  }
  return 0;
}

void carlInitSignals(void) {
  const char *List = carlVariable("CARL_DUMP_ON");
  bool HasUnknown = false;
  for (const char *Word = List; *Word;) {
    size_t Size = 0;
    while ((unsigned char)Word[Size] > ' ' && Word[Size] != ',')
      ++Size;
    if (!Size) {
      ++Word;
      continue;
    }
    int Signal = parseSignal(Word, Size);
    if (Signal)
      WantedSignals |= UINT32_C(1) << Signal;
    HasUnknown |= !Signal;
    Word += Size;
  }
  if (HasUnknown)
    carlWarn("CARL_DUMP_ON=", List,
             " names a signal that the recorder cannot dump on; use names such "
             "as TERM,INT",
             NULL);
}
