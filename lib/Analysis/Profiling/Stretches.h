//===- Stretches.h - Cutting long loop nests into stretches -----*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_STRETCHES_H
#define CARL_LIB_ANALYSIS_STRETCHES_H

#include "carl/Analysis/Study.h"

namespace carl {

/// The iterations at which nests are cut.
struct StretchStarts {
  /// By nest and iteration, the number of the scope that starts there.
  std::map<std::pair<uint32_t, uint64_t>, uint32_t> Numbers;
  /// The trace's catalog, with those scopes added.
  Catalog Program;
};

/// Reads the trace to cut each long nest, between iterations of its outer loop,
/// into scopes of about 1 / \p Stretches of the run.
llvm::Expected<StretchStarts> cutStretches(Study &Trace, unsigned Stretches);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_STRETCHES_H
