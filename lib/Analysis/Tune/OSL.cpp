//===- OSL.cpp - Optimal steady-state leasing -----------------------------===//
//
// A site's accesses all get one lease, though its blocks may differ. OSL shows
// what that costs: it is CARL with a lease for each block in place of each site
// (Prechtl et al., "CLAM: Compiler Lease of Cache Memory", section 6). If one
// load reads block a every 2 accesses and block b every 1,000, OSL can give a a
// lease of 2 and b none. No table could hold these leases, so OSL is only a
// yardstick.
//
// In the variable-size cache it is the best that leases by block can do, and
// like CARL never misses more than the uniform lease.
//
//===----------------------------------------------------------------------===//

#include "carl/Analysis/Study.h"

using namespace llvm;
using namespace carl;

namespace {
/// The reuse intervals of each block of one cache.
struct BlockIntervals {
  void add(const Batch &Part) {
    LastTouch.resize(Part.Blocks.size());
    for (Touch T : Part.Arrivals)
      if (uint64_t Last = std::exchange(LastTouch[T.Block], ++Now))
        ++Counts[{T.Block, Now - Last}];
  }

  std::vector<Lease> assign(const AssignOptions &Options) const {
    Profile P;
    P.Sites.assign(LastTouch.size(), {false, CellList(Cell{NeverReused, 1})});
    for (const auto &[Key, Count] : Counts)
      P.Sites[Key.first].Cells.append({Key.second, Count});
    return assignCARL(P, Options.Cache.Blocks, Options.Limits);
  }

  std::vector<uint64_t> LastTouch;
  /// By block and interval.
  DenseMap<std::pair<uint64_t, uint64_t>, uint64_t> Counts;
  uint64_t Now = 0;
};
} // namespace

Expected<CacheMaker> carl::createOSL(Study &Trace) {
  std::map<unsigned, BlockIntervals> Seen;
  std::map<unsigned, std::vector<Lease>> Leases;
  if (Error E = Trace.read([&](const Batch &Part) {
        Seen[Part.Cache].add(Part);
        if (Part.EndsCache)
          Leases[Part.Cache] =
              Seen.extract(Part.Cache).mapped().assign(Trace.options());
        return Error::success();
      }))
    return E;
  return [Leases, Options = Trace.options()](unsigned Cache) mutable {
    return createBlockLeaseCache(Options, Leases[Cache]);
  };
}
