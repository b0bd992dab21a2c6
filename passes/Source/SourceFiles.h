//===- SourceFiles.h - The text at a debug location -------------*- C++ -*-===//

#ifndef CARL_PASSES_SOURCE_SOURCEFILES_H
#define CARL_PASSES_SOURCE_SOURCEFILES_H

#include "carl/Support/SourceText.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/MemoryBuffer.h"

namespace llvm {
class DIFile;
class DILocation;
} // namespace llvm

namespace carl {

/// The source files of a module, each read once.
class SourceFiles {
public:
  /// Nothing unless \p Location has a column, and its file can be read and is
  /// the one that was compiled. Only a checksum shows that; DWARF 4 has none.
  std::optional<TextPoint> find(const llvm::DILocation &Location);

private:
  struct File {
    std::unique_ptr<llvm::MemoryBuffer> Buffer;
    std::vector<uint32_t> LineStarts;
  };
  static File read(const llvm::DILocation &Location);

  llvm::DenseMap<const llvm::DIFile *, File> Files;
};

} // namespace carl

#endif // CARL_PASSES_SOURCE_SOURCEFILES_H
