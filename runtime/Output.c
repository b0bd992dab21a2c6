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
    if (*Next != '%' || !Next[1] || !strchr("ph%", Next[1]) || *++Next == '%') {
      Fits = appendBytes(Name, Next, 1);
    } else if (*Next == 'h') {
      Fits = appendHost(Name);
    } else {
      Fits = appendNumber(Name, (uint64_t)getpid());
      NamesProcess = true;
    }
  }
  if (Fits && CarlProcess.IsForkedChild && !NamesProcess &&
      !isSpecialFile(Name))
    return append(Name, ".") && appendNumber(Name, (uint64_t)getpid());
  return Fits;
}

/* Hosts that share a folder may share process numbers too. */
static bool nameTemporary(struct CarlOutput *Output) {
  char *Name = Output->TemporaryName;
  return append(Name, Output->Name) && append(Name, ".") && appendHost(Name) &&
         append(Name, "-") && appendNumber(Name, (uint64_t)getpid()) &&
         append(Name, ".tmp");
}

void carlOpenOutput(struct CarlOutput *Output, const struct CarlPath *Path) {
  Output->Name[0] = Output->TemporaryName[0] = '\0';
  Output->File = -1;
  Output->Checksum = CARL_CHECKSUM_SEED;
  Output->Buffered = 0;
  Output->Error = ENAMETOOLONG;
  if (!expand(Output->Name, Path))
    return;
  if (isSpecialFile(Output->Name)) {
    Output->File = open(Output->Name, O_WRONLY | O_CLOEXEC);
  } else {
    if (!nameTemporary(Output))
      return;
    unlink(Output->TemporaryName);
    Output->File = open(Output->TemporaryName,
                        O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  Output->Error = Output->File < 0 ? errno : 0;
}

static void flush(struct CarlOutput *Output) {
  if (!Output->Error)
    Output->Error =
        carlWriteAll(Output->File, Output->Buffer, Output->Buffered);
  Output->Buffered = 0;
}

static void putByte(struct CarlOutput *Output, uint8_t Byte) {
  if (Output->Buffered == sizeof(Output->Buffer))
    flush(Output);
  Output->Buffer[Output->Buffered++] = Byte;
  Output->Checksum = carlChecksum(Output->Checksum, &Byte, 1);
}

void carlPutBytes(struct CarlOutput *Output, const void *Bytes, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    putByte(Output, ((const uint8_t *)Bytes)[I]);
}

void carlPutNumber(struct CarlOutput *Output, uint64_t Value) {
  for (; Value >= 0x80; Value >>= 7)
    putByte(Output, (uint8_t)(Value | 0x80));
  putByte(Output, (uint8_t)Value);
}

void carlPutFixed(struct CarlOutput *Output, uint64_t Value, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    putByte(Output, (uint8_t)(Value >> 8 * I));
}

bool carlCloseOutput(struct CarlOutput *Output, const char *What) {
  flush(Output);
  if (Output->File >= 0) {
    if (close(Output->File) != 0 && !Output->Error)
      Output->Error = errno;
    const char *Temporary = Output->TemporaryName;
    if (*Temporary && !Output->Error && rename(Temporary, Output->Name) != 0)
      Output->Error = errno;
    if (*Temporary && Output->Error)
      unlink(Temporary);
  }
  if (Output->Error)
    carlWarn(Output->Name, ": cannot write the ", What, ": ",
             strerror(Output->Error), NULL);
  return !Output->Error;
}
