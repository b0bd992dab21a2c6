//===- HardwareFormat.h - Input for the cache in hardware/ ------*- C++ -*-===//
//
// An image is text that $readmemh accepts. Its comments describe a cache that
// can hold it, and each other line is a register and a value to write there:
//
//   // carl-hardware-image 1
//   // pcs binary                  or "lease-file", or "names" for made-up ones
//   // code 1130 1a2c              the least and the greatest PC with an entry
//   // upper 32K:8:lru             each cache in front, if there are any
//   // upper-write-backs           if the leases count those
//   // parameter WAYS 128          each parameter of carl_cache that matters
//   04_00000001
//   // end
//
// A hardware trace is an image, and then BenchSteps up to one of kind End.
//
// The test bench has no LLVM, so this may use only the standard library.
//
//===----------------------------------------------------------------------===//

#ifndef CARL_FORMAT_HARDWAREFORMAT_H
#define CARL_FORMAT_HARDWAREFORMAT_H

#include "carl/Trace/RequestKind.h"
#include <array>

namespace carl::hardware {

/// Of the image, the trace and the registers.
constexpr unsigned Version = 1;

// These are as in hardware/rtl/carl_pkg.sv.

enum Unit : uint8_t { Clam, Compact, LRU };

enum Register : uint8_t {
  RegStatus,
  RegScope,
  RegFlush,
  RegDrain,
  RegDefaultLease,
  RegSharesZero,
  RegTable,
  RegPCHigh,
  RegPC,
  RegLongLease,
  RegChance,
  RegLease,
  RegHint,
  RegCounters = 16
};

/// One thing for the test bench to do.
struct BenchStep {
  enum ActionKind : uint8_t {
    /// The operands are the PC and the address.
    Request,
    /// They are a register and its value.
    Write,
    /// A thread ends. They are its write-backs under LRU and under leases. The
    /// next starts with a reset cache.
    EndThread,
    /// Resets the cache as it is, with no flush.
    Reset,
    /// The first operand counts the program's accesses.
    End
  };
  /// The operands, little-endian, and then a byte for each other member.
  using Bytes = std::array<uint8_t, 21>;

  ActionKind Action = End;
  std::array<uint64_t, 2> Operands = {};
  RequestKind Kind = RequestKind::Demand;
  bool IsWrite = false;
  /// In the simulator, under LRU and under leases.
  std::array<bool, 2> Misses = {};

  Bytes encode() const {
    Bytes Out = {};
    for (unsigned I = 0; I != 16; ++I)
      Out[I] = uint8_t(Operands[I / 8] >> I % 8 * 8);
    Out[16] = Action;
    Out[17] = uint8_t(Kind);
    Out[18] = IsWrite;
    Out[19] = Misses[0];
    Out[20] = Misses[1];
    return Out;
  }

  static BenchStep decode(const Bytes &In) {
    BenchStep Out = {ActionKind(In[16]),
                     {},
                     RequestKind(In[17] % 4),
                     In[18] != 0,
                     {In[19] != 0, In[20] != 0}};
    for (unsigned I = 0; I != 16; ++I)
      Out.Operands[I / 8] |= uint64_t(In[I]) << I % 8 * 8;
    return Out;
  }
};

} // namespace carl::hardware

#endif // CARL_FORMAT_HARDWAREFORMAT_H
