//===- Outputs.cpp - The one way to write a file --------------------------===//

#include "carl/Support/Outputs.h"
#include "carl/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include <map>
#include <mutex>
#include <unistd.h>

using namespace llvm;
using namespace carl;

namespace fs = llvm::sys::fs;

static bool isStream(StringRef Path) {
  return is_contained({"-", "/dev/stdout", "/dev/stderr"}, Path) ||
         Path.starts_with("/dev/fd/");
}

/// Records that \p Path, or \p Stream for "-", has \p Role, which is empty for
/// an input.
static Error addRole(StringRef Path, int Stream, StringRef Role) {
  // A file that does not exist yet is known by its folder and its name.
  std::pair<fs::UniqueID, std::string> File;
  fs::file_status Status;
  if (Path == "-" ? fs::status(Stream, Status) : fs::status(Path, Status)) {
    StringRef Folder = sys::path::parent_path(Path);
    if (Role.empty() || fs::status(Folder.empty() ? "." : Folder, Status))
      return Error::success();
    File.second = sys::path::filename(Path);
  } else if (!fs::is_regular_file(Status)) {
    return Error::success();
  }
  File.first = Status.getUniqueID();

  static std::mutex Lock;
  static std::map<decltype(File), std::string> Roles;
  std::scoped_lock Guard(Lock);
  StringRef Known = Roles.try_emplace(File, Role).first->second;
  if (Known == Role)
    return Error::success();
  StringRef Name = Path == "-" ? (Stream ? "<stdout>" : "<stdin>") : Path;
  if (Known.empty() || Role.empty())
    return fileError(Name, "is also an input; give " + Known + Role +
                               " another name");
  return fileError(Name, "would be written both for " + Known + " and for " +
                             Role + "; give them different names");
}

Error carl::claimOutput(StringRef Path, StringRef Role) {
  // Writing to an open stream replaces nothing, so outputs may share one.
  return addRole(Path, STDOUT_FILENO,
                 isStream(Path) ? "the redirected output" : Role);
}

Error carl::noteInput(StringRef Path) {
  return addRole(Path, STDIN_FILENO, "");
}

Error carl::checkFolderOf(StringRef Path) {
  StringRef Folder = sys::path::parent_path(Path);
  if (Folder.empty() || fs::is_directory(Folder))
    return Error::success();
  return fileError(Path,
                   "cannot write: its folder does not exist; create it first");
}

static Error writeError(StringRef Path, std::error_code EC) {
  return !EC ? Error::success()
             : fileError(Path == "-" ? "<stdout>" : Path,
                         "cannot write: " + EC.message() +
                             "; check the path and the free space");
}

Error Outputs::tryWrite(StringRef Path, FallibleWriter Write) {
  std::error_code EC;
  std::optional<raw_fd_ostream> File;
  SmallString<256> Target;
  if (Path == "-" || Path == "/dev/stdout") {
    // It shares the buffer of all else that is printed.
  } else if (isStream(Path) ||
             (fs::exists(Path) && !fs::is_regular_file(Path))) {
    File.emplace(Path, EC, fs::CD_OpenExisting, fs::FA_Write, fs::OF_Append);
  } else {
    // Renaming over a symbolic link would replace the link, not its target.
    if (fs::real_path(Path, Target))
      Target = Path;
    // fs::TempFile would rewrite any '%' in the name of the folder.
    Written.emplace_back(
        (Target + "." + Twine(sys::Process::GetRandomNumber()) + ".tmp").str());
    File.emplace(Written.back().path(), EC, fs::CD_CreateNew);
  }
  if (EC)
    return writeError(Path, EC);

  raw_fd_ostream &OS = File ? *File : outs();
  Error Failure = Write(OS);
  File ? OS.close() : OS.flush();
  // A stream that is destroyed with an error ends the process.
  EC = OS.error();
  OS.clear_error();
  if (!Failure && !EC && !Target.empty())
    move(Written.back().path(), Target);
  return Failure ? std::move(Failure) : writeError(Path, EC);
}

Error Outputs::write(StringRef Path, Writer Write) {
  return tryWrite(Path, [&](raw_ostream &OS) {
    Write(OS);
    return Error::success();
  });
}

Error Outputs::commit() {
  auto Step = Steps.begin();
  {
    Uninterrupted Guard;
    while (Step != Steps.end() &&
           !(Step->first.empty()
                 ? unlink(Step->second.c_str())
                 : rename(Step->first.c_str(), Step->second.c_str())))
      ++Step;
  }
  return Step == Steps.end() ? Error::success()
                             : writeError(Step->second, errnoAsErrorCode());
}

Error carl::tryWriteFile(StringRef Path, Outputs::FallibleWriter Write) {
  Outputs One;
  Error E = One.tryWrite(Path, Write);
  return E ? std::move(E) : One.commit();
}

Error carl::writeFile(StringRef Path, Outputs::Writer Write) {
  Outputs One;
  Error E = One.write(Path, Write);
  return E ? std::move(E) : One.commit();
}
