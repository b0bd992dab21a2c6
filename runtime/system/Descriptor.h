/*===- Descriptor.h - Files that the program may close ------------*- C -*-===*\
|*
|* A program may close descriptors that it did not open, and then get their
|* numbers for files of its own. So the runtime keeps its descriptors at high
|* numbers, which the program is unlikely to meet, and checks before each use
|* that a number still stands for the same file. That goes for standard error
|* too.
|*
\*===----------------------------------------------------------------------===*/

#ifndef CARL_RUNTIME_SYSTEM_DESCRIPTOR_H
#define CARL_RUNTIME_SYSTEM_DESCRIPTOR_H

#include "Names.h"

#include <sys/stat.h>

/* All zero is closed. */
struct CarlDescriptor {
  bool IsOpen;
  int Number;
  dev_t Device;
  ino_t Inode;
};

/* The caller of these is quiet. Those that return an int return 0 or an errno
   value. */
int carlOpen(struct CarlDescriptor *File, const char *Name, int Flags);
/* Creates a file beside `Stem` that no other writer has, and puts its name in
   `Name`, which has PATH_MAX bytes. */
int carlCreateTemporary(struct CarlDescriptor *File, char *Name,
                        const char *Stem);
/* `Flags` is 0 or AT_SYMLINK_NOFOLLOW. */
int carlStatus(const char *Name, struct stat *Status, int Flags);
void carlRemove(const char *Name);
bool carlIsStillOpen(const struct CarlDescriptor *File);
int carlWrite(const struct CarlDescriptor *File, const void *Bytes,
              size_t Size);
int carlClose(struct CarlDescriptor *File);

/* Notes which file is standard error. Warnings go to no other. */
void carlInitWarnings(void);
/* Prints the strings, which end with a null pointer, as one warning. */
void carlWarn(const char *First, ...) __attribute__((sentinel));

#endif /* CARL_RUNTIME_SYSTEM_DESCRIPTOR_H */
