/*===- Names.h - Strings, without the C library -------------------*- C -*-===*/

#ifndef CARL_RUNTIME_SYSTEM_NAMES_H
#define CARL_RUNTIME_SYSTEM_NAMES_H

#include "System.h"

#include <linux/limits.h>

size_t carlLength(const char *Text);
bool carlSameBytes(const void *A, const void *B, size_t Size);
/* The number that `Size` decimal digits spell, or 0 if they spell none. */
uint32_t carlParseNumber(const char *Digits, size_t Size);

/* Each appends to a string of PATH_MAX bytes, or returns false. */
bool carlAppendBytes(char *To, const char *Text, size_t Size);
bool carlAppend(char *To, const char *Text);
/* Appends `Prefix`, and then `Value` in decimal. */
bool carlAppendNumber(char *To, const char *Prefix, uint64_t Value);
bool carlAppendHost(char *To);

#endif /* CARL_RUNTIME_SYSTEM_NAMES_H */
