//===- ByteSource.cpp - A stream of bytes ---------------------------------===//

#include "carl/Trace/ByteSource.h"
#include "carl/Support/Files.h"
#include "carl/Support/Outputs.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

static Error cannotRead(StringRef Name, Error Cause) {
  return fileError(Name, toString(std::move(Cause)) +
                             "; give the path of a readable file");
}

namespace {

class FileSource final : public ByteSource {
public:
  FileSource(StringRef Name, sys::fs::file_t File)
      : ByteSource(Name), File(File) {}
  ~FileSource() override {
    if (File != sys::fs::getStdinHandle())
      consumeError(errorCodeToError(sys::fs::closeFile(File)));
  }

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override {
    Expected<size_t> Size = sys::fs::readNativeFile(File, Out);
    if (!Size)
      return cannotRead(name(), Size.takeError());
    return Size;
  }

  sys::fs::file_t File;
};

class MemorySource final : public ByteSource {
public:
  explicit MemorySource(MemoryBufferRef Buffer)
      : ByteSource(Buffer.getBufferIdentifier()), Rest(Buffer.getBuffer()) {}

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override {
    StringRef Part = Rest.take_front(Out.size());
    copy(Part, Out.begin());
    Rest = Rest.drop_front(Part.size());
    return Part.size();
  }

  StringRef Rest;
};

} // namespace

std::unique_ptr<ByteSource> carl::bytesOf(MemoryBufferRef Buffer) {
  return std::make_unique<MemorySource>(Buffer);
}

ByteSource::~ByteSource() = default;

Error ByteSource::refill(size_t Size) {
  if (Begin) {
    std::copy(Buffer.begin() + Begin, Buffer.begin() + End, Buffer.begin());
    End -= Begin;
    Begin = 0;
  }
  while (End < Size && !Exhausted) {
    if (Buffer.size() < End + ChunkSize)
      Buffer.resize(End + ChunkSize);
    Expected<size_t> Added = produce(MutableArrayRef(Buffer).drop_front(End));
    if (!Added)
      return Added.takeError();
    End += *Added;
    Exhausted = !*Added;
  }
  return Error::success();
}

Expected<std::unique_ptr<ByteSource>> carl::openBytes(StringRef Path) {
  if (Error E = noteInput(Path))
    return E;
  if (Path == "-")
    return std::make_unique<FileSource>("<stdin>", sys::fs::getStdinHandle());
  Expected<sys::fs::file_t> File = sys::fs::openNativeFileForRead(Path);
  if (!File)
    return cannotRead(Path, File.takeError());
  return std::make_unique<FileSource>(Path, *File);
}
