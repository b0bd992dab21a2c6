//===- ProgramImage.h - The binary behind a foreign trace -------*- C++ -*-===//

#ifndef CARL_TRACE_PROGRAMIMAGE_H
#define CARL_TRACE_PROGRAMIMAGE_H

#include "llvm/ADT/DenseMap.h"
#include <optional>
#include <string>
#include <vector>

namespace carl {

/// What it takes to relate a trace of instructions to the binary that ran them.
/// Addresses are those of link time.
struct ProgramImage {
  std::string Path;
  /// The bounds of its code.
  uint64_t Begin = 0;
  uint64_t End = 0;
  /// What the loader added to each address; empty to find that in the trace.
  std::optional<uint64_t> Bias;
  uint64_t Entry = 0;
  /// The sizes of the instructions from the entry point to the first branch, by
  /// which it is recognized.
  std::vector<uint64_t> EntrySizes;

  /// The pattern that limits the trace, or empty.
  std::string Region;
  /// The start of each function, and whether it matches the region.
  llvm::DenseMap<uint64_t, bool> Functions;
  /// The instructions that enter a scope, with its number.
  llvm::DenseMap<uint64_t, uint16_t> Scopes;
};

} // namespace carl

#endif // CARL_TRACE_PROGRAMIMAGE_H
