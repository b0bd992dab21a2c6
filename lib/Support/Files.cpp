//===- Files.cpp - Reading users' files, and telling of faults ------------===//

#include "carl/Support/Files.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Outputs.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SmallVectorMemoryBuffer.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace carl;
namespace fs = llvm::sys::fs;

using BufferOrError = Expected<std::unique_ptr<MemoryBuffer>>;

char UsageError::ID;

Error carl::usageError(const Twine &Message) {
  return make_error<UsageError>(Message);
}

Error carl::asUsageError(Error Cause) {
  return Cause ? usageError(toString(std::move(Cause))) : Error::success();
}

void carl::warn(const Twine &Message) {
  static StringSet<> Said;
  if (Said.insert(Message.str()).second)
    errs() << "carl: warning: " << Message << '\n';
}

void carl::warnIdle(const Twine &Option, StringRef Purpose) {
  warn(Option + " has no effect here; it is for " + Purpose);
}

Error carl::fileError(StringRef Path, const Twine &Message) {
  return createStringError(Path + ": " + Message);
}

static Error readError(StringRef Path, std::error_code EC) {
  return fileError(Path, "cannot read: " + EC.message() + "; check the path");
}

static Error tooLarge(StringRef Path, uint64_t MaxBytes) {
  return fileError(Path, "larger than the limit of " + formatSize(MaxBytes) +
                             " bytes; check that it is the right file");
}

/// Reads a pipe or a device, whose size is not known and may be endless.
static BufferOrError readStream(fs::file_t File, StringRef Path,
                                uint64_t MaxBytes) {
  constexpr size_t ChunkSize = 1 << 16;
  SmallVector<char, 0> Bytes;
  while (Bytes.size() <= MaxBytes) {
    size_t Size = Bytes.size();
    Bytes.resize_for_overwrite(Size + ChunkSize);
    Expected<size_t> Read =
        fs::readNativeFile(File, MutableArrayRef(Bytes).drop_front(Size));
    if (!Read)
      return readError(Path, errorToErrorCode(Read.takeError()));
    Bytes.truncate(Size + *Read);
    if (!*Read)
      return std::make_unique<SmallVectorMemoryBuffer>(std::move(Bytes), Path);
  }
  return tooLarge(Path, MaxBytes);
}

static BufferOrError readOpenFile(fs::file_t File, StringRef Path,
                                  uint64_t MaxBytes) {
  fs::file_status Status;
  if (std::error_code EC = fs::status(File, Status))
    return readError(Path, EC);
  if (!fs::is_regular_file(Status))
    return readStream(File, Path, MaxBytes);
  if (Status.getSize() > MaxBytes)
    return tooLarge(Path, MaxBytes);
  auto Buffer = MemoryBuffer::getOpenFile(File, Path, Status.getSize());
  if (!Buffer)
    return readError(Path, Buffer.getError());
  return std::move(*Buffer);
}

BufferOrError carl::readFile(StringRef Path, uint64_t MaxBytes) {
  if (Error E = noteInput(Path))
    return E;
  if (Path == "-")
    return readStream(fs::getStdinHandle(), Path, MaxBytes);
  Expected<fs::file_t> File = fs::openNativeFileForRead(Path);
  if (!File)
    return readError(Path, errorToErrorCode(File.takeError()));
  BufferOrError Buffer = readOpenFile(*File, Path, MaxBytes);
  // Failing to close a file that was only read loses nothing.
  std::ignore = fs::closeFile(*File);
  return Buffer;
}

std::string carl::canonicalPath(StringRef Path) {
  // Each of a file's sites asks, and ThinLTO compiles on several threads.
  static thread_local StringMap<std::string> Known;
  auto [It, IsNew] = Known.try_emplace(Path);
  if (!IsNew)
    return It->second;
  SmallString<128> Result;
  if (!sys::path::is_absolute(Path) || sys::fs::real_path(Path, Result)) {
    Result = Path;
    sys::path::remove_dots(Result, /*remove_dot_dot=*/true);
  }
  return It->second = Result.str();
}
