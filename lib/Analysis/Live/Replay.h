//===- Replay.h - A live run, kept for further passes -----------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_REPLAY_H
#define CARL_LIB_ANALYSIS_REPLAY_H

#include "carl/Trace/TraceFile.h"

namespace carl {

class Replay {
public:
  /// Its error does not name the file.
  llvm::Error keep(const AccessBatch &Part);
  /// Gives every batch again.
  llvm::Error play(TraceFile::Visitor Visit) { return play(Visit, Program); }
  llvm::Error play(TraceFile::Visitor Visit, const Catalog &Names);

  /// Of the whole run.
  Catalog Program;

private:
  void pack();

  /// The size of each when unpacked, and its bytes.
  std::vector<std::pair<size_t, std::string>> Packs;
  uint64_t PackedBytes = 0;
  llvm::SmallVector<uint8_t, 0> Unpacked;
  /// By site.
  std::vector<uint64_t> LastBlocks;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_REPLAY_H
