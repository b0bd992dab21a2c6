//===- NearbyKeyInfo.h - A quick hash of blocks and intervals ---*- C++ -*-===//

#ifndef CARL_LIB_PROFILE_BUILDER_NEARBYKEYINFO_H
#define CARL_LIB_PROFILE_BUILDER_NEARBYKEYINFO_H

#include "llvm/ADT/DenseMapInfo.h"

namespace carl {

/// A quicker hash than DenseMap's own. Neighbouring keys stay neighbours.
struct NearbyKeyInfo : llvm::DenseMapInfo<uint64_t> {
  static unsigned getHashValue(uint64_t Key) {
    return ((Key >> 2) * 0x9e3779b97f4a7c15 >> 32) + (Key & 3);
  }
};

} // namespace carl

#endif // CARL_LIB_PROFILE_BUILDER_NEARBYKEYINFO_H
