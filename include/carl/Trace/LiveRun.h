//===- LiveRun.h - The accesses of a program as it runs ---------*- C++ -*-===//

#ifndef CARL_TRACE_LIVERUN_H
#define CARL_TRACE_LIVERUN_H

#include "carl/Trace/CallList.h"
#include "carl/Trace/TraceFile.h"
#include "llvm/ADT/DenseMap.h"
#include <map>

struct CarlMessage;
struct CarlRing;

namespace carl {

/// The reading end of the ring in LiveFormat.h. A subclass runs the program.
/// Every error names it.
class LiveRun {
public:
  explicit LiveRun(llvm::StringRef Name);
  LiveRun(const LiveRun &) = delete;
  LiveRun &operator=(const LiveRun &) = delete;
  virtual ~LiveRun();

  /// Starts the program, and waits for its first message. \p WantsMarks is as
  /// in CarlRing, and \p Explains as in TraceOptions.
  llvm::Error start(bool SharesCache, bool WantsMarks, bool Explains);
  /// Reads until the program has ended.
  llvm::Expected<Catalog> read(TraceFile::Visitor Visit,
                               const TraceOptions &Options);

  llvm::StringRef name() const { return Name; }
  uint32_t lineSize() const { return uint32_t(1) << LineShift; }
  /// Those that have made accesses.
  size_t numThreads() const { return NumThreads; }
  size_t numProcesses() const { return Active.size(); }
  /// Why some accesses were not read; empty if all were.
  const std::string &loss() const { return Loss; }

protected:
  /// \p Variable, as "NAME=VALUE", leads the program's recorders here.
  virtual llvm::Error launch(llvm::StringRef Variable) = 0;
  /// Whether no more is to be waited for.
  virtual bool hasEnded() = 0;
  /// Then, how the program ended, as in "exited with status 3"; or empty.
  virtual std::string failure() = 0;
  void noteLoss(const llvm::Twine &Cause);

private:
  struct Thread {
    std::optional<unsigned> Number;
    uint16_t Scope = 0;
    /// Entered while nothing was recorded, and not yet passed on.
    uint16_t DeferredScope = 0;
    std::vector<ScopeEvent> Events;
    std::vector<SizeEvent> Sizes;
    CallList Calls;
  };
  /// One copy of the runtime in one process.
  struct Recorder {
    int Process = 0;
    /// It may hold accesses that it has not sent.
    bool IsOpen = false;
    std::string PartOfCatalog;
    CatalogMapping Mapping;
    /// By site, the half of an Access that does not hold its block.
    std::vector<uint64_t> Tails;
    /// Parallel to the mapping's calls.
    std::vector<CallKind> Kinds;
    std::map<unsigned, Thread> Threads;
    /// That of the thread that was last passed on.
    uint16_t Scope = 0;
  };

  /// Waits for the next message; null at the end of the run.
  CarlMessage *await();
  void release();
  llvm::Error take(const CarlMessage &Message, TraceFile::Visitor Visit);
  llvm::Error takeEntries(const CarlMessage &Whole, size_t Count,
                          TraceFile::Visitor Visit);
  llvm::Error takeMark(uint32_t Tag, uint64_t Iteration, size_t Position,
                       const Recorder &From, Thread &Own) const;
  /// Passes on the first \p Size of Batch.
  llvm::Error pass(size_t Size, unsigned Sender, Thread &Own,
                   TraceFile::Visitor Visit);
  llvm::Error endThread(unsigned Sender, unsigned Number,
                        TraceFile::Visitor Visit);
  llvm::Error damaged() const;

  std::string Name;
  int File = -1;
  CarlRing *Ring = nullptr;
  uint32_t NumRead = 0;
  /// Once the program has ended, the number of the last message plus one.
  std::optional<uint32_t> End;
  unsigned LineShift = 0;
  bool IsShared = false;
  CatalogMerger Names;
  std::map<unsigned, Recorder> Recorders;
  /// By process, the last of its recorders that sent accesses.
  llvm::DenseMap<int, unsigned> Active;
  /// Some process had two recorders at once.
  bool HasSplitProcess = false;
  unsigned NumThreads = 0;
  AccessList Batch;
  /// These two are as in an AccessBatch.
  uint64_t Gap = 0;
  uint64_t Omitted = 0;
  std::unique_ptr<CarlMessage> Thinned;
  std::string Loss;
};

} // namespace carl

#endif // CARL_TRACE_LIVERUN_H
