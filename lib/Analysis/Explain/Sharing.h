//===- Sharing.h - Lines that threads take from each other ------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_SHARING_H
#define CARL_LIB_ANALYSIS_SHARING_H

#include "Evidence.h"

namespace carl {

class SharingWatcher {
public:
  SharingWatcher(uint32_t LineSize, uint32_t PartSize)
      : LineSize(LineSize), PartSize(PartSize) {}

  /// Takes the batches of all threads in the order that they ran.
  void watch(const AccessBatch &Part);
  std::vector<Contention> finish();

private:
  /// What one thread did to a line before another touched it.
  struct Tenure {
    uint32_t Thread = 0;
    /// The last that wrote, or if none did the last that read.
    uint32_t Site : 26;
    /// Where in the line that was.
    uint32_t First : 6;
    /// A bit for each part of the line.
    uint64_t Touched = 0;
    uint64_t Written = 0;
    /// Those that have not yet been counted as misses.
    uint64_t Accesses = 0;
    uint64_t Writes = 0;
    /// The turn in which it began, and its thread's Waits when it ended.
    uint64_t Turn = 0;
    uint64_t Waits = 0;
  };
  struct Line {
    uint64_t Block = 0;
    unsigned Process = 0;
    Tenure Before, Now;
  };
  struct ThreadState {
    /// The last in which it did not wait.
    uint64_t LastTurn = 0;
    uint64_t Waits = 0;
  };

  void endTenure(Line &Shared);

  uint64_t LineSize, PartSize;
  uint64_t Turn = 0;
  unsigned Running = 0;
  std::vector<ThreadState> Threads;
  /// Empty until there is a second thread.
  std::vector<Line> Lines;
  std::map<std::tuple<uint32_t, uint32_t, bool>, Contention> Found;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_SHARING_H
