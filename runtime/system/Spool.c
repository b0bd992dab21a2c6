/*===- Spool.c - Bytes kept on disk until the run ends --------------------===*/

#include "Spool.h"

static int addPart(struct CarlSpool *Spool, const char *Stem) {
  if (Spool->NumParts == CarlMaxSpoolParts)
    return EBADF;
  int Error = carlCreateTemporary(&Spool->File, Spool->Name, Stem);
  if (Error)
    return Error;
  carlRemove(Spool->Name);
  void *Page = carlMapShared(1, Spool->File.Number);
  /* If mmap failed, the part is lost should the program close its file. */
  Spool->Parts[Spool->NumParts++] = (struct CarlSpoolPart){Page, 0};
  return 0;
}

int carlWriteSpool(struct CarlSpool *Spool, const char *Stem, const void *Bytes,
                   size_t Size) {
  int Error = carlIsStillOpen(&Spool->File) ? 0 : addPart(Spool, Stem);
  if (Error)
    return Error;
  Spool->Parts[Spool->NumParts - 1].Size += Size;
  return carlWriteAll(Spool->File.Number, Bytes, Size);
}

static int readOpenPart(int File, size_t Size,
                        void (*Visit)(const void *, size_t)) {
  static uint8_t Bytes[1 << 16];
  for (size_t Done = 0; Done < Size;) {
    long Read = CARL_SYSCALL(pread64, File, Bytes, sizeof(Bytes), Done);
    if (Read <= 0)
      return Read ? (int)-Read : EIO;
    Visit(Bytes, (size_t)Read);
    Done += (size_t)Read;
  }
  return 0;
}

static int readClosedPart(struct CarlSpoolPart *Part,
                          void (*Visit)(const void *, size_t)) {
  if (!Part->Page)
    return EBADF;
  void *Whole = carlRemap(Part->Page, 1, Part->Size);
  if (!Whole)
    return ENOMEM;
  Visit(Whole, Part->Size);
  carlRemap(Whole, Part->Size, 1);
  Part->Page = Whole;
  return 0;
}

int carlReadSpool(struct CarlSpool *Spool,
                  void (*Visit)(const void *Bytes, size_t Size)) {
  int Error = 0;
  for (size_t I = 0; I != Spool->NumParts && !Error; ++I)
    Error = I + 1 == Spool->NumParts && carlIsStillOpen(&Spool->File)
                ? readOpenPart(Spool->File.Number, Spool->Parts[I].Size, Visit)
                : readClosedPart(&Spool->Parts[I], Visit);
  return Error;
}

void carlFreeSpool(struct CarlSpool *Spool) {
  carlClose(&Spool->File);
  while (Spool->NumParts)
    carlUnmap(Spool->Parts[--Spool->NumParts].Page, 1);
}
