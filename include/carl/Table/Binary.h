//===- Binary.h - A linked ELF file -----------------------------*- C++ -*-===//

#ifndef CARL_TABLE_BINARY_H
#define CARL_TABLE_BINARY_H

#include "carl/Table/LeaseTable.h"
#include "carl/Trace/ProgramImage.h"
#include "llvm/Support/MemoryBuffer.h"

namespace llvm::object {
class ObjectFile;
} // namespace llvm::object

namespace carl {

/// An executable or a shared library. Every error names the file.
class Binary {
public:
  static llvm::Expected<std::unique_ptr<Binary>> open(llvm::StringRef Path);
  ~Binary();

  llvm::StringRef path() const { return Path; }
  const llvm::object::ObjectFile &object() const { return *Object; }

  /// The lease table, if there is one.
  llvm::Expected<std::optional<LeaseTable>> findTable() const;
  /// As findTable, but a binary with none is an error.
  llvm::Expected<LeaseTable> readTable() const;

  /// Fails if \p Region is given and matches no function. Messages call the
  /// binary \p Name. The image must not outlive it.
  llvm::Expected<ProgramImage> image(llvm::StringRef Region,
                                     llvm::StringRef Name) const;

  /// Gives source lines to the sites that are known by their addresses.
  void locateSites(Catalog &Program) const;

  /// Whether the code at \p Address is Fortran's. With no debug information,
  /// whether any of the binary is.
  bool isFortran(uint64_t Address) const;

  /// The error for a failure to read the file's own structures.
  llvm::Error damaged(llvm::Error Cause) const;

private:
  Binary() = default;

  std::string Path;
  std::unique_ptr<llvm::MemoryBuffer> Buffer;
  std::unique_ptr<llvm::object::ObjectFile> Object;
};

} // namespace carl

#endif // CARL_TABLE_BINARY_H
