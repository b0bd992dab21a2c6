//===- LineReader.h - A stream of lines -------------------------*- C++ -*-===//

#ifndef CARL_TRACE_LINEREADER_H
#define CARL_TRACE_LINEREADER_H

#include "carl/Trace/ByteSource.h"

namespace carl {

/// Reads text of any length in constant memory. A line ends with LF, CRLF or
/// CR. UTF-16 is known as decodeText() knows it, and what it holds outside
/// ASCII is read as '?'.
class LineReader {
public:
  static constexpr size_t MaxLineLength = 65536;

  static llvm::Expected<LineReader> create(std::unique_ptr<ByteSource> Bytes);

  /// Sets \p Line, without its ending, until the next call. Returns false at
  /// the end of the input.
  llvm::Expected<bool> next(llvm::StringRef &Line);

  /// As next(), for the fields of the next line that has any.
  llvm::Expected<bool>
  nextFields(llvm::SmallVectorImpl<llvm::StringRef> &Fields);

  /// The whole lines within the next MaxLineLength bytes, which are not
  /// consumed. This call, too, ends the life of the last line.
  llvm::Expected<llvm::StringRef> peek();

  llvm::StringRef name() const { return Bytes->name(); }

  /// The error "NAME: line N: Message" for the line last read.
  llvm::Error error(const llvm::Twine &Message) const;

private:
  explicit LineReader(std::unique_ptr<ByteSource> Bytes)
      : Bytes(std::move(Bytes)) {}

  std::unique_ptr<ByteSource> Bytes;
  uint64_t LineNumber = 0;
};

/// Sets the \p Fields of \p Line. Spaces, tabs, commas, semicolons and quotes
/// part them, and "#" starts a comment.
void splitFields(llvm::StringRef Line,
                 llvm::SmallVectorImpl<llvm::StringRef> &Fields);

/// Whether there is an empty cell between two of a line's \p Fields, so that
/// they are not in the columns that they seem to be.
bool hasEmptyCell(llvm::ArrayRef<llvm::StringRef> Fields);

/// Parses hex digits, with or without "0x".
bool parseHex(llvm::StringRef Field, uint64_t &Value);

/// Whether \p Field belongs in a header. A mistyped number, such as "4o0", does
/// not.
bool isColumnName(llvm::StringRef Field);

/// Whether a line with these \p Fields may stand above the rows: a header, a
/// spreadsheet's "sep=", or a title, which starts with a word.
bool isHeading(llvm::ArrayRef<llvm::StringRef> Fields);

} // namespace carl

#endif // CARL_TRACE_LINEREADER_H
