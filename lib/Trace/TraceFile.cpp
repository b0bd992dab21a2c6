//===- TraceFile.cpp - A trace that may be read again ---------------------===//

#include "carl/Trace/TraceFile.h"
#include "Formats/Formats.h"
#include "Threads.h"
#include "carl/Format/TraceFormat.h"
#include "carl/Support/CacheGeometry.h"
#include "carl/Support/Files.h"
#include "carl/Support/Progress.h"
#include "carl/Trace/LiveRun.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

namespace {

/// Reads an open file from its start, and tells how far it has come.
class SliceSource final : public ByteSource {
public:
  SliceSource(StringRef Name, int File, uint64_t &Offset)
      : ByteSource(Name), File(File), Offset(Offset) {
    Offset = 0;
  }

private:
  Expected<size_t> produce(MutableArrayRef<char> Out) override {
    Expected<size_t> Size = sys::fs::readNativeFileSlice(File, Out, Offset);
    if (!Size)
      return fileError(name(), toString(Size.takeError()));
    Offset += *Size;
    return Size;
  }

  int File;
  uint64_t &Offset;
};

} // namespace

static Error drain(ByteSource &Bytes, raw_ostream &OS, uint64_t MaxSize) {
  while (true) {
    Expected<StringRef> Part = Bytes.peek();
    if (!Part || Part->empty())
      return Part.takeError();
    if (OS.tell() + Part->size() > MaxSize)
      return fileError(Bytes.name(), "is larger than " + formatSize(MaxSize));
    OS << *Part;
    Bytes.consume(Part->size());
  }
}

void AccessBatch::copyEvents(size_t Begin, size_t End, size_t To,
                             std::vector<ScopeEvent> &IntoEvents,
                             std::vector<SizeEvent> &IntoSizes,
                             std::vector<CallEvent> &IntoCalls) const {
  auto Copy = [&](const auto &From, auto &Into) {
    for (const auto &Event : From)
      if (Event.Position >= Begin &&
          (Event.Position < End || End == Accesses.size()))
        Into.emplace_back(Event).Position += To - Begin;
  };
  Copy(Events, IntoEvents);
  Copy(Sizes, IntoSizes);
  Copy(Calls, IntoCalls);
}

TraceFile::TraceFile(StringRef Name, TraceOptions Options)
    : Name(Name), Options(std::move(Options)) {}

TraceFile::TraceFile(StringRef Name, std::shared_ptr<const Profile> P)
    : Name(Name), LineSize(P->LineSize), Upper(P->Upper),
      Recorded(std::move(P)) {}

TraceFile::~TraceFile() {
  if (File >= 0)
    consumeError(errorCodeToError(sys::fs::closeFile(File)));
}

Error TraceFile::spool(ByteSource &Pipe) {
  SmallString<128> Path;
  std::error_code Failure =
      sys::fs::createTemporaryFile("carl", "trace", File, Path);
  if (!Failure)
    Failure = sys::fs::remove(Path);
  if (!Failure) {
    raw_fd_ostream OS(File, /*shouldClose=*/false);
    Error E = drain(Pipe, OS, UINT64_MAX);
    OS.flush();
    Failure = OS.error();
    OS.clear_error();
    if (E)
      return E;
    FileSize = OS.tell();
  }
  if (Failure)
    return fileError(Name, "cannot be copied for a second pass (" +
                               Failure.message() +
                               "); set TMPDIR, or give a file");
  return Error::success();
}

Error TraceFile::complete(Catalog &Program) const {
  if (Options.Locate)
    Options.Locate(Program);
  StringRef Wanted = Options.RecordedRegion;
  if (Wanted.empty() || Wanted == Program.Region)
    return Error::success();
  return fileError(Name, "was not recorded for the region '" + Wanted +
                             "'; give that --region to 'carl " +
                             (Live ? "flags instrument'" : "run'"));
}

