//===- Formats.h - The reader of each trace format --------------*- C++ -*-===//

#ifndef CARL_LIB_TRACE_FORMATS_H
#define CARL_LIB_TRACE_FORMATS_H

#include "carl/Trace/TraceReader.h"

namespace carl {

llvm::Expected<std::unique_ptr<TraceReader>>
openTextTrace(std::unique_ptr<ByteSource> Bytes, uint32_t LineSize);

} // namespace carl

#endif // CARL_LIB_TRACE_FORMATS_H
