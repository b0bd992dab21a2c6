//===- Export.h - Traces for other tools ------------------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_EXPORT_H
#define CARL_ANALYSIS_EXPORT_H

#include "carl/Analysis/Study.h"
#include "carl/Board/HardwareSampler.h"

namespace carl {

enum class ExportedForm : uint8_t {
  /// A 64-byte instruction for each access.
  ChampSim,
  /// A header, then "PC,ADDRESS,TYPE" for each access.
  Text
};

/// Writes each access of \p File with the first address of its line.
llvm::Error exportTrace(Study &Trace, ExportedForm Form,
                        const SiteAddressMap &Addresses, llvm::raw_ostream &OS);

/// Shows each access of \p File to the board's sampler.
llvm::Error sampleTrace(TraceFile &File, const SiteAddressMap &Addresses,
                        HardwareSampler &Sampler);

} // namespace carl

#endif // CARL_ANALYSIS_EXPORT_H