Error TraceFile::identify(std::unique_ptr<ByteSource> Raw, StringRef Path) {
  const ByteSource *Stored = Raw.get();
  Expected<std::unique_ptr<ByteSource>> Bytes = decompress(std::move(Raw));
  if (!Bytes)
    return Bytes.takeError();
  constexpr StringLiteral TraceMagic = CARL_TRACE_MAGIC;
  Expected<StringRef> Start = (*Bytes)->peek(TraceMagic.size());
  if (!Start)
    return Start.takeError();

  const TraceFormat *Format = Options.Format;
  if (!Format && Start->starts_with(TraceMagic))
    Format = findTraceFormat("carl");
  if (Format && Format->Estimate) {
    LineSize = Options.lineSizeOrDefault();
    raw_string_ostream OS(Samples.emplace());
    return drain(**Bytes, OS, MaxProfileBytes);
  }
  if (Format) {
    if (Error E =
            openTrace(std::move(*Bytes), *Format, Options).moveInto(Reader))
      return E;
    LineSize = Reader->lineSize();
    return Error::success();
  }

  if (Start->size() >= TraceMagic.size() && !isProfile(*Start))
    return fileError(Name, "not a Carl profile or trace; give its --format");
  return parseRecorded(**Bytes, Bytes->get() == Stored ? Path : "");
}

/// If there is a \p Path, that file holds just the \p Bytes, and need not be
/// copied.
Error TraceFile::parseRecorded(ByteSource &Bytes, StringRef Path) {
  std::string Contents;
  raw_string_ostream OS(Contents);
  if (Path.empty())
    if (Error E = drain(Bytes, OS, MaxProfileBytes))
      return E;
  Expected<Profile> P =
      Path.empty() ? parseProfile({Contents, Name}) : readProfile(Path);
  if (!P)
    return P.takeError();
  if (Error E = complete(P->Program))
    return E;
  LineSize = P->LineSize;
  Upper = P->Upper;
  Recorded = std::make_shared<Profile>(std::move(*P));
  if (Options.LineSize && Options.LineSize != LineSize)
    return fileError(Name, "recorded with a line size of " + Twine(LineSize) +
                               ", not " + Twine(Options.LineSize) +
                               "; drop --line-size or record it again");
  return Error::success();
}

Expected<std::unique_ptr<TraceFile>>
TraceFile::open(StringRef Path, TraceOptions Options, Passes Use) {
  Expected<std::unique_ptr<ByteSource>> Bytes = openBytes(Path);
  if (!Bytes)
    return Bytes.takeError();
  std::unique_ptr<TraceFile> Result(
      new TraceFile((*Bytes)->name(), std::move(Options)));
  bool IsFile = Path != "-" && sys::fs::is_regular_file(Path);
  if (IsFile) {
    std::error_code Failure = sys::fs::openFileForRead(Path, Result->File);
    if (!Failure)
      Failure = sys::fs::file_size(Path, Result->FileSize);
    if (Failure)
      return fileError(Path, Failure.message());
  } else if (Use == ManyPasses) {
    if (Error E = Result->spool(**Bytes))
      return E;
  }
  if (Result->File >= 0)
    *Bytes = std::make_unique<SliceSource>(Result->Name, Result->File,
                                           Result->BytesRead);
  if (Error E = Result->identify(std::move(*Bytes), IsFile ? Path : ""))
    return E;
  if (Result->Reader && IsFile) {
    const ThreadPlace &Place = Result->Reader->thread();
    Result->Run = Place.Run;
    if (Place.Count > 1 && !Place.Number)
      if (Error E = findThreads(Path, Place).moveInto(Result->ThreadPaths))
        return E;
  }
  return Result;
}

Expected<std::unique_ptr<TraceFile>>
TraceFile::open(std::unique_ptr<ByteSource> Bytes, TraceOptions Options) {
  std::unique_ptr<TraceFile> Result(
      new TraceFile(Bytes->name(), std::move(Options)));
  if (Error E = Result->identify(std::move(Bytes)))
    return E;
  return Result;
}

Expected<std::unique_ptr<TraceFile>>
TraceFile::open(std::unique_ptr<LiveRun> Program, TraceOptions Options,
                Passes Use) {
  if (Options.LineSize && Options.LineSize != Program->lineSize())
    return fileError(Program->name(),
                     "was built for lines of " + Twine(Program->lineSize()) +
                         " bytes, not " + Twine(Options.LineSize) +
                         "; build it with that --line-size");
  std::unique_ptr<TraceFile> Result(
      new TraceFile(Program->name(), std::move(Options)));
  Result->LineSize = Program->lineSize();
  Result->Live = std::move(Program);
  Result->IsKept = Use == ManyPasses;
  return Result;
}

