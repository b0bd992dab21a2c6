//===- Thinning.h - Passing quickly over a sample's gap ---------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_THINNING_H
#define CARL_LIB_TRACE_THINNING_H

#include "carl/Format/LiveFormat.h"
#include <cstddef>
#include <optional>

namespace carl {

constexpr unsigned UsualLineShift = 6;

/// Copies the first \p Count entries of \p From, whose lines have the usual
/// size, to \p To and sets its count. It leaves out most accesses to a line
/// that is touched again, and most calls that are made again. Gives how many
/// accesses it left out, or nothing if the entries may make more than \p
/// MaxAccesses.
std::optional<size_t> thinEntries(const CarlMessage &From, size_t Count,
                                  uint64_t MaxAccesses, CarlMessage &To);

} // namespace carl

#endif // CARL_LIB_TRACE_THINNING_H
