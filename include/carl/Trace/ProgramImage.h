//===- ProgramImage.h - The binary behind a foreign trace -------*- C++ -*-===//

#ifndef CARL_TRACE_PROGRAMIMAGE_H
#define CARL_TRACE_PROGRAMIMAGE_H

#include "carl/Trace/DecodedInst.h"
#include "llvm/ADT/AddressRanges.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/Error.h"
#include <functional>

namespace carl {

/// The code of an executable or a shared library. Addresses are those of link
/// time.
struct MachineCode {
  std::string Path;
  uint64_t Begin = 0;
  uint64_t End = 0;
  std::function<DecodedInst(uint64_t Address)> Decode;

  bool contains(uint64_t Address) const {
    return Address >= Begin && Address < End;
  }
};

/// What it takes to relate a trace of instructions to the binary that ran them.
struct ProgramImage : MachineCode {
  /// The file that was run, which may be a copy.
  std::string LoadedFrom;
  /// What the loader added to each address; empty to find that in the trace.
  std::optional<uint64_t> Bias;
  uint64_t Entry = 0;
  std::function<llvm::Expected<MachineCode>(llvm::StringRef Path)> OpenLibrary;

  /// The pattern that limits the trace, or empty.
  std::string Region;
  /// The functions that match it.
  llvm::AddressRanges RegionCode;
  /// The instructions that enter a scope, with its number.
  llvm::DenseMap<uint64_t, uint16_t> Scopes;
};

} // namespace carl

#endif // CARL_TRACE_PROGRAMIMAGE_H
