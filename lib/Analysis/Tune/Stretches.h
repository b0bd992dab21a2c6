//===- Stretches.h - Cutting long loop nests into stretches -----*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_STRETCHES_H
#define CARL_LIB_ANALYSIS_STRETCHES_H

#include "carl/Trace/TraceFile.h"

namespace carl {

/// Profiles a trace in which each long nest is cut, between iterations of its
/// outer loop, into scopes of about 1 / \p Stretches of the run.
llvm::Expected<Profile> profileStretches(TraceFile &File, unsigned Stretches,
                                         ProfileDetail Detail);

} // namespace carl

#endif // CARL_LIB_ANALYSIS_STRETCHES_H
