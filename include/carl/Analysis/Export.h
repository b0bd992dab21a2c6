//===- Export.h - Traces for other tools ------------------------*- C++ -*-===//

#ifndef CARL_ANALYSIS_EXPORT_H
#define CARL_ANALYSIS_EXPORT_H

#include "carl/Analysis/Study.h"
#include "carl/Board/HardwareSampler.h"
#include "carl/Format/ChampSimTable.h"

namespace carl {

enum class ExportedForm : uint8_t {
  /// A 64-byte instruction for each access.
  ChampSim,
  /// A header, then "PC,ADDRESS,TYPE" for each access.
  Text
};

/// Where the PCs of a trace's sites come from.
struct SitePlaces {
  /// Empty if no binary was given.
  std::string Binary;
  SiteAddressMap Addresses;
};

/// Writes each access of \p Trace with the first address of its line.
llvm::Error exportTrace(Study &Trace, ExportedForm Form,
                        const SitePlaces &Places, llvm::raw_ostream &OS);

/// Writes in ChampSim's format the instructions of the first thread to enter
/// the region of a lackey \p Log: after \p Skip, up to \p Limit of them. Gives
/// their number.
llvm::Expected<uint64_t> exportInstructions(std::unique_ptr<ByteSource> Log,
                                            TraceOptions Options, uint64_t Skip,
                                            uint64_t Limit,
                                            llvm::raw_ostream &OS);

/// The leases that \p Book has for the instructions at \p PCs. An error names
/// no file.
llvm::Expected<ChampSimTable> toChampSimTable(const LeaseBook &Book,
                                              llvm::ArrayRef<uint64_t> PCs);

/// Shows each access of \p File to the board's sampler.
llvm::Error sampleTrace(TraceFile &File, const SitePlaces &Places,
                        HardwareSampler &Sampler);

} // namespace carl

#endif // CARL_ANALYSIS_EXPORT_H