ThreadModel TraceFile::threads() const {
  if (Live)
    return {Live->numThreads(), IsShared, Live->numProcesses()};
  return {std::max<size_t>(ThreadPaths.size(), 1), IsShared};
}

std::string TraceFile::loss() const { return Live ? Live->loss() : ""; }

Error TraceFile::setUpper(const Hierarchy &Levels) {
  for (const UpperLevel &Level : Levels.Levels)
    if (Error E = Level.geometry(LineSize).takeError())
      return fileError(Name, toString(std::move(E)));
  if (Recorded && Levels != Upper)
    return fileError(Name, "was recorded behind " + Upper.str() + ", not " +
                               Levels.str() +
                               "; record it with the same --upper, or give a "
                               "trace");
  // Samples are taken where the cache under study gets its accesses.
  Upper = Levels;
  IsShared |= !Upper.empty();
  return Error::success();
}

Expected<TraceFile::Cursor> TraceFile::start() {
  if (!hasAccesses())
    return fileError(Name, "does not list each access; give a trace, as from "
                           "'carl run --trace'");
  if (!Programs.empty())
    return startMix();
  if (!Reader && ThreadPaths.empty()) {
    assert(File >= 0 && "a second pass needs ManyPasses");
    if (Error E =
            identify(std::make_unique<SliceSource>(Name, File, BytesRead)))
      return E;
    if (!Reader)
      return fileError(Name, "changed while it was being read; try again");
  }
  std::unique_ptr<TraceReader> Alone = std::move(Reader);
  if (!ThreadPaths.empty())
    return [Threads = std::make_unique<ThreadMerger>(ThreadPaths, Run, IsShared,
                                                     Options)] {
      return Threads->next();
    };
  return [this, Alone = std::move(Alone)]() -> Expected<AccessBatch> {
    Expected<ArrayRef<Access>> Part = Alone->next();
    if (!Part)
      return Part.takeError();
    if (Part->empty())
      warnOfOtherThreads(*Alone, Options);
    return AccessBatch{*Part,
                       Alone->catalog(),
                       Alone->scopeEvents(),
                       Alone->sizeEvents(),
                       0,
                       0,
                       AccessBatch::Counted,
                       Alone->callEvents()};
  };
}

Expected<Catalog> TraceFile::read(Visitor Visit) {
  if (Live) {
    Expected<Catalog> Program = Live->read(Visit, Options);
    if (Error E = Program ? complete(*Program) : Program.takeError())
      return E;
    return Program;
  }
  Cursor Next;
  if (Error E = start().moveInto(Next))
    return E;
  Progress Bar("Reading");
  for (uint64_t Done = 0;;) {
    Expected<AccessBatch> Batch = Next();
    if (!Batch)
      return Batch.takeError();
    if (Batch->Accesses.empty() && Batch->Role == AccessBatch::Counted) {
      Accesses = Done;
      if (!Done)
        return fileError(Name, "holds no accesses; record the trace again");
      Catalog Program = Batch->Program;
      if (Error E = complete(Program))
        return E;
      return Program;
    }
    if (Error E = Visit(*Batch))
      return E;
    Done += Batch->Accesses.size();
    // A small file is read at one go, however many accesses it holds.
    bool IsLarge = FileSize > 1 << 20 && ThreadPaths.empty();
    Bar.update(Done, Accesses  ? double(Done) / Accesses
                     : IsLarge ? double(BytesRead) / FileSize
                               : -1);
  }
}

Expected<std::shared_ptr<const Profile>>
TraceFile::profile(ProfileDetail Detail) {
  assert(!hasAccesses() && "profiling a trace is an analysis");
  if (Recorded)
    return Recorded;
  Expected<Profile> P =
      Options.Format->Estimate(bytesOf({*Samples, Name}), Options, Detail);
  if (!P)
    return P.takeError();
  if (Options.Locate)
    Options.Locate(P->Program);
  P->Upper = Upper;
  P->IssuedAccesses = Upper.empty() ? 0 : P->accesses();
  return std::make_shared<Profile>(std::move(*P));
}
