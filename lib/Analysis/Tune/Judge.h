//===- Judge.h - Scoring leases by simulation -------------------*- C++ -*-===//

#ifndef CARL_LIB_ANALYSIS_JUDGE_H
#define CARL_LIB_ANALYSIS_JUDGE_H

#include "carl/Cache/LeaseCache.h"
#include "carl/Support/Progress.h"

namespace carl {

/// Searches simulate with this seed and the next few. A user's simulation has
/// another, so the leases are not fitted to its random numbers.
constexpr uint64_t SearchSeed = 0x5ea2c4;

/// Work is counted in simulated accesses and not in time, so that a search ends
/// alike on every machine.
class Effort {
public:
  explicit Effort(double Total) : Total(Total), Bar("Searching") {}

  void spend(uint64_t Work) {
    Spent += Work;
    Bar.update(Spent, used());
  }
  /// The fraction of the effort that is gone.
  double used() const { return double(Spent) / Total; }

private:
  double Total;
  uint64_t Spent = 0;
  Progress Bar;
};

/// Simulates assignments that are for one catalog and have the same scopes. The
/// trace is cut into chunks, so that a change to the leases of one part of the
/// run can be judged without simulating the rest.
class Judge {
public:
  static constexpr unsigned NumChunks = 64;
  /// The chunks from Begin until End.
  struct Window {
    unsigned Begin = NumChunks;
    unsigned End = 0;
  };

  /// \p Shape is any of the assignments.
  Judge(const MemoryTrace &Trace, CacheConfig Config, const Catalog &Program,
        const Assignment &Shape, Effort &Budget);

  /// The misses of each of \p Candidates over the whole trace.
  std::vector<uint64_t> score(llvm::ArrayRef<Assignment> Candidates,
                              uint64_t Seed = SearchSeed) const;

  /// Where the lease of a site in a table can matter. Here table 0 is
  /// Assignment::Sites, and table N is Assignment::Tables[N - 1].
  Window windowOf(size_t Table, uint32_t Site);

  /// Replaces \p Current with the best of \p Variants, which differ from it
  /// only in \p Where, if that saves more than \p Margin misses there. From one
  /// call to the next \p Current must be the same, until forget().
  bool improve(Assignment &Current, llvm::ArrayRef<Assignment> Variants,
               Window Where, uint64_t Margin);
  void forget() { Checkpoints.clear(); }

private:
  /// Part of a chunk, under one table.
  struct Piece {
    llvm::ArrayRef<Touch> Touches;
    /// Its number, and its place as windowOf() counts.
    uint32_t Number;
    size_t Table;
  };

  LeasePlayer playerOf(const Assignment &Leases) const;
  /// Runs one chunk, and returns the work done.
  uint64_t play(unsigned Chunk, LeasePlayer &Player, LeaseCache &Cache) const;
  LeaseCache coldCache(const Assignment &Leases, uint64_t Seed) const;

  const MemoryTrace &Trace;
  CacheConfig Config;
  Effort &Budget;
  /// What all the assignments share: how their tables are loaded.
  LeaseBook Rules;
  /// By site of the catalog, its number in the trace.
  std::vector<uint32_t> TraceSites;
  std::array<std::vector<Piece>, NumChunks> Chunks;
  /// By table and site of the trace.
  llvm::DenseMap<std::pair<size_t, uint32_t>, Window> Windows;
  /// The cache at the start of each chunk, as far as is known.
  std::vector<LeaseCache> Checkpoints;
};

} // namespace carl

#endif // CARL_LIB_ANALYSIS_JUDGE_H
