//===- Causes.h - Why a reuse is lost ---------------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_CAUSES_H
#define CARL_LIB_ANALYSIS_CAUSES_H

#include "CodeMap.h"

namespace carl {

struct Cause {
  FindingKind Kind = FindingKind::Streaming;
  /// The sink's innermost loop, or the later of two split loops.
  uint32_t Loop = 0;
  /// The carrier, or the earlier of two split loops; 0 if it is not known.
  uint32_t Other = 0;
  /// If the sink goes down a column: the loop that takes it to the next, or 0
  /// if that is out of sight.
  std::optional<uint32_t> Across = {};
};

/// Whether \p Site moves by a line or more in an iteration of its loop, while a
/// loop around that takes it to the next element of the same lines.
bool crossesRows(const Evidence &Seen, const CodeMap &Code, uint32_t Site);

/// The cause of each of Seen.Lost.
std::vector<Cause> findCauses(const Evidence &Seen, const CodeMap &Code);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_CAUSES_H
