//===- TraceFile.h - A trace that may be read again -------------*- C++ -*-===//

#ifndef CARL_TRACE_TRACEFILE_H
#define CARL_TRACE_TRACEFILE_H

#include "carl/Profile/ProfileBuilder.h"
#include "carl/Trace/TraceReader.h"
#include "llvm/ADT/FunctionExtras.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace carl {

class LiveRun;

/// Consecutive accesses of one thread.
struct AccessBatch {
  enum RoleKind : uint8_t {
    Counted,
    /// It has no accesses, and says that no more will come.
    EndOfThread,
    EndOfProcess,
    /// It comes between the bursts of a sample, and only warms the caches.
    Warming
  };

  llvm::ArrayRef<Access> Accesses;
  /// Has every site and scope so far.
  const Catalog &Program;
  /// Positions count from the start of Accesses.
  llvm::ArrayRef<ScopeEvent> Events = {};
  llvm::ArrayRef<SizeEvent> Sizes = {};
  /// Threads are numbered through all processes.
  unsigned Thread = 0;
  unsigned Process = 0;
  RoleKind Role = Counted;
  /// Empty unless they were asked for. Positions are as in Events.
  llvm::ArrayRef<CallEvent> Calls = {};
  /// Set in a live run. The visitor may store here how many of the accesses to
  /// come are in a gap, of which it needs only the last to each line.
  uint64_t *Gap = nullptr;
  /// How many accesses were left out for that reason. If any were, the events'
  /// positions mean nothing.
  uint64_t Omitted = 0;

  /// Appends the events of the accesses from \p Begin until \p End, with the
  /// positions that they have if those accesses start at \p To.
  void copyEvents(size_t Begin, size_t End, size_t To,
                  std::vector<ScopeEvent> &IntoEvents,
                  std::vector<SizeEvent> &IntoSizes,
                  std::vector<CallEvent> &IntoCalls) const;
};

/// The threads that made the accesses of a trace.
struct ThreadModel {
  size_t Count = 1;
  /// They share the cache under study. If not, each has one of its own.
  bool IsShared = false;
  /// Processes share no cache.
  size_t Processes = 1;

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
  /// Stands for a program that has been started. It can be read only once,
  /// whatever \p Use is, so a Study keeps what it will need again.
  static llvm::Expected<std::unique_ptr<TraceFile>>
  open(std::unique_ptr<LiveRun> Program, TraceOptions Options, Passes Use);
  /// Stands for several programs that run side by side and share the cache.
  /// Each must have been opened for ManyPasses, behind the same upper levels.
  static llvm::Expected<std::unique_ptr<TraceFile>>
  mix(std::vector<std::unique_ptr<TraceFile>> Programs);
  /// Stands for a file that holds \p P.
  TraceFile(llvm::StringRef Name, std::shared_ptr<const Profile> P);
  ~TraceFile();

  llvm::StringRef name() const { return Name; }
  void warn(const llvm::Twine &Text) const { Options.warn(Name + ": " + Text); }
  /// False for a profile, which serves only profile().
  bool hasAccesses() const { return !Recorded && !Samples; }
  uint32_t lineSize() const { return LineSize; }

  /// Empty unless it is a mix.
  llvm::ArrayRef<std::unique_ptr<TraceFile>> programs() const {
    return Programs;
  }

  /// The caches that stand in front of the one under study.
  const Hierarchy &upper() const { return Upper; }
  bool mayHaveWriteBacks() const {
    return Upper.WriteBacks || (Options.Format && Options.Format->NamesKinds);
  }
  /// Threads then share what is behind \p Levels. A profile must have been
  /// recorded behind the same caches.
  llvm::Error setUpper(const Hierarchy &Levels);

  /// Of a live run, only those so far.
  ThreadModel threads() const;
  bool mustBeKept() const { return IsKept; }
  /// Why a live run was not read whole; empty if it was.
  std::string loss() const;
  /// Has every later pass interleave the threads. Otherwise they come one after
  /// another, unless TraceOptions::Explains is set.
  void shareCache() { IsShared = true; }

  using Visitor = llvm::function_ref<llvm::Error(const AccessBatch &)>;
  /// Reads the whole trace, showing progress, and gives its catalog.
  llvm::Expected<Catalog> read(Visitor Visit);
  /// The profile that a file without accesses is, or estimates.
  llvm::Expected<std::shared_ptr<const Profile>> profile(ProfileDetail Detail);

private:
  TraceFile(llvm::StringRef Name, TraceOptions Options);

  /// Gives the batches of one pass, and then an empty one.
  using Cursor = llvm::unique_function<llvm::Expected<AccessBatch>()>;
  llvm::Expected<Cursor> start();
  llvm::Expected<Cursor> startMix();

  llvm::Error identify(std::unique_ptr<ByteSource> Raw,
                       llvm::StringRef Path = "");
  /// Checks the region, and adds any source lines.
  llvm::Error complete(Catalog &Program) const;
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
  std::unique_ptr<LiveRun> Live;
  std::vector<std::unique_ptr<TraceFile>> Programs;
  /// The sites of them all.
  Catalog Mixed;
  bool IsKept = false;
  std::shared_ptr<const Profile> Recorded;
  /// The text of a sample file, which each profile() reads with its own detail.
  std::optional<std::string> Samples;
};

} // namespace carl

#endif // CARL_TRACE_TRACEFILE_H
