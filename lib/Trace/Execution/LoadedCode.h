//===- LoadedCode.h - The instructions in a process's memory ----*- C++ -*-===//

#ifndef CARL_LIB_TRACE_EXECUTION_LOADEDCODE_H
#define CARL_LIB_TRACE_EXECUTION_LOADEDCODE_H

#include "carl/Trace/TraceReader.h"
#include <unordered_map>

namespace carl {

class LoadedCode {
public:
  struct Place {
    /// These three are as in a Step.
    uint64_t PC = 0;
    DecodedInst Decoded;
    uint16_t Scope = 0;
    /// It is in a function that matches the region.
    bool IsRegionCode = false;
  };

  /// \p Options must have an image, and outlive this.
  LoadedCode(llvm::StringRef TraceName, const TraceOptions &Options)
      : TraceName(TraceName), Options(Options), Image(*Options.Image),
        Bias(Image.Bias) {}

  /// The file at \p Path was loaded, with \p FileBias added to its addresses.
  void load(llvm::StringRef Path, uint64_t FileBias);
  /// Takes each instruction that runs. The result lasts until the next call.
  const Place &find(uint64_t Address, uint64_t Size);
  /// At the end of the trace, fails if the binary or its region never ran.
  llvm::Error check() const;

private:
  void seekEntry(uint64_t Address, uint64_t Size);
  Place locate(uint64_t Address, uint64_t Size);

  std::string TraceName;
  const TraceOptions &Options;
  const ProgramImage &Image;
  std::optional<uint64_t> Bias;
  /// The bias that the instructions since the last jump agree with, if any.
  std::optional<uint64_t> Candidate;
  /// The address after the last instruction, while the bias is sought.
  uint64_t Next = 0;
  /// With their biases, in the order in which they were loaded.
  std::vector<std::pair<MachineCode, uint64_t>> Libraries;
  std::unordered_map<uint64_t, Place> Known;
  bool RanBinary = false;
  bool RanRegion = false;
};

} // namespace carl

#endif // CARL_LIB_TRACE_EXECUTION_LOADEDCODE_H
