//===- LoadedCode.cpp - The instructions in a process's memory ------------===//
//
// A log need not say where the binary was loaded. That then shows when
// instructions run in a row that have the sizes of those from the binary's
// entry point to its first branch, a whole number of pages away from it.
//
//===----------------------------------------------------------------------===//

#include "LoadedCode.h"
#include "carl/Support/Files.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace carl;

void LoadedCode::load(StringRef Path, uint64_t FileBias) {
  Known.clear();
  if (sys::fs::equivalent(Path, Image.LoadedFrom))
    Bias = Image.Bias.value_or(FileBias);
  else if (Expected<MachineCode> Code = Image.OpenLibrary(Path))
    Libraries.emplace_back(std::move(*Code), FileBias);
  else
    Options.warn(TraceName + ": ran code that cannot be decoded: " +
                 toString(Code.takeError()));
}

void LoadedCode::seekEntry(uint64_t Address, uint64_t Size) {
  constexpr uint64_t PageSize = 4096;
  if (std::exchange(Next, Address + Size) != Address) {
    Candidate.reset();
    if ((Address - Image.Entry) % PageSize == 0)
      Candidate = Address - Image.Entry;
  }
  if (!Candidate)
    return;
  DecodedInst There = Image.Decode(Address - *Candidate);
  if (There.Size != Size) {
    Candidate.reset();
  } else if (There.Control != DecodedInst::Flow::Next) {
    Bias = Candidate;
    Known.clear();
  }
}

LoadedCode::Place LoadedCode::locate(uint64_t Address, uint64_t Size) {
  Place Result;
  const MachineCode *Owner = &Image;
  if (Bias && Image.contains(Address - *Bias)) {
    Result.PC = Address - *Bias;
    Result.Decoded = Image.Decode(Result.PC);
    Result.Scope = Image.Scopes.lookup(Result.PC);
    Result.IsRegionCode = Image.RegionCode.contains(Result.PC);
    RanBinary = true;
    RanRegion |= Result.IsRegionCode;
  } else {
    // Code elsewhere must not be taken for the binary's.
    Result.PC = Address | uint64_t(Image.contains(Address)) << 63;
    for (const auto &[Code, FileBias] : Libraries) {
      if (!Code.contains(Address - FileBias))
        continue;
      Owner = &Code;
      Result.Decoded = Code.Decode(Address - FileBias);
    }
  }
  if (Result.Decoded && Result.Decoded.Size != Size) {
    Result.Decoded = {};
    // Valgrind logs a program's request to it as one overlong instruction.
    if (constexpr uint64_t LongestInstruction = 15; Size <= LongestInstruction)
      Options.warn(TraceName + ": ran other instructions than " + Owner->Path +
                   " has; check that this is the file that was traced");
  }
  return Result;
}

const LoadedCode::Place &LoadedCode::find(uint64_t Address, uint64_t Size) {
  if (!Bias)
    seekEntry(Address, Size);
  auto [It, IsNew] = Known.try_emplace(Address);
  if (IsNew)
    It->second = locate(Address, Size);
  return It->second;
}

Error LoadedCode::check() const {
  if (!RanBinary)
    return fileError(TraceName,
                     "does not run " + Image.Path +
                         "; give the binary that was traced, and if the trace "
                         "lacks the program's start, its --load-address");
  if (!Image.Region.empty() && !RanRegion)
    return fileError(TraceName, "no function matching '" + Image.Region +
                                    "' ran; check --region");
  return Error::success();
}
