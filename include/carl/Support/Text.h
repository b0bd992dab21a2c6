//===- Text.h - Decoding text files -----------------------------*- C++ -*-===//

#ifndef CARL_SUPPORT_TEXT_H
#define CARL_SUPPORT_TEXT_H

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBufferRef.h"
#include <string>

namespace carl {

/// The text of \p File as UTF-8 with no byte-order mark. UTF-16 of either byte
/// order is known by its mark, or else by starting with ASCII. Other bytes and
/// line ends are left as they are. The result points into \p File or, if it
/// had to be converted, into \p Storage. An error names the file.
llvm::Expected<llvm::StringRef> decodeText(llvm::MemoryBufferRef File,
                                           std::string &Storage);

/// \p Text with U+FFFD for whatever is not valid UTF-8, as JSON requires.
std::string toValidUTF8(llvm::StringRef Text);

} // namespace carl

#endif // CARL_SUPPORT_TEXT_H
