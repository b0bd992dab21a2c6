//===- Outputs.h - The one way to write a file ------------------*- C++ -*-===//
//
// A command claims its outputs before it starts work. From then on no input can
// be opened that one of them would replace, however the two are named, and even
// if the command learns of it late, as a report does of its source files. Each
// output is written under a temporary name, and renamed once all are whole.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_SUPPORT_OUTPUTS_H
#define CARL_SUPPORT_OUTPUTS_H

#include "carl/Support/Cleanup.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <list>

namespace carl {

/// Says that this process will write \p Path as its \p Role, such as "--html".
/// Fails if that file is an input, or has another role. "-" is standard output.
llvm::Error claimOutput(llvm::StringRef Path, llvm::StringRef Role);
/// Fails if the file \p Path is a claimed output. "-" is standard input.
/// Whatever opens a user's file for reading calls this.
llvm::Error noteInput(llvm::StringRef Path);
/// Fails if there is no folder to write \p Path in. An empty path passes.
llvm::Error checkFolderOf(llvm::StringRef Path);

/// Files that appear together, or not at all.
class Outputs {
public:
  using Writer = llvm::function_ref<void(llvm::raw_ostream &)>;
  using FallibleWriter = llvm::function_ref<llvm::Error(llvm::raw_ostream &)>;

  /// Standard output, a device or a pipe is written at once.
  llvm::Error write(llvm::StringRef Path, Writer Write);
  llvm::Error tryWrite(llvm::StringRef Path, FallibleWriter Write);
  /// \p From, on the same file system, is to become \p Path.
  void move(llvm::StringRef From, llvm::StringRef Path) {
    Steps.emplace_back(From, Path);
  }
  /// \p Path is from an earlier run, and must not stand beside the new files.
  void remove(llvm::StringRef Path) { move("", Path); }

  llvm::Error commit();

private:
  std::list<TemporaryPath> Written;
  std::vector<std::pair<std::string, std::string>> Steps;
};

/// The same for a single file.
llvm::Error writeFile(llvm::StringRef Path, Outputs::Writer Write);
llvm::Error tryWriteFile(llvm::StringRef Path, Outputs::FallibleWriter Write);

} // namespace carl

#endif // CARL_SUPPORT_OUTPUTS_H
