//===- CacheGeometry.cpp - The shape of a cache ---------------------------===//

#include "carl/Support/CacheGeometry.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;
using namespace carl;

static constexpr StringLiteral Suffixes = "KMGT";

Expected<uint64_t> carl::parseSize(StringRef Text) {
  StringRef Rest = Text.trim();
  uint64_t Value = 0;
  bool Invalid = Rest.consumeInteger(10, Value);
  StringRef Decimals;
  if (Rest.consume_front(".")) {
    Decimals = Rest.take_while(isDigit);
    Invalid |= Decimals.empty();
  }
  Rest = Rest.drop_front(Decimals.size()).ltrim();
  unsigned Shift = 0;
  size_t Suffix =
      Rest.empty() ? StringRef::npos : Suffixes.find_insensitive(Rest.front());
  if (Suffix != StringRef::npos) {
    Shift = 10 * (Suffix + 1);
    Rest = Rest.drop_front();
  }
  // From the last digit on, each step is exact if the whole fraction is.
  uint64_t Fraction = 0;
  for (char Digit : reverse(Decimals)) {
    Fraction += uint64_t(Digit - '0') << Shift;
    Invalid |= Fraction % 10 != 0;
    Fraction /= 10;
  }
  if (Invalid || !(Rest.empty() || Rest.equals_insensitive("b") ||
                   (Shift && Rest.equals_insensitive("ib"))))
    return createStringError("'" + Text +
                             "' is not a size; give a whole number of bytes, "
                             "as in 4096, 8K or 1.25M");
  if (Value > UINT64_MAX >> Shift)
    return createStringError("the size '" + Text +
                             "' does not fit in 64 bits; give a smaller one");
  return (Value << Shift) + Fraction;
}

std::string carl::formatSize(uint64_t Bytes) {
  std::string Suffix;
  for (char Next : Suffixes) {
    if (!Bytes || Bytes % 1024)
      break;
    Bytes /= 1024;
    Suffix = Next;
  }
  return std::to_string(Bytes) + Suffix;
}

Expected<CacheGeometry> CacheGeometry::create(StringRef Size, uint64_t Blocks,
                                              uint64_t LineSize,
                                              uint64_t Ways) {
  if (!isPowerOf2_64(LineSize) || LineSize > MaxLineSize)
    return createStringError("invalid line size " + Twine(LineSize) +
                             "; give a power of two from 1 to " +
                             Twine(MaxLineSize));
  if (!Size.empty()) {
    Expected<uint64_t> Bytes = parseSize(Size);
    if (!Bytes)
      return Bytes.takeError();
    if (*Bytes % LineSize)
      return createStringError("the cache size " + Size +
                               " is not a whole number of lines; give a "
                               "multiple of " +
                               Twine(LineSize) + " bytes");
    Blocks = *Bytes / LineSize;
  }
  if (!Blocks || Blocks > MaxBlocks)
    return createStringError("invalid cache size of " + Twine(Blocks) +
                             " blocks; give from 1 to " + Twine(MaxBlocks));
  if (Ways && Blocks % Ways)
    return createStringError(Twine(Ways) + " ways do not divide " +
                             Twine(Blocks) +
                             " blocks; give a divisor, or 0 for a fully "
                             "associative cache");
  return CacheGeometry{uint32_t(LineSize), Blocks, uint32_t(Ways)};
}

std::string CacheGeometry::str() const {
  std::string Mapping = sets() == 1 ? "fully associative"
                        : Ways == 1 ? "direct mapped"
                                    : std::to_string(Ways) + " ways";
  return (formatSize(bytes()) + ", " + Twine(Blocks) +
          (Blocks == 1 ? " block of " : " blocks of ") + Twine(LineSize) +
          (LineSize == 1 ? " byte, " : " bytes, ") + Mapping)
      .str();
}
