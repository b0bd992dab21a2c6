//===- Compress.h - Writing a file compressed as its name says --*- C++ -*-===//

#ifndef CARL_TRACE_COMPRESS_H
#define CARL_TRACE_COMPRESS_H

#include "carl/Support/Outputs.h"

namespace carl {

/// As tryWriteFile, but compresses if \p Path ends in "xz", "gz" or ".zst".
/// ChampSim needs no dot before the first two.
llvm::Error writeCompressed(llvm::StringRef Path,
                            Outputs::FallibleWriter Write);

} // namespace carl

#endif // CARL_TRACE_COMPRESS_H
