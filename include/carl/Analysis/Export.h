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

/// Fails if the block of \p A, an access of \p File, has no 64-bit address.
llvm::Error checkAddress(const Access &A, const TraceFile &File);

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

/// The leases that \p Book has for instructions. An error names no file.
llvm::Expected<ChampSimTable> toChampSimTable(const LeaseBook &Book);

/// Writes them as an image for the cache in hardware/. Each of its \p Sizes
/// that is empty is chosen to suit them. An error names no file.
llvm::Error exportHardwareImage(const LeaseBook &Book,
                                const HardwareLimits &Sizes,
                                llvm::raw_ostream &OS);

/// The PC by which a sampler knows a site, before it drops the high bits.
uint64_t sampledPC(const Catalog &Program, size_t Site,
                   const SiteAddressMap &Addresses);

/// The numbers by which it knows scopes. A marker has its own, and nests are
/// numbered as they first run, above the markers seen so far.
class SampledScopes {
public:
  uint64_t numberOf(const Catalog &Program, uint32_t Index);

private:
  std::map<uint32_t, uint64_t> Numbers = {{0, 0}};
  uint64_t Last = 0;
};

/// Shows each access of \p File to the board's sampler.
llvm::Error sampleTrace(TraceFile &File, const SitePlaces &Places,
                        HardwareSampler &Sampler);

} // namespace carl

#endif // CARL_ANALYSIS_EXPORT_H
