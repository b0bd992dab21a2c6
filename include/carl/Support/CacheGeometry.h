//===- CacheGeometry.h - The shape of a cache -------------------*- C++ -*-===//

#ifndef CARL_SUPPORT_CACHEGEOMETRY_H
#define CARL_SUPPORT_CACHEGEOMETRY_H

#include "llvm/Support/Error.h"
#include <cstdint>

namespace carl {

struct CacheGeometry {
  static constexpr uint32_t MaxLineSize = 65536;
  static constexpr uint64_t MaxBlocks = UINT32_MAX;

  uint32_t LineSize = 64;
  uint64_t Blocks = 128;
  /// Zero for a fully associative cache.
  uint32_t Ways = 0;

  uint64_t bytes() const { return Blocks * LineSize; }
  uint64_t ways() const { return Ways ? Ways : Blocks; }
  uint64_t sets() const { return Blocks / ways(); }

  /// Builds a geometry from the options that the plugin and the command share.
  /// \p Size is in bytes ("8K"); when it is empty, \p Blocks gives the size.
  /// Fails unless the line size is a power of two, the size is a positive
  /// number of whole lines and the ways divide it.
  static llvm::Expected<CacheGeometry> create(llvm::StringRef Size,
                                              uint64_t Blocks,
                                              uint64_t LineSize, uint64_t Ways);

  /// As in "8K, 128 blocks of 64 bytes, fully associative".
  std::string str() const;

  bool operator==(const CacheGeometry &Other) const {
    return LineSize == Other.LineSize && Blocks == Other.Blocks &&
           ways() == Other.ways();
  }
};

/// Parses "4096", "8K", "8kb", "2MiB" or "1G". Suffixes are powers of 1024.
llvm::Expected<uint64_t> parseSize(llvm::StringRef Text);

/// The shortest exact spelling that parseSize accepts.
std::string formatSize(uint64_t Bytes);

} // namespace carl

#endif // CARL_SUPPORT_CACHEGEOMETRY_H
