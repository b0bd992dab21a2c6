//===- TextLogs.h - Text traces that are not tables -------------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_TEXTLOGS_H
#define CARL_LIB_TRACE_TEXTLOGS_H

#include "TextColumns.h"
#include "carl/Trace/LineReader.h"
#include "carl/Trace/TraceReader.h"

namespace carl {

/// A tool's log, whose lines are of several kinds and so have no columns.
class TextLog {
public:
  using RowTaker = llvm::function_ref<void(const TextRow &)>;

  virtual ~TextLog() = default;

  /// Hands each access in \p Line, which has some \p Fields, to \p Take.
  virtual llvm::Error read(llvm::StringRef Line,
                           llvm::ArrayRef<llvm::StringRef> Fields,
                           RowTaker Take) = 0;
};

/// The log that may start with \p Line, or null. It refers to \p Lines and
/// \p Options for its errors and warnings.
std::unique_ptr<TextLog> recognizeLog(llvm::StringRef Line,
                                      const LineReader &Lines,
                                      const TraceOptions &Options);

} // namespace carl

#endif // CARL_LIB_TRACE_TEXTLOGS_H
