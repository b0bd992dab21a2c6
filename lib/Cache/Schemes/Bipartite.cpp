//===- Bipartite.cpp - The LRU-MRU cache ----------------------------------===//
//
// Gu and Ding, "On the Theory and Potential of LRU-MRU Collaborative Cache
// Management", section 3. An access puts its block on top as LRU does, or if it
// is marked, at the very bottom, below even the empty lines.
//
//===----------------------------------------------------------------------===//

#include "RecencyRings.h"
#include "carl/Cache/LeaseSchedule.h"
#include "carl/Cache/Lines.h"

using namespace llvm;
using namespace carl;

namespace {

class BipartiteCache final : public CacheModel {
public:
  BipartiteCache(const CacheConfig &Config, LeaseBook Marks)
      : Contents(Config), Order(Config.Cache),
        IsMRU(Config.Cache.Blocks + Config.Cache.sets()),
        Schedule(std::move(Marks), /*ProbabilityBits=*/0, Config.IsBlind) {}

  void simulate(const TouchBatch &Batch) override {
    Contents.extend(Batch);
    Schedule.follow(Batch, [&](ArrayRef<Touch> Part, ArrayRef<LeaseRow> Rows) {
      for (Touch T : Part)
        access(T, Rows[T.Site].marks(T));
    });
  }
  CacheStats stats() const override { return Contents.stats(); }

private:
  void access(Touch T, bool Marked) {
    uint32_t Set = Contents.setOf(T), Line = Contents.finder().lookUp(T);
    if (Line == Lines::None) {
      uint32_t Bottom = Order.bottom(Set);
      Line = IsMRU[Bottom] ? Contents.replace(T, Bottom)
                           : Contents.fill(T, Set, [&] { return Bottom; });
    }
    IsMRU[Line] = Marked;
    if (Marked)
      Order.moveToBottom(Set, Line);
    else
      Order.moveToTop(Set, Line);
  }

  Lines Contents;
  RecencyRings Order;
  std::vector<uint8_t> IsMRU;
  LeaseSchedule Schedule;
};

} // namespace

std::unique_ptr<CacheModel> carl::createBipartite(const CacheConfig &Config,
                                                  LeaseBook Marks) {
  return std::make_unique<BipartiteCache>(Config, std::move(Marks));
}
