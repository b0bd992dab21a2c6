//===- Checks.h - What shows that a table is whole --------------*- C++ -*-===//
//
// Each record has a check in a section of its own, which the linker keeps or
// drops with the record. Records are therefore as they always were, and no
// damage to one can make it pass for a record that never had a check.
//
// The compiler can hash only what it knows. The assembler takes a sum of the
// rows' offsets from that hash, and what only the linker knows is written a
// second time. For a function whose rows are at the offsets 4, 11 and 30:
//
//   version, flags, link to the record, hash - (30 - 11 + 4), link to the code
//
// Checks follow each other, unaligned and in any order, with these bytes:
//
//   1         CheckVersion.
//   1         Flags. Rows are repeated when they are scattered, and on RISC-V.
//   4         A link to the record.
//   4         zlib's CRC-32 of the flags, the record's first 12 bytes less any
//             link to an instruction, the stream padded with zeros to at least
//             25 bytes, and the shared prefix of the function's name. Unless
//             the rows are repeated, their offsets are subtracted and added in
//             turn, starting with the last.
//   4 or 8    A function's link to its first instruction again, which may be
//             wide. For any other record, that to the rest of its stream.
//   4 or 8    A scaled function's link to its state again, which may be wide.
//   the rest  With CheckRepeatsRows, the rows' offsets or links again.
//
// Every command that reads a table first compares it with the checks, so one
// flipped bit in any of its sections is an error. A plan has a checksum of its
// own. Nothing covers the code, what a scaled program writes as it runs, or the
// records of objects from before there were checks.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_TABLE_CHECKS_H
#define CARL_TABLE_CHECKS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CRC.h"

namespace carl {

constexpr uint8_t CheckVersion = 1;
/// A check's flag: the rows' offsets are repeated, not summed.
constexpr uint8_t CheckRepeatsRows = 1;

/// \p Fields are the bytes of a record between its two links, and \p Prefix is
/// the shared start of its function's name.
inline uint32_t hashRecord(uint8_t CheckFlags, llvm::ArrayRef<uint8_t> Fields,
                           llvm::ArrayRef<uint8_t> Head,
                           llvm::ArrayRef<uint8_t> Rest,
                           llvm::StringRef Prefix) {
  uint32_t Hash = llvm::crc32(CheckFlags);
  for (llvm::ArrayRef<uint8_t> Part :
       {Fields, Head, Rest, llvm::arrayRefFromStringRef(Prefix)})
    if (!Part.empty())
      Hash = llvm::crc32(Hash, Part);
  return Hash;
}

} // namespace carl

#endif // CARL_TABLE_CHECKS_H
