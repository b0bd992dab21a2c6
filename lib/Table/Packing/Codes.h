//===- Codes.h - What packing and unpacking agree on ------------*- C++ -*-===//

#ifndef CARL_LIB_TABLE_CODES_H
#define CARL_LIB_TABLE_CODES_H

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace carl {

/// A name's bytes have six bits each, an index into this. The last index
/// announces any other byte, in eight bits.
constexpr llvm::StringLiteral NameAlphabet =
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
constexpr unsigned LetterBits = 6;

/// A function's name ends with a colon and a hash, which is packed as 64 bits.
inline std::string hashSuffix(uint64_t Hash) {
  return ":" + llvm::utohexstr(Hash, /*LowerCase=*/true, /*Width=*/16);
}

/// The same as Catalog::siteKey.
inline uint64_t keyOfSite(llvm::StringRef Function, uint64_t Ordinal) {
  return llvm::xxh3_64bits((Function + ":" + llvm::Twine(Ordinal)).str());
}

/// Numbers the steps 0, -1, 1, -2, ... from 0.
inline uint64_t codeOfStep(uint64_t From, uint64_t To) {
  return To < From ? (From - To) * 2 - 1 : (To - From) * 2;
}

inline uint64_t takeStep(uint64_t From, uint64_t Code) {
  return From + (Code & 1 ? ~(Code >> 1) : Code >> 1);
}

} // namespace carl

#endif // CARL_LIB_TABLE_CODES_H
