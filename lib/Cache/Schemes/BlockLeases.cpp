//===- BlockLeases.cpp - A lease for each block ---------------------------===//

#include "Leased/VariableLeaseCache.h"
#include "carl/Cache/Factories.h"
#include "carl/Cache/LeaseCache.h"

using namespace llvm;
using namespace carl;

namespace {

class BlockLeaseCache final : public CacheModel {
public:
  BlockLeaseCache(const CacheConfig &Config, Eviction Evict,
                  ArrayRef<Lease> Leases, bool IsVariable) {
    for (const Lease &L : Leases)
      ByBlock.emplace_back(L, IsVariable ? 32 : Config.ProbabilityBits);
    if (!IsVariable)
      Fixed.emplace(Config, Evict);
  }

  void simulate(const TouchBatch &Batch) override {
    ByBlock.resize(std::max(ByBlock.size(), Batch.Blocks.size()));
    if (!Fixed) {
      Variable.extend(Batch);
      for (Touch T : Batch.Touches)
        Variable.access(T, ByBlock[T.Block]);
      return;
    }
    Fixed->extend(Batch);
    BySite.resize(Batch.Program.Sites.size());
    for (Touch T : Batch.Touches) {
      BySite[T.Site] = ByBlock[T.Block];
      Fixed->run(T, BySite);
    }
  }
  CacheStats stats() const override {
    return Fixed ? Fixed->stats() : Variable.stats();
  }

private:
  std::vector<LeaseRow> ByBlock;
  std::vector<LeaseRow> BySite;
  std::optional<LeaseCache> Fixed;
  VariableLeaseCache Variable;
};

} // namespace

std::unique_ptr<CacheModel>
carl::createBlockLeaseCache(const AssignOptions &Options,
                            ArrayRef<Lease> Leases) {
  return std::make_unique<BlockLeaseCache>(
      cacheConfig(Options), Options.eviction(), Leases, Options.Variable);
}
