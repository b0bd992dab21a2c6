//===- Streams.h - Driving the libraries of compression ---------*- C++ -*-===//
//
// Each function has Step work from In to Out, and drops from their fronts what
// that read and filled.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_LIB_TRACE_STREAMS_H
#define CARL_LIB_TRACE_STREAMS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

namespace carl {

/// This asks zlib for gzip's header in place of its own.
constexpr int GzipWindowBits = MAX_WBITS + 16;

/// liblzma and zlib name the fields of their streams alike.
template <typename Stream, typename Fn>
auto advance(Stream &S, llvm::StringRef &In, llvm::MutableArrayRef<char> &Out,
             Fn Step) {
  S.next_in = const_cast<uint8_t *>(In.bytes_begin());
  S.avail_in = In.size();
  S.next_out = reinterpret_cast<uint8_t *>(Out.data());
  S.avail_out = Out.size();
  auto Result = Step();
  In = In.take_back(S.avail_in);
  Out = Out.take_back(S.avail_out);
  return Result;
}

template <typename Fn>
size_t advanceZstd(llvm::StringRef &In, llvm::MutableArrayRef<char> &Out,
                   Fn Step) {
  ZSTD_inBuffer From = {In.data(), In.size(), 0};
  ZSTD_outBuffer To = {Out.data(), Out.size(), 0};
  size_t Result = Step(&To, &From);
  In = In.drop_front(From.pos);
  Out = Out.drop_front(To.pos);
  return Result;
}

} // namespace carl

#endif // CARL_LIB_TRACE_STREAMS_H
