/*===- Output.c - Files that the runtime writes ---------------------------===*/

#include "Output.h"
#include "Process.h"
#include "carl/Format/ProfileFormat.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

/* Each appends to a string of PATH_MAX bytes, or returns false. */
static bool appendBytes(char *To, const char *Text, size_t Size) {
  size_t Used = strlen(To);
  if (Size >= PATH_MAX - Used)
    return false;
  memcpy(To + Used, Text, Size);
  To[Used + Size] = '\0';
  return true;
}

static bool append(char *To, const char *Text) {
  return appendBytes(To, Text, strlen(Text));
}

static bool appendNumber(char *To, uint64_t Value) {
  if (Value >= 10 && !appendNumber(To, Value / 10))
    return false;
  return appendBytes(To, &"0123456789"[Value % 10], 1);
}

static bool appendHost(char *To) {
  struct utsname Host;
  return append(To, uname(&Host) == 0 ? Host.nodename : "unknown");
}

bool carlInitPath(struct CarlPath *Path, const char *Variable,
                  const char *Default) {
  const char *Pattern = secure_getenv(Variable);
  if (!Pattern || !*Pattern)
    Pattern = Default;
  if (!Pattern)
    return false;
  Path->TooLong = !append(Path->Pattern, Pattern);
  if (*Pattern == '/' || !getcwd(Path->Folder, PATH_MAX) ||
      !append(Path->Folder, "/"))
    Path->Folder[0] = '\0';
  return true;
}

static bool isSpecialFile(const char *Name) {
  struct stat Status;
  return stat(Name, &Status) == 0 && !S_ISREG(Status.st_mode);
}

static bool expand(char *Name, const struct CarlPath *Path) {
  bool Fits = !Path->TooLong && append(Name, Path->Folder);
  bool NamesProcess = false;
  for (const char *Next = Path->Pattern; *Next && Fits; ++Next) {
    bool IsEscape = *Next == '%' && Next[1] && strchr("ph%", Next[1]);
    Next += IsEscape;
    if (!IsEscape || *Next == '%') {
      Fits = appendBytes(Name, Next, 1);
    } else if (*Next == 'h') {
      Fits = appendHost(Name);
    } else {
      Fits = appendNumber(Name, (uint64_t)getpid());
      NamesProcess = true;
    }
  }
  if (Fits && CarlProcess.Instance && !isSpecialFile(Name))
    Fits = append(Name, ".lib") && appendNumber(Name, CarlProcess.Instance);
  if (Fits && CarlProcess.IsForkedChild && !NamesProcess &&
      !isSpecialFile(Name))
    return append(Name, ".") && appendNumber(Name, (uint64_t)getpid());
  return Fits;
}

/* Hosts that share a folder may share process numbers too. */
static bool nameTemporary(struct CarlOutput *Output, const char *Suffix) {
  char *Name = Output->TemporaryName;
  return append(Name, Output->Name) && append(Name, ".") && appendHost(Name) &&
         append(Name, "-") && appendNumber(Name, (uint64_t)getpid()) &&
         append(Name, Suffix);
}

void carlOpenOutput(struct CarlOutput *Output, const struct CarlPath *Path,
                    unsigned Thread, const char *TemporarySuffix) {
  char *Name = Output->Name;
  Name[0] = Output->TemporaryName[0] = '\0';
  Output->File = -1;
  Output->Checksum = CARL_CHECKSUM_SEED;
  Output->Buffered = 0;
  Output->Error = ENAMETOOLONG;
  if (!expand(Name, Path))
    return;
  if (isSpecialFile(Name)) {
    /* The output of several threads would be mixed up in it. */
    Output->File = Thread ? -1 : open(Name, O_WRONLY | O_CLOEXEC);
    Output->Error = Thread ? EBUSY : Output->File < 0 ? errno : 0;
    return;
  }
  if ((Thread && !(append(Name, ".t") && appendNumber(Name, Thread))) ||
      !nameTemporary(Output, TemporarySuffix)) {
    Output->TemporaryName[0] = '\0';
    return;
  }
  unlink(Output->TemporaryName);
  int File = open(Output->TemporaryName,
                  O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  Output->Error = File < 0 || close(File) != 0 ? errno : 0;
}

/* Returns 0 or an errno value. */
static int appendBuffer(const struct CarlOutput *Output) {
  if (Output->File >= 0)
    return carlWriteAll(Output->File, Output->Buffer, Output->Buffered);
  int File =
      open(Output->TemporaryName, O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC);
  if (File < 0)
    return errno;
  int Error = carlWriteAll(File, Output->Buffer, Output->Buffered);
  return close(File) != 0 && !Error ? errno : Error;
}

void carlFlushOutput(struct CarlOutput *Output) {
  if (!Output->Error) {
    struct CarlQuiet Quiet;
    carlBeginQuiet(&Quiet);
    Output->Error = appendBuffer(Output);
    carlEndQuiet(&Quiet);
  }
  Output->Buffered = 0;
}

void carlDiscardOutput(struct CarlOutput *Output) {
  if (*Output->TemporaryName)
    unlink(Output->TemporaryName);
}

static void putByte(struct CarlOutput *Output, uint8_t Byte) {
  if (Output->Buffered == sizeof(Output->Buffer))
    carlFlushOutput(Output);
  Output->Buffer[Output->Buffered++] = Byte;
  Output->Checksum = carlChecksum(Output->Checksum, &Byte, 1);
}

void carlPutBytes(struct CarlOutput *Output, const void *Bytes, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    putByte(Output, ((const uint8_t *)Bytes)[I]);
}

void carlPutNumber(struct CarlOutput *Output, uint64_t Value) {
  enum { MaxBytes = 10 };
  if (Output->Buffered + MaxBytes > sizeof(Output->Buffer))
    carlFlushOutput(Output);
  uint8_t *Start = Output->Buffer + Output->Buffered, *End = Start;
  uint64_t Checksum = Output->Checksum;
  do {
    uint8_t Byte = (uint8_t)(Value >= 0x80 ? Value | 0x80 : Value);
    Checksum = carlChecksum(Checksum, &Byte, 1);
    *End++ = Byte;
  } while (Value >>= 7);
  Output->Buffered += (size_t)(End - Start);
  Output->Checksum = Checksum;
}

void carlPutFixed(struct CarlOutput *Output, uint64_t Value, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    putByte(Output, (uint8_t)(Value >> 8 * I));
}

bool carlCloseOutput(struct CarlOutput *Output, const char *What) {
  carlFlushOutput(Output);
  if (Output->File >= 0 && close(Output->File) != 0 && !Output->Error)
    Output->Error = errno;
  if (*Output->TemporaryName && !Output->Error &&
      rename(Output->TemporaryName, Output->Name) != 0)
    Output->Error = errno;
  if (Output->Error) {
    carlDiscardOutput(Output);
    carlWarn(Output->Name, ": cannot write the ", What, ": ",
             strerror(Output->Error), NULL);
  }
  return !Output->Error;
}
