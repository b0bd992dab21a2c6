//===- Threads.h - The traces of a run's threads ----------------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_THREADS_H
#define CARL_LIB_TRACE_THREADS_H

#include "carl/Trace/TraceFile.h"
#include <set>
#include <sys/resource.h>

namespace carl {

/// The files of those threads that made accesses, in the run whose first thread
/// wrote \p Path. Fails if any is missing or from another run.
llvm::Expected<std::vector<std::string>> findThreads(llvm::StringRef Path,
                                                     const ThreadPlace &First);

/// Warns if the trace that \p Reader has read is not all of its run.
void warnOfOtherThreads(const TraceReader &Reader, const TraceOptions &Options);

/// Makes one stream of the traces of several threads.
class ThreadMerger {
public:
  /// The threads come one after another, unless they share a cache or
  /// \p Options ask for their order.
  ThreadMerger(llvm::ArrayRef<std::string> Paths, uint64_t Run, bool IsShared,
               const TraceOptions &Options);
  ~ThreadMerger();

  /// Valid until the next call. If the threads share no cache, an EndOfThread
  /// follows each but the last. The end is a Counted batch with no accesses.
  llvm::Expected<AccessBatch> next();

private:
  struct Strand {
    std::unique_ptr<TraceReader> Reader;
    /// Read, and not yet passed on.
    llvm::ArrayRef<Access> Waiting;
    uint32_t Scope = 0;
  };

  bool canOpenAll() const;
  llvm::Error advance(size_t Index);

  llvm::ArrayRef<std::string> Paths;
  uint64_t Run;
  bool IsShared;
  bool Explains;
  bool Interleaves;
  rlimit OpenFiles = {};
  std::vector<Strand> Strands;
  size_t NumOpened = 0;
  /// The stamp and index of each strand that has a batch waiting.
  std::set<std::pair<uint64_t, size_t>> Ready;
  std::optional<size_t> Running;
  Catalog Program;
  /// The scope that the stream is in.
  uint32_t Scope = 0;
  std::vector<ScopeEvent> Events;
};

} // namespace carl

#endif // CARL_LIB_TRACE_THREADS_H
