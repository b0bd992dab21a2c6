//===- RequestKind.h - Why a cache is asked for a line ----------*- C++ -*-===//

#ifndef CARL_TRACE_REQUESTKIND_H
#define CARL_TRACE_REQUESTKIND_H

#include <cstdint>

namespace carl {

/// Any but a demand has the site of the access that caused it.
enum class RequestKind : uint8_t {
  /// A load or store of the program.
  Demand,
  /// A cache in front wants the line ahead of time.
  Prefetch,
  /// The cache wants the line for itself, ahead of time.
  OwnPrefetch,
  /// A cache in front evicted the line, which was dirty.
  WriteBack
};

} // namespace carl

#endif // CARL_TRACE_REQUESTKIND_H
