//===- TraceFile.h - A trace that may be read again -------------*- C++ -*-===//

#ifndef CARL_TRACE_TRACEFILE_H
#define CARL_TRACE_TRACEFILE_H

#include "carl/Profile/ProfileBuilder.h"
#include "carl/Trace/TraceReader.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace carl {

/// Consecutive accesses of one thread.
struct AccessBatch {
  llvm::ArrayRef<Access> Accesses;
  /// Has every site and scope so far.
  const Catalog &Program;
  /// Positions count from the start of Accesses.
  llvm::ArrayRef<ScopeEvent> Events = {};
  llvm::ArrayRef<SizeEvent> Sizes = {};
  unsigned Thread = 0;
};

/// The threads that made the accesses of a trace.
struct ThreadModel {
  size_t Count = 1;
  /// They share the cache under study. If not, each has one of its own.
  bool IsShared = false;

  /// As in "3 threads, which share the cache".
  std::string str() const;
};

/// What a command is given to work on: a trace of any format, compressed or
/// not, or a profile. The trace of a run's first thread stands for them all.
class TraceFile {
public:
  enum Passes { OnePass, ManyPasses };

  /// Opens \p Path, or standard input for "-". For ManyPasses a pipe is first
  /// copied to a temporary file.
  static llvm::Expected<std::unique_ptr<TraceFile>>
  open(llvm::StringRef Path, TraceOptions Options, Passes Use);
  /// Reads \p Bytes in one pass.
  static llvm::Expected<std::unique_ptr<TraceFile>>
  open(std::unique_ptr<ByteSource> Bytes, TraceOptions Options);
  /// Stands for a file that holds \p P.
  TraceFile(llvm::StringRef Name, std::shared_ptr<const Profile> P)
      : Name(Name), LineSize(P->LineSize), Upper(P->Upper),
        Recorded(std::move(P)) {}
  ~TraceFile();

  llvm::StringRef name() const { return Name; }
  /// False for a profile, which serves only profile().
  bool hasAccesses() const { return !Recorded && !Samples; }
  uint32_t lineSize() const { return LineSize; }

  /// The caches that stand in front of the one under study.
  const Hierarchy &upper() const { return Upper; }
  /// Threads then share what is behind \p Levels. A profile must have been
  /// recorded behind the same caches.
  llvm::Error setUpper(const Hierarchy &Levels);

  ThreadModel threads() const {
    return {std::max<size_t>(ThreadPaths.size(), 1), IsShared};
  }
  /// Has every later pass interleave the threads. Otherwise they come one after
  /// another.
  void shareCache() { IsShared = true; }

  using Visitor = llvm::function_ref<llvm::Error(const AccessBatch &)>;
  /// Reads the whole trace, showing progress, and gives its catalog.
  llvm::Expected<Catalog> read(Visitor Visit);
  /// The profile that a file without accesses is, or estimates.
  llvm::Expected<std::shared_ptr<const Profile>> profile(ProfileDetail Detail);

private:
  TraceFile(llvm::StringRef Name, TraceOptions Options)
      : Name(Name), Options(std::move(Options)) {}

  llvm::Error identify(std::unique_ptr<ByteSource> Raw,
                       llvm::StringRef Path = "");
  llvm::Error checkRegion(const Catalog &Program) const;
  llvm::Error spool(ByteSource &Pipe);
  llvm::Error parseRecorded(ByteSource &Bytes, llvm::StringRef Path);

  std::string Name;
  TraceOptions Options;
  uint32_t LineSize = 0;
  Hierarchy Upper;
  /// The files of the threads that made accesses, if the run had several.
  std::vector<std::string> ThreadPaths;
  uint64_t Run = 0;
  bool IsShared = false;
  /// A file that can be read from its start again, or -1.
  int File = -1;
  uint64_t FileSize = 0;
  uint64_t BytesRead = 0;
  /// Known after the first pass.
  uint64_t Accesses = 0;
  /// For the next pass, if it has been opened already.
  std::unique_ptr<TraceReader> Reader;
  std::shared_ptr<const Profile> Recorded;
  /// The text of a sample file, which each profile() reads with its own detail.
  std::optional<std::string> Samples;
};

} // namespace carl

#endif // CARL_TRACE_TRACEFILE_H
