/*===- Publish.c - Giving a finished file its name ------------------------===*\
|*
|* Two writers may want one name: a program and the one that it execs, two
|* copies of the runtime, or two processes that had the same number. So a writer
|* replaces only its own earlier dump, or a file from before the run under a
|* name that the next run would choose again. Otherwise it goes on to its next
|* choice:
|*
|*   in an executable   FILE, FILE.PID.1, FILE.PID.2, ...
|*   in a library       FILE, FILE.lib1, FILE.lib2, ...
|*
\*===----------------------------------------------------------------------===*/

#include "Publish.h"
#include "../process/Family.h"
#include "../process/Process.h"

#include <fcntl.h>
#include <linux/fs.h>
#include <sys/file.h>

static bool nameChoice(char *Name, const struct CarlTarget *Target,
                       unsigned Choice, unsigned Thread) {
  *Name = '\0';
  bool Fits = carlAppend(Name, Target->Name);
  if (Choice && carlIsInLibrary()) {
    Fits &= carlAppendNumber(Name, ".lib", Choice);
  } else if (Choice) {
    if (!Target->NamesProcess)
      Fits &= carlAppendNumber(Name, ".", (uint64_t)CarlProcess.Id);
    Fits &= carlAppendNumber(Name, ".", Choice);
  }
  return Fits && (!Thread || carlAppendNumber(Name, ".t", Thread));
}

/* These return 0 or an errno value, which is EEXIST if the name is taken. */

static int replace(const char *From, const char *To) {
#ifdef SYS_renameat
  return (int)-CARL_SYSCALL(renameat, AT_FDCWD, From, AT_FDCWD, To);
#else
  return (int)-CARL_SYSCALL(renameat2, AT_FDCWD, From, AT_FDCWD, To);
#endif
}

/* File systems differ in which of these calls they have. */
static int takeUnused(const char *From, const char *To) {
  long Result =
      CARL_SYSCALL(renameat2, AT_FDCWD, From, AT_FDCWD, To, RENAME_NOREPLACE);
  if (Result && Result != -EEXIST) {
    Result = CARL_SYSCALL(linkat, AT_FDCWD, From, AT_FDCWD, To);
    if (!Result)
      carlRemove(From);
  }
  return !Result || Result == -EEXIST ? (int)-Result : replace(From, To);
}

static bool isFromEarlierRun(const struct stat *Status) {
  uint64_t Time = carlMicroseconds(Status->st_mtim);
  /* A time in the future is from another clock. */
  return !Status->st_size || Time < carlFamilyStart() || Time > carlNow();
}

static int replaceEarlierRun(const char *From, const char *To) {
  /* Of two writers that find the same old file, only one gets its lock. */
  struct CarlDescriptor Old;
  bool IsContended =
      !carlOpen(&Old, To, O_RDONLY | O_NONBLOCK) &&
      CARL_SYSCALL(flock, Old.Number, LOCK_EX | LOCK_NB) == -EWOULDBLOCK;
  struct stat Status;
  int Error = !IsContended && !carlStatus(To, &Status, AT_SYMLINK_NOFOLLOW) &&
                      isFromEarlierRun(&Status)
                  ? replace(From, To)
                  : EEXIST;
  carlClose(&Old);
  return Error;
}

static int take(const char *From, const char *To, const struct CarlClaim *Claim,
                bool IsReusedName) {
  struct stat Status;
  if (carlStatus(To, &Status, AT_SYMLINK_NOFOLLOW))
    return takeUnused(From, To);
  if (Status.st_ino == Claim->Inode &&
      carlMicroseconds(Status.st_mtim) == Claim->Time)
    return replace(From, To);
  return IsReusedName ? replaceEarlierRun(From, To) : EEXIST;
}

int carlPublish(const char *Temporary, const struct CarlTarget *Target,
                unsigned Thread, struct CarlClaim *Claim) {
  /* The kernel's own stamp lags by milliseconds, and so could precede the run.
   */
  struct timespec Times[2] = {{0, UTIME_OMIT}};
  CARL_SYSCALL(clock_gettime, CLOCK_REALTIME, &Times[1]);
  CARL_SYSCALL(utimensat, AT_FDCWD, Temporary, Times, 0);
  struct stat Status;
  int Error = carlStatus(Temporary, &Status, 0);
  if (Error)
    return Error;

  static char Name[PATH_MAX];
  for (unsigned Choice = Claim->Choice;; ++Choice) {
    if (!nameChoice(Name, Target, Choice, Thread))
      return ENAMETOOLONG;
    Error = take(Temporary, Name, Claim,
                 !Target->NamesProcess && (!Choice || carlIsInLibrary()));
    if (Error == EEXIST)
      continue;
    if (Error)
      return Error;
    if (Choice != Claim->Choice && !Target->NamesProcess)
      carlWarn(Target->Name,
               ": another recorder has just written this file, so more is in ",
               Name, "; 'carl merge' adds up profiles", NULL);
    *Claim = (struct CarlClaim){Choice, Status.st_ino,
                                carlMicroseconds(Status.st_mtim)};
    return 0;
  }
}
