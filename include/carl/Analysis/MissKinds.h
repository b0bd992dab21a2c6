//===- MissKinds.h - Cold, capacity and conflict misses ---------*- C++ -*-===//

#ifndef CARL_ANALYSIS_MISSKINDS_H
#define CARL_ANALYSIS_MISSKINDS_H

#include "carl/Cache/CacheModel.h"

namespace carl {

/// LRU's misses by kind, and OPT's. Each counts at the access that misses.
struct MissKinds {
  /// The program's, whether or not they get past any upper levels.
  uint64_t Accesses = 0;
  /// The first touch of a block.
  uint64_t Cold = 0;
  /// Any other miss that a fully associative cache of the size would have too.
  uint64_t Capacity = 0;
  uint64_t Conflict = 0;
  /// At one site, this may be more than LRU's.
  uint64_t Optimal = 0;

  uint64_t misses() const { return Cold + Capacity + Conflict; }
  MissKinds &operator+=(const MissKinds &Other);
};

/// Finds the cold and the conflict misses of one LRU cache. The rest of its
/// misses are capacity misses.
class MissClassifier {
public:
  explicit MissClassifier(const CacheGeometry &Cache);
  ~MissClassifier();

  /// Takes the next batch, and counts its misses in \p BySite unless that is
  /// null.
  void add(const TouchBatch &Batch, std::vector<MissKinds> *BySite);

private:
  class ConflictFinder;

  uint32_t BlocksSeen = 0;
  /// Null for a cache of one set.
  std::unique_ptr<ConflictFinder> Conflicts;
};

/// By site of the trace's catalog, for the cache under study.
llvm::Expected<std::vector<MissKinds>>
classifyMisses(TraceFile &File, const CacheGeometry &Cache,
               uint64_t WarmUp = 0);

} // namespace carl

#endif // CARL_ANALYSIS_MISSKINDS_H
