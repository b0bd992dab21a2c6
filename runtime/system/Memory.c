/*===- Memory.c - The functions that a compiler calls by itself -----------===*\
|*
|* To copy or clear an object, a compiler may call memcpy or memset. The runtime
|* is one object file, so these local symbols take all such calls.
|*
\*===----------------------------------------------------------------------===*/

#include "System.h"

static void *copyMemory(void *restrict To, const void *restrict From,
                        size_t Size) __asm__("memcpy");
static void *fillMemory(void *To, int Byte, size_t Size) __asm__("memset");

__attribute__((used)) static void *
copyMemory(void *restrict To, const void *restrict From, size_t Size) {
  char *Next = To;
#ifdef __x86_64__
  if (Size >= 512)
    __asm__ volatile("rep movsb"
                     : "+D"(Next), "+S"(From), "+c"(Size)
                     :
                     : "memory");
#endif
  for (size_t I = 0; I != Size; ++I)
    Next[I] = ((const char *)From)[I];
  return To;
}

__attribute__((used)) static void *fillMemory(void *To, int Byte, size_t Size) {
  char *Next = To;
#ifdef __x86_64__
  if (Size >= 512)
    __asm__ volatile("rep stosb"
                     : "+D"(Next), "+c"(Size)
                     : "a"(Byte)
                     : "memory");
#endif
  for (size_t I = 0; I != Size; ++I)
    Next[I] = (char)Byte;
  return To;
}
