//===- Diff.h - Compares two explanations -----------------------*- C++ -*-===//

#ifndef CARL_REPORT_DIFF_H
#define CARL_REPORT_DIFF_H

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBufferRef.h"

namespace carl {

/// Prints how two outputs of `carl explain --json` differ. Then fails if
/// \p MaxGrowth is set and the misses may have grown by more per cent.
llvm::Error printDiff(llvm::MemoryBufferRef Old, llvm::MemoryBufferRef New,
                      std::optional<double> MaxGrowth, bool AsJSON,
                      llvm::raw_ostream &OS);

} // namespace carl

#endif // CARL_REPORT_DIFF_H
