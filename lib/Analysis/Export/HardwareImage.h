//===- HardwareImage.h - Leases as writes to registers ----------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_HARDWAREIMAGE_H
#define CARL_LIB_ANALYSIS_HARDWAREIMAGE_H

#include "carl/Cache/LeaseSchedule.h"
#include "carl/Format/HardwareFormat.h"

namespace carl {

/// The tables of the cache in hardware/. No error names a file.
class HardwareImage {
public:
  using Write = std::pair<hardware::Register, uint32_t>;
  /// Which of a book's rows are meant: those of instructions, those of named
  /// sites, or the former and the sites that have no instruction of their own.
  enum class View : uint8_t { Instructions, Names, Mixed };

  /// With no \p Book, the cache is LRU's.
  HardwareImage(const LeaseBook *Book, const CacheGeometry &Cache, View Rows);

  /// Makes room for the lease of a line that the cache prefetches for itself.
  void allowOwnPrefetches() {
    Needed.LeaseBits = llvm::bit_width(Cache.Blocks);
  }

  /// Fixes the sizes that \p Sizes leaves empty, and writes the image.
  llvm::Error print(HardwareLimits Sizes, const Hierarchy &Upper,
                    llvm::raw_ostream &OS);

  /// The PC under which the image has a site's lease.
  uint64_t pcOf(const Catalog &Program, size_t Site) const {
    return carl::pcOf(Program, Site, Book.Addresses);
  }

  /// Calls \p Run with each part of \p Batch that has the same leases
  /// throughout, and the writes that must come before it.
  llvm::Error
  follow(const TouchBatch &Batch,
         llvm::function_ref<void(llvm::ArrayRef<Write>, llvm::ArrayRef<Touch>)>
             Run);

private:
  llvm::Error checkCache() const;
  std::vector<uint32_t> tablesByScope() const;
  /// The writes for the leases that hold now. Raises Needed to suit them.
  std::vector<Write> writeTables();
  llvm::Error chooseSizes(const HardwareLimits &Given);
  llvm::Error checkSizes() const;

  hardware::Unit Unit;
  LeaseBook Book;
  CacheGeometry Cache;
  View Rows;
  /// A site for each PC that may have a row, with the trace's scopes.
  Catalog Listing;
  std::optional<LeaseSchedule> Schedule;
  HardwareLimits Sizes;
  HardwareLimits Needed = {/*Rows=*/1, /*LeaseBits=*/1, /*ProbabilityBits=*/{},
                           /*DualLeases=*/1, /*Scopes=*/1};
  /// What the hardware was last given.
  std::vector<Write> Written;
  uint32_t Loaded = 0;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_HARDWAREIMAGE_H
