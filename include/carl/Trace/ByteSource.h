//===- ByteSource.h - A stream of bytes -------------------------*- C++ -*-===//

#ifndef CARL_TRACE_BYTESOURCE_H
#define CARL_TRACE_BYTESOURCE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBufferRef.h"
#include <memory>
#include <string>
#include <vector>

namespace carl {

/// Buffered input that never seeks, so a pipe serves as well as a file. A
/// decoder is a source that owns another.
class ByteSource {
public:
  virtual ~ByteSource();

  /// The unread bytes that are at hand: at least \p Size of them unless the
  /// input ends first. They stay valid until the next peek().
  llvm::Expected<llvm::StringRef> peek(size_t Size = 1) {
    if (End - Begin < Size && !Exhausted)
      if (llvm::Error E = refill(Size))
        return std::move(E);
    return llvm::StringRef(Buffer.data() + Begin, End - Begin);
  }
  /// Skips \p Size of the bytes that peek() gave.
  void consume(size_t Size) {
    assert(Size <= End - Begin && "consumed more than was peeked");
    Begin += Size;
  }

  /// What errors call the input.
  llvm::StringRef name() const { return Name; }

protected:
  /// The least room that produce() is given.
  static constexpr size_t ChunkSize = 65536;

  explicit ByteSource(llvm::StringRef Name) : Name(Name) {}

  /// Writes the next bytes to \p Out and returns how many: zero only at the
  /// end of the input. An error names the input.
  virtual llvm::Expected<size_t> produce(llvm::MutableArrayRef<char> Out) = 0;

private:
  llvm::Error refill(size_t Size);

  std::string Name;
  std::vector<char> Buffer;
  size_t Begin = 0;
  size_t End = 0;
  bool Exhausted = false;
};

/// Opens \p Path, or standard input for "-".
llvm::Expected<std::unique_ptr<ByteSource>> openBytes(llvm::StringRef Path);

/// Reads \p Buffer, which must outlive the result.
std::unique_ptr<ByteSource> bytesOf(llvm::MemoryBufferRef Buffer);

/// \p Bytes, decompressed if they start as zstd, xz or gzip data does.
llvm::Expected<std::unique_ptr<ByteSource>>
decompress(std::unique_ptr<ByteSource> Bytes);

} // namespace carl

#endif // CARL_TRACE_BYTESOURCE_H
