//===- ChampSimTrace.h - An instruction in a ChampSim trace -----*- C++ -*-===//

#ifndef CARL_FORMAT_CHAMPSIMTRACE_H
#define CARL_FORMAT_CHAMPSIMTRACE_H

#include "llvm/Support/Endian.h"
#include "llvm/Support/raw_ostream.h"
#include <array>

namespace carl {

/// A register or an address of 0 is none.
struct ChampSimRecord {
  llvm::support::ulittle64_t PC = {};
  /// Calls and returns are known by their registers alone.
  uint8_t IsBranch = 0;
  uint8_t IsTaken = 0;
  std::array<uint8_t, 2> Writes = {};
  std::array<uint8_t, 4> Reads = {};
  std::array<llvm::support::ulittle64_t, 2> Stores = {};
  std::array<llvm::support::ulittle64_t, 4> Loads = {};

  /// Returns false if there is no room for the access.
  bool add(uint64_t Address, bool IsWrite) {
    auto *End = IsWrite ? Stores.end() : Loads.end();
    auto *Free = std::find(IsWrite ? Stores.begin() : Loads.begin(), End, 0U);
    if (Free != End)
      *Free = std::max<uint64_t>(Address, 1);
    return Free != End;
  }
  void write(llvm::raw_ostream &OS) const {
    OS.write(reinterpret_cast<const char *>(this), sizeof(*this));
  }
};
static_assert(sizeof(ChampSimRecord) == 64);

} // namespace carl

#endif // CARL_FORMAT_CHAMPSIMTRACE_H
