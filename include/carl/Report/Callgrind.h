//===- Callgrind.h - A simulation, for KCachegrind --------------*- C++ -*-===//

#ifndef CARL_REPORT_CALLGRIND_H
#define CARL_REPORT_CALLGRIND_H

#include "carl/Analysis/Comparison.h"

namespace carl {

/// Prints the accesses, each policy's misses and C.Kinds, which must be there,
/// in Callgrind's format. \p Trace is the name of what was simulated.
void printCallgrind(const Comparison &C, llvm::StringRef Trace,
                    llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_REPORT_CALLGRIND_H
