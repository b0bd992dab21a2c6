//===- Findings.h - Why a program misses, and what to change ----*- C++ -*-===//

#ifndef CARL_ANALYSIS_FINDINGS_H
#define CARL_ANALYSIS_FINDINGS_H

#include "carl/Profile/Catalog.h"
#include "carl/Support/CacheGeometry.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <map>

namespace carl {

enum class FindingKind : uint8_t {
  Stride,
  LongReuse,
  SplitLoops,
  Conflict,
  UnusedBytes,
  FalseSharing,
  Indirect,
  Irregular,
  Streaming
};

enum class ChangeKind : uint8_t {
  None,
  Interchange,
  Tile,
  Fuse,
  Pad,
  /// These three change a structure's fields.
  Split,
  Reorder,
  Pack,
  /// The same for data whose fields are not known.
  Compact,
  /// Gives each thread's data a line of its own.
  Separate,
  Prefetch,
  /// Makes one array of several.
  Merge
};

/// An access, a loop or a call. In a library's code it has the place of the
/// user's line that led there.
struct CodePlace {
  SourceLocation Location;
  /// The access as it is written, or the loop's counter. May be empty.
  std::string Name;
  /// "FILE:LINE" and where that was inlined, or what stands for those without
  /// debug information.
  std::string Label;

  /// As in "A[i] at f.c:3", and "the i loop at f.c:2".
  std::string asAccess() const {
    return (Name.empty() ? "the access" : Name) + " at " + Label;
  }
  std::string asLoop() const {
    return "the " + Name + (Name.empty() ? "" : " ") + "loop at " + Label;
  }
};

struct Change {
  ChangeKind Kind = ChangeKind::None;
  /// Estimates of how many fewer the changed program would have.
  uint64_t Avoidable = 0;
  uint64_t AvoidableCycles = 0;
  /// Sentences on what was checked, or on why the change is not advised.
  std::string Checked = {};

  /// The innermost loop, the later of two to fuse, or the one to prefetch in.
  std::optional<CodePlace> Loop = {};
  /// The loop in whose later iteration a line is used again, or the earlier of
  /// two to fuse.
  std::optional<CodePlace> Other = {};
  /// The misses that interchange would cause the loop's other accesses.
  uint64_t Caused = 0;
  /// It is about rows: after interchange every access of the loop would go
  /// along one, a whole one is to be prefetched, or threads take turns along
  /// one.
  bool GoesAlongRows = false;
  /// A tile that fits. A tile of one row is a strip of the innermost loop.
  uint64_t TileRows = 0;
  uint64_t TileRowBytes = 0;
  uint64_t PaddingBytes = 0;
  /// How many iterations ahead to prefetch.
  uint64_t Distance = 0;
  /// The structure to change, or the load that leads to what is prefetched.
  std::string Subject = {};
  /// The size of that structure, and of the part that is to be kept together.
  uint64_t OldBytes = 0;
  uint64_t NewBytes = 0;
  /// The fields or arrays to put together, or to keep apart.
  std::vector<std::string> Names = {};
};

/// The misses that one change would remove or speed up, or those of one source
/// line that no change is known to help. No miss is in two findings.
struct Finding {
  /// A part of the misses: those of a source line, or those on some data.
  struct Part {
    std::string Name;
    /// The line, or where the data was allocated if that is known.
    std::optional<CodePlace> Place;
    uint64_t Misses = 0;
  };

  FindingKind Kind = FindingKind::Streaming;
  /// It depends on no line number, file or count.
  std::string Id;
  uint64_t Misses = 0;
  /// Those that are the first touch of a line, and those that a machine's
  /// prefetchers foresee.
  uint64_t Cold = 0;
  uint64_t Hidden = 0;
  /// On a machine: the time that they cost, and the last level, from 1, that is
  /// missed by those that cost most.
  uint64_t Cycles = 0;
  unsigned Level = 0;
  /// Each adds up to Misses, and has its largest part first.
  std::vector<Part> Lines;
  std::vector<Part> Data;
  /// The same misses by site.
  std::map<uint32_t, uint64_t> Sites;

  /// The access that misses most, and the one that used its line before it.
  CodePlace Sink;
  std::optional<CodePlace> Source;
  /// The sink's innermost loop, and the one that comes back to its line.
  std::optional<CodePlace> Loop;
  std::optional<CodePlace> Carrier;
  /// The mean size of all the lines that are touched from source to sink.
  uint64_t BytesBetween = 0;
  /// The variables that make up most of those, with their shares.
  std::vector<std::pair<std::string, double>> Between;
  /// How far the sink moves in an iteration, if that is a line or more.
  uint64_t StrideBytes = 0;
  /// It goes down a column, and an outer loop takes it to the next.
  bool CrossesRows = false;
  /// How much of each fetched line is used, if known, and by which fields.
  double UsedShare = 0;
  std::vector<std::string> Fields;

  Change Advised;
  /// Changes for the same misses that would save less, and those that are
  /// illegal or would not pay.
  std::vector<Change> Alternatives;
  std::vector<Change> Rejected;
};

struct Explanation {
  struct Level {
    CacheGeometry Cache;
    uint64_t Misses = 0;
    uint64_t Hidden = 0;
  };

  /// LRU's, with those of sharing but without the prefetched ones. The findings
  /// are a part of them.
  uint64_t Misses = 0;
  /// Those that the program's own prefetches avoid.
  uint64_t Prefetched = 0;
  /// Lines that threads take from each other, for different bytes or the same.
  uint64_t FalseSharing = 0;
  uint64_t TrueSharing = 0;
  /// The levels of a machine. If there are none, no time is estimated.
  std::vector<Level> Levels;
  /// The whole run's, and those in which it waits for misses.
  uint64_t Cycles = 0;
  uint64_t StallCycles = 0;
  /// The greatest saving first, and then the greatest cost.
  std::vector<Finding> Findings;
  /// A sentence for each thing that the trace lacks.
  std::vector<std::string> Notes;

  /// Visits each figure that grows with the length of the run.
  void forEachCount(llvm::function_ref<void(uint64_t &)> Visit);
};

} // namespace carl

#endif // CARL_ANALYSIS_FINDINGS_H
