/*===- Compressor.c - zstd, if the system has it --------------------------===*/

#include "Compressor.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

/* Each chunk is a frame of its own, and a frame at worst grows a little. */
enum { ChunkSize = 4 << 20, FrameSize = ChunkSize + ChunkSize / 64, Level = 3 };

struct CarlZstd carlLoadZstd(void) {
  /* Naming dlopen would draw a warning from every static link. */
  void *(*Open)(const char *, int) =
      (void *(*)(const char *, int))dlsym(RTLD_DEFAULT, "dlopen");
  void *Library = Open ? Open("libzstd.so.1", RTLD_NOW | RTLD_LOCAL) : NULL;
  struct CarlZstd Zstd = {0};
  if (Library) {
    Zstd.IsError = (__typeof__(Zstd.IsError))dlsym(Library, "ZSTD_isError");
    Zstd.Compress = (__typeof__(Zstd.Compress))dlsym(Library, "ZSTD_compress");
  }
  return Zstd;
}

static void putChunk(const struct CarlZstd *Zstd, const void *Chunk,
                     size_t Size, void *Frame, struct CarlOutput *To) {
  if (!Zstd->Compress || !Zstd->IsError) {
    carlPutBytes(To, Chunk, Size);
    return;
  }
  size_t Result = Zstd->Compress(Frame, FrameSize, Chunk, Size, Level);
  if (Zstd->IsError(Result))
    To->Error = ENOMEM;
  else
    carlPutBytes(To, Frame, Result);
}

void carlCompress(const struct CarlZstd *Zstd, const struct CarlOutput *From,
                  struct CarlOutput *To) {
  if (From->Error)
    To->Error = From->Error;
  if (To->Error)
    return;
  int File = open(From->TemporaryName, O_RDONLY | O_CLOEXEC);
  if (File < 0) {
    To->Error = errno;
    return;
  }
  uint8_t *Chunk = carlMap(ChunkSize + FrameSize);
  if (!Chunk)
    To->Error = ENOMEM;
  while (!To->Error) {
    ssize_t Size = read(File, Chunk, ChunkSize);
    if (Size < 0) {
      To->Error = errno;
    } else if (Size) {
      putChunk(Zstd, Chunk, (size_t)Size, Chunk + ChunkSize, To);
    } else {
      putChunk(Zstd, From->Buffer, From->Buffered, Chunk + ChunkSize, To);
      break;
    }
  }
  carlUnmap(Chunk, ChunkSize + FrameSize);
  close(File);
}
