/*===- Descriptor.c - Files that the program may close --------------------===*/

#include "Descriptor.h"

#include <fcntl.h>
#include <stdarg.h>
#include <sys/resource.h>
#include <unistd.h>

static struct CarlDescriptor StandardError;

static struct CarlDescriptor identify(int Number) {
  struct stat Status;
  if (CARL_SYSCALL(fstat, Number, &Status) != 0)
    return (struct CarlDescriptor){0};
  return (struct CarlDescriptor){true, Number, Status.st_dev, Status.st_ino};
}

static int moveOutOfTheWay(int Number) {
  enum { UsualLimit = 1024 };
  struct rlimit Limit;
  if (CARL_SYSCALL(prlimit64, 0, RLIMIT_NOFILE, NULL, &Limit) != 0 ||
      Limit.rlim_cur > UsualLimit)
    Limit.rlim_cur = UsualLimit;
  int High =
      (int)CARL_SYSCALL(fcntl, Number, F_DUPFD_CLOEXEC, Limit.rlim_cur * 3 / 4);
  if (High < 0)
    return Number;
  CARL_SYSCALL(close, Number);
  return High;
}

int carlOpen(struct CarlDescriptor *File, const char *Name, int Flags) {
  int Number = (int)CARL_SYSCALL(openat, AT_FDCWD, Name,
                                 Flags | O_CLOEXEC | O_NOCTTY, 0666);
  *File = Number < 0 ? (struct CarlDescriptor){0}
                     : identify(moveOutOfTheWay(Number));
  return File->IsOpen ? 0 : Number < 0 ? -Number : EBADF;
}

int carlCreateTemporary(struct CarlDescriptor *File, char *Name,
                        const char *Stem) {
  int Error = EEXIST;
  for (uint64_t Try = 0; Error == EEXIST; ++Try) {
    *Name = '\0';
    bool Fits = carlAppend(Name, Stem) &&
                carlAppendNumber(Name, ".", (uint64_t)carlProcessId()) &&
                carlAppendNumber(Name, "-", Try) && carlAppend(Name, ".tmp");
    Error =
        Fits ? carlOpen(File, Name, O_RDWR | O_CREAT | O_EXCL) : ENAMETOOLONG;
  }
  if (Error)
    *Name = '\0';
  return Error;
}

int carlStatus(const char *Name, struct stat *Status, int Flags) {
  return (int)-CARL_SYSCALL(newfstatat, AT_FDCWD, Name, Status, Flags);
}

void carlRemove(const char *Name) { CARL_SYSCALL(unlinkat, AT_FDCWD, Name); }

bool carlIsStillOpen(const struct CarlDescriptor *File) {
  if (!File->IsOpen)
    return false;
  struct CarlDescriptor Now = identify(File->Number);
  return Now.IsOpen && Now.Device == File->Device && Now.Inode == File->Inode;
}

int carlWrite(const struct CarlDescriptor *File, const void *Bytes,
              size_t Size) {
  return carlIsStillOpen(File) ? carlWriteAll(File->Number, Bytes, Size)
                               : EBADF;
}

int carlClose(struct CarlDescriptor *File) {
  int Error =
      carlIsStillOpen(File) ? (int)-CARL_SYSCALL(close, File->Number) : 0;
  File->IsOpen = false;
  return Error;
}

void carlInitWarnings(void) { StandardError = identify(STDERR_FILENO); }

void carlWarn(const char *First, ...) {
  char Line[1024] = "carl: warning: ";
  size_t Size = carlLength(Line);
  va_list Parts;
  va_start(Parts, First);
  for (const char *Part = First; Part; Part = va_arg(Parts, const char *))
    while (*Part && Size < sizeof(Line) - 1)
      Line[Size++] = *Part++;
  va_end(Parts);
  Line[Size++] = '\n';

  uint64_t Mask = carlBeginQuiet();
  carlWrite(&StandardError, Line, Size);
  carlEndQuiet(Mask);
}
