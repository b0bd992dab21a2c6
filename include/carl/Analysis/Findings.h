//===- Findings.h - Why a program misses, and what to change ----*- C++ -*-===//

#ifndef CARL_ANALYSIS_FINDINGS_H
#define CARL_ANALYSIS_FINDINGS_H

#include "carl/Profile/Catalog.h"

namespace carl {

enum class FindingKind : uint8_t {
  Stride,
  LongReuse,
  SplitLoops,
  Conflict,
  Irregular,
  Streaming
};

/// An access or a loop.
struct CodePlace {
  SourceLocation Location;
  /// The access as it is written, or the loop's counter. May be empty.
  std::string Name;
  /// "FILE:LINE" and where that was inlined, or what stands for those without
  /// debug information.
  std::string Label;
};

/// The misses that one change would remove, or those of one source line that no
/// change is known to remove.
struct Finding {
  FindingKind Kind = FindingKind::Streaming;
  uint64_t Misses = 0;
  /// An estimate of how many fewer the changed program would have.
  uint64_t Avoidable = 0;
  /// Those of Misses that are the first touch of a line.
  uint64_t Cold = 0;

  /// The access that misses most, and the one that used its line before it.
  CodePlace Sink;
  std::optional<CodePlace> Source;
  /// The sink's innermost loop, or for split loops the later of the two.
  std::optional<CodePlace> Loop;
  /// The loop in whose later iteration the line is used again.
  std::optional<CodePlace> Carrier;
  /// For split loops, those to fuse with Loop.
  std::vector<CodePlace> OtherLoops;

  /// The mean size of all the lines that are touched from source to sink.
  uint64_t BytesBetween = 0;
  /// The variables that make up most of those, with their shares.
  std::vector<std::pair<std::string, double>> Between;

  /// About how far the sink moves in an iteration, if that is a line or more.
  uint64_t StrideBytes = 0;
  /// The misses that interchange would cause the loop's other accesses.
  uint64_t Caused = 0;
  /// A tile that fits. A tile of one row is a strip of the innermost loop.
  uint64_t TileRows = 0;
  uint64_t TileRowBytes = 0;
  uint64_t PaddingBytes = 0;
};

struct Explanation {
  /// LRU's, of which the findings are a part.
  uint64_t Misses = 0;
  /// The greatest saving first, and then the most misses.
  std::vector<Finding> Findings;
  /// A sentence for each thing that the trace lacks.
  std::vector<std::string> Notes;
};

} // namespace carl

#endif // CARL_ANALYSIS_FINDINGS_H
