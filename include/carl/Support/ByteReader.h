//===- ByteReader.h - Bounds-checked binary input ---------------*- C++ -*-===//

#ifndef CARL_SUPPORT_BYTEREADER_H
#define CARL_SUPPORT_BYTEREADER_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Endian.h"
#include <cstdint>

namespace carl {

/// Reads values from untrusted bytes. After the first failure every read gives
/// zero or an empty string, so a caller may check once for many reads.
class ByteReader {
public:
  explicit ByteReader(llvm::StringRef Bytes) : Data(Bytes) {}

  /// An unsigned LEB128 number.
  uint64_t number() {
    if (!failed() && remaining() && uint8_t(Data[Offset]) < 0x80)
      return Data[Offset++];
    return longNumber();
  }
  /// A number that is malformed if it is above \p Max.
  uint64_t number(uint64_t Max) {
    uint64_t Value = number();
    if (Value <= Max)
      return Value;
    fail();
    return 0;
  }
  /// The number of items that follow, each of at least \p MinItemSize bytes.
  /// Fails unless they can fit, so the result is safe to reserve.
  uint64_t count(uint64_t MinItemSize = 1);

  llvm::StringRef bytes(uint64_t Size);
  /// A length and that many bytes.
  llvm::StringRef string() { return bytes(number()); }

  /// A little-endian integer.
  template <typename T> T fixed() {
    llvm::StringRef Bytes = bytes(sizeof(T));
    return failed() ? T(0)
                    : llvm::support::endian::read<T>(Bytes.data(),
                                                     llvm::endianness::little);
  }

  /// Marks the input as malformed, unless it has failed already.
  void fail() {
    if (!failed())
      State = Status::Malformed;
  }
  bool failed() const { return State != Status::Good; }
  /// Whether the failure was a read past the end.
  bool truncated() const { return State == Status::Truncated; }

  size_t offset() const { return Offset; }
  size_t remaining() const { return Data.size() - Offset; }
  bool atEnd() const { return !remaining(); }

private:
  enum class Status { Good, Truncated, Malformed };

  uint64_t longNumber();

  llvm::StringRef Data;
  size_t Offset = 0;
  Status State = Status::Good;
};

} // namespace carl

#endif // CARL_SUPPORT_BYTEREADER_H
