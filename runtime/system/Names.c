/*===- Names.c - Strings, without the C library ---------------------------===*/

#include "Names.h"

#include <sys/utsname.h>

size_t carlLength(const char *Text) {
  size_t Size = 0;
  while (Text[Size])
    ++Size;
  return Size;
}

bool carlSameBytes(const void *A, const void *B, size_t Size) {
  for (size_t I = 0; I != Size; ++I)
    if (((const char *)A)[I] != ((const char *)B)[I])
      return false;
  return true;
}

uint32_t carlParseNumber(const char *Digits, size_t Size) {
  uint32_t Value = 0;
  for (size_t I = 0; I != Size; ++I) {
    if (Digits[I] < '0' || Digits[I] > '9' || Value >= UINT32_MAX / 10)
      return 0;
    Value = 10 * Value + (uint32_t)(Digits[I] - '0');
  }
  return Value;
}

bool carlAppendBytes(char *To, const char *Text, size_t Size) {
  size_t Used = carlLength(To);
  if (Size >= PATH_MAX - Used)
    return false;
  __builtin_memcpy(To + Used, Text, Size);
  To[Used + Size] = '\0';
  return true;
}

bool carlAppend(char *To, const char *Text) {
  return carlAppendBytes(To, Text, carlLength(Text));
}

bool carlAppendNumber(char *To, const char *Prefix, uint64_t Value) {
  char Digits[20];
  size_t First = sizeof(Digits);
  do
    Digits[--First] = (char)('0' + Value % 10);
  while (Value /= 10);
  return carlAppend(To, Prefix) &&
         carlAppendBytes(To, Digits + First, sizeof(Digits) - First);
}

bool carlAppendHost(char *To) {
  struct utsname Host;
  return carlAppend(To, CARL_SYSCALL(uname, &Host) == 0 ? Host.nodename
                                                        : "unknown");
}
