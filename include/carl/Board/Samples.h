//===- Samples.h - What the board records -----------------------*- C++ -*-===//
//
// Each row is three 32-bit hex numbers and a decimal one:
//
//   reference,interval,block,time
//
// A reference is a scope in its top 8 bits and a PC below. A sample file has
// the forward intervals of some accesses, and may lack the block. An interval
// is negative if no reuse was seen, or zero if the run ended at once. The other
// dialect lists every access.
//
// The sampling rate is taken to be the last time over the number of rows, and
// counts are multiplied by it. Only samples with a block can give each set a
// budget. In the other dialect, clam-trace, times are consecutive and the
// interval is that since the block's previous access, which is not used.
//
// On the two-level board, samples are taken at the second level's input, whose
// clock counts the first level's misses and write-backs. So with them --upper
// only records that level in the lease file.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_BOARD_SAMPLES_H
#define CARL_BOARD_SAMPLES_H

#include "carl/Trace/TraceReader.h"

namespace carl {

/// The formats of traceFormats(), and then the board's.
llvm::ArrayRef<TraceFormat> inputFormats();

} // namespace carl

#endif // CARL_BOARD_SAMPLES_H
