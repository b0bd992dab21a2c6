//===- PACMAN.h - Marking sites as MRU by training on OPT -------*- C++ -*-===//

#ifndef CARL_CACHE_PACMAN_H
#define CARL_CACHE_PACMAN_H

#include "carl/Cache/CacheModel.h"

namespace carl {

struct PACMANOptions {
  /// The MRU ratio from which a site is marked.
  double Threshold = 0.5;
  /// Judges a site's accesses that end a line apart from its others.
  bool SplitLines = false;
  /// The size of the cache to train on, if not that of the assignment.
  std::optional<uint64_t> TrainingBytes;
};

/// Adds marks and MRU ratios to \p Leases, which are for \p Program, the
/// catalog of the profile of \p File.
llvm::Error markMRUSites(TraceFile &File, const Catalog &Program,
                         const PACMANOptions &Options, Assignment &Leases);

} // namespace carl

#endif // CARL_CACHE_PACMAN_H
