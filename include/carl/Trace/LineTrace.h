//===- LineTrace.h - What the formats of text have in common ----*- C++ -*-===//

#ifndef CARL_TRACE_LINETRACE_H
#define CARL_TRACE_LINETRACE_H

#include "carl/Trace/LineReader.h"
#include "carl/Trace/TraceReader.h"

namespace carl {

/// A trace in which each line stands alone.
class LineTrace : public TraceReader {
public:
  LineTrace(LineReader Lines, const TraceOptions &Options)
      : TraceReader(Lines.name(), Options), Lines(std::move(Lines)) {}

protected:
  /// Takes the line whose Fields, of which there is at least one, are set.
  virtual llvm::Error readFields(AccessList &Batch) = 0;
  /// Takes a line that has no field, such as a comment.
  virtual void skipLine() {}
  /// Appends what was held back, now that no line is left. It may come twice.
  virtual void endLines(AccessList &Batch) {}

  LineReader Lines;
  llvm::StringRef Line;
  llvm::SmallVector<llvm::StringRef, 4> Fields;

private:
  llvm::Error read(AccessList &Batch) final {
    while (Batch.size() < BatchSize) {
      llvm::Expected<bool> More = Lines.next(Line);
      if (More && !*More)
        endLines(Batch);
      if (!More || !*More)
        return More.takeError();
      splitFields(Line, Fields);
      if (Fields.empty())
        skipLine();
      else if (llvm::Error E = readFields(Batch))
        return E;
    }
    return llvm::Error::success();
  }
};

template <typename Reader>
llvm::Expected<std::unique_ptr<TraceReader>>
openLineTrace(std::unique_ptr<ByteSource> Bytes, const TraceOptions &Options) {
  llvm::Expected<LineReader> Lines = LineReader::create(std::move(Bytes));
  if (!Lines)
    return Lines.takeError();
  return std::make_unique<Reader>(std::move(*Lines), Options);
}

} // namespace carl

#endif // CARL_TRACE_LINETRACE_H
