/*===- Output.c - The file that is being written --------------------------===*/

#include "Output.h"
#include "../system/Compressor.h"
#include "../system/Numbers.h"
#include "Publish.h"
#include "carl/Format/ProfileFormat.h"

static struct {
  struct CarlTarget *Target;
  struct CarlDescriptor File;
  int Error;
  uint64_t Checksum;
  uint8_t *Chunk; /* With room for a frame after it; null unless compressing. */
  size_t Buffered;
  char Temporary[PATH_MAX]; /* Empty for a stream. */
  uint8_t Plain[1 << 16];
} Output;

void carlOpenOutput(struct CarlTarget *Target, uint64_t Checksum,
                    bool Compresses) {
  Output.Target = Target;
  Output.File = Target->Stream;
  Output.Checksum = Checksum;
  Output.Chunk = Compresses ? carlMap(CarlMaxChunk + CarlMaxFrame) : NULL;
  Output.Buffered = 0;
  *Output.Temporary = '\0';
  Output.Error =
      Target->IsStream
          ? 0
          : carlCreateTemporary(&Output.File, Output.Temporary, Target->Name);
}

void carlFailOutput(int Error) {
  if (!Output.Error)
    Output.Error = Error;
}

static void flushOutput(void) {
  size_t Size = Output.Buffered;
  Output.Buffered = 0;
  if (Output.Error || !Size)
    return;
  if (!Output.Chunk) {
    Output.Error = carlWrite(&Output.File, Output.Plain, Size);
    return;
  }
  uint8_t *Frame = Output.Chunk + CarlMaxChunk;
  Output.Error =
      carlWrite(&Output.File, Frame, carlCompress(Frame, Output.Chunk, Size));
}

void carlPutBytes(const void *Bytes, size_t Size) {
  uint8_t *Buffer = Output.Chunk ? Output.Chunk : Output.Plain;
  size_t Capacity = Output.Chunk ? CarlMaxChunk : sizeof(Output.Plain);
  Output.Checksum = carlChecksum(Output.Checksum, Bytes, Size);
  for (const uint8_t *Next = Bytes; Size;) {
    if (Output.Buffered == Capacity)
      flushOutput();
    size_t Room = Capacity - Output.Buffered, Taken = Size < Room ? Size : Room;
    __builtin_memcpy(Buffer + Output.Buffered, Next, Taken);
    Output.Buffered += Taken;
    Next += Taken;
    Size -= Taken;
  }
}

void carlPutNumber(uint64_t Value) {
  uint8_t Bytes[CarlMaxNumberSize];
  carlPutBytes(Bytes, carlEncodeNumber(Bytes, Value));
}

void carlPutFixed(uint64_t Value, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    carlPutBytes(&(uint8_t){(uint8_t)(Value >> 8 * I)}, 1);
}

void carlPutChecksum(void) { carlPutFixed(Output.Checksum, sizeof(uint64_t)); }

int carlCloseOutput(unsigned Thread, struct CarlClaim *Claim) {
  flushOutput();
  carlUnmap(Output.Chunk, CarlMaxChunk + CarlMaxFrame);
  carlFailOutput(carlClose(&Output.File));
  if (!*Output.Temporary)
    return Output.Error;
  if (!Output.Error)
    Output.Error = carlPublish(Output.Temporary, Output.Target, Thread, Claim);
  if (Output.Error)
    carlRemove(Output.Temporary);
  return Output.Error;
}

static const char *describeError(int Error) {
  static const struct {
    int Error;
    char Text[36];
  } Texts[] = {{EBADF, "the program closed it"},
               {EBUSY, "another thread or process has it"},
               {EACCES, "Permission denied"},
               {EDQUOT, "Disk quota exceeded"},
               {EFBIG, "File too large"},
               {EIO, "Input/output error"},
               {EISDIR, "Is a directory"},
               {EMFILE, "Too many open files"},
               {ENAMETOOLONG, "File name too long"},
               {ENOENT, "No such file or directory"},
               {ENOMEM, "Cannot allocate memory"},
               {ENOSPC, "No space left on device"},
               {ENOTDIR, "Not a directory"},
               {EPERM, "Operation not permitted"},
               {EPIPE, "Broken pipe"},
               {EROFS, "Read-only file system"}};
  for (size_t I = 0; I != sizeof(Texts) / sizeof(*Texts); ++I)
    if (Texts[I].Error == Error)
      return Texts[I].Text;
  static char Other[PATH_MAX];
  *Other = '\0';
  carlAppendNumber(Other, "errno ", (uint64_t)Error);
  return Other;
}

void carlWarnUnwritten(const struct CarlTarget *Target, const char *What,
                       int Error) {
  carlWarn(Target->Name, ": cannot write the ", What, ": ",
           describeError(Error), NULL);
}
