//===- Files.h - Reading users' files, and telling of faults ----*- C++ -*-===//
//
// Every error about a file is one line: "NAME: cause; remedy".
//
//===----------------------------------------------------------------------===//

#ifndef CARL_SUPPORT_FILES_H
#define CARL_SUPPORT_FILES_H

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBuffer.h"

namespace carl {

/// The error "Path: Message".
llvm::Error fileError(llvm::StringRef Path, const llvm::Twine &Message);

/// Reads all of \p Path, or standard input for "-". Refuses a regular file of
/// more than \p MaxBytes without reading it.
llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
readFile(llvm::StringRef Path, uint64_t MaxBytes);

/// The one path of a source file that can be reached by several: with no links,
/// `.` or `..`. A path that is relative, or not there, is tidied by its text.
std::string canonicalPath(llvm::StringRef Path);

/// A fault in the command line itself, which exits with status 2.
class UsageError : public llvm::ErrorInfo<UsageError, llvm::StringError> {
public:
  static char ID;
  explicit UsageError(const llvm::Twine &Message)
      : ErrorInfo(Message, llvm::inconvertibleErrorCode()) {}
};

llvm::Error usageError(const llvm::Twine &Message);
/// \p Cause as a usage error, or success if it is success.
llvm::Error asUsageError(llvm::Error Cause);

/// Prints a warning of the carl command, unless it has already: a file may be
/// read twice.
void warn(const llvm::Twine &Message);
/// Says that \p Option, which is for \p Purpose, has no effect.
void warnIdle(const llvm::Twine &Option, llvm::StringRef Purpose);

} // namespace carl

#endif // CARL_SUPPORT_FILES_H
